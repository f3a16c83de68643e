"""The monthly method: a slope's radiation from each month's mean day on level ground."""

import numpy as np
from numpy.typing import ArrayLike

from sunward_sim.arrays import Array
from sunward_sim.radiation.extraterrestrial import SOLAR_CONSTANT, extraterrestrial_day
from sunward_sim.radiation.geometry import declination, equivalent_latitude, slope_sunset, sunset_hour_angle
from sunward_sim.radiation.slope import Components, ground_reflected, isotropic
from sunward_sim.radiation.trig import cosd, floats, ratio, sind

MEAN_DAYS = (17, 47, 75, 105, 135, 162, 198, 228, 258, 288, 318, 344)


def page(kt: ArrayLike) -> Array:
    """The diffuse share of a month's global radiation, from its clearness (Page)."""
    return floats(np.clip(1 - 1.13 * floats(kt), 0, 1))


def daily_beam_ratio(latitude: float, declination: ArrayLike, tilt: ArrayLike) -> Array:
    """Rb: a day's beam on a slope that faces the equator, over that on level ground; 0 in polar night."""

    def exposure(level_at: ArrayLike, sunset: Array) -> Array:
        steady = np.radians(sunset) * sind(level_at) * sind(declination)
        return floats(cosd(level_at) * cosd(declination) * sind(sunset) + steady)

    sloped = exposure(equivalent_latitude(latitude, tilt), slope_sunset(latitude, declination, tilt))
    return ratio(np.maximum(sloped, 0), exposure(latitude, sunset_hour_angle(latitude, declination)))


def daily_on_slope(
    latitude: float,
    day: ArrayLike,
    kt: ArrayLike,
    tilt: ArrayLike,
    albedo: float = 0.2,
    solar_constant: float = SOLAR_CONSTANT,
) -> Components:
    """A mean day's J/m² on a slope that faces the equator, from the month's clearness `kt`."""
    total = floats(kt) * extraterrestrial_day(latitude, day, solar_constant)
    diffuse = total * page(kt)
    return Components(
        (total - diffuse) * daily_beam_ratio(latitude, declination(day), tilt),
        isotropic(diffuse, tilt),
        ground_reflected(total, tilt, albedo),
    )
