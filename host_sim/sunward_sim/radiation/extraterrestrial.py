"""Radiation above the air, and the length of the path through it."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from pvlib import atmosphere, irradiance

from sunward_sim.arrays import Array
from sunward_sim.radiation.geometry import declination, sunset_hour_angle
from sunward_sim.radiation.trig import cosd, floats, sind

SOLAR_CONSTANT = 1367.0


def extraterrestrial_normal(day: ArrayLike, solar_constant: float = SOLAR_CONSTANT) -> Array:
    """Gon: W/m² on a surface that faces the sun."""
    return floats(irradiance.get_extra_radiation(floats(day), solar_constant, method="asce"))


def extraterrestrial_horizontal(
    day: ArrayLike, zenith: ArrayLike, solar_constant: float = SOLAR_CONSTANT
) -> Array:
    """W/m² on a level surface; 0 at night."""
    return floats(extraterrestrial_normal(day, solar_constant) * np.maximum(cosd(zenith), 0))


def extraterrestrial_between(
    latitude: float, day: ArrayLike, start: ArrayLike, end: ArrayLike, solar_constant: float = SOLAR_CONSTANT
) -> Array:
    """J/m² on a level surface between two hour angles from -180 to 180. Only daylight counts."""
    delta = declination(day)
    sunset = sunset_hour_angle(latitude, delta)
    first, last = np.clip(floats(start), -sunset, sunset), np.clip(floats(end), -sunset, sunset)
    swing = cosd(latitude) * cosd(delta) * (sind(last) - sind(first))
    steady = np.radians(last - first) * sind(latitude) * sind(delta)
    return floats(12 * 3600 / np.pi * extraterrestrial_normal(day, solar_constant) * (swing + steady))


def extraterrestrial_day(latitude: float, day: ArrayLike, solar_constant: float = SOLAR_CONSTANT) -> Array:
    """H0: the whole day's J/m² on a level surface."""
    return extraterrestrial_between(latitude, day, -180, 180, solar_constant)


def air_mass(zenith: ArrayLike, model: Literal["kasten-young", "secant"] = "kasten-young") -> Array:
    """Relative air mass; NaN below the horizon. The secant fails near the horizon."""
    name = {"kasten-young": "kastenyoung1989", "secant": "simple"}[model]
    return floats(atmosphere.get_relative_airmass(floats(zenith), name))
