"""Irradiance under a cloudless sky. Each model gives 0 with the sun down."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from pvlib import atmosphere, clearsky

from sunward_sim.arrays import Array
from sunward_sim.radiation.extraterrestrial import SOLAR_CONSTANT, air_mass, extraterrestrial_normal
from sunward_sim.radiation.trig import cosd, floats

CLEAR_SKIES = ("ineichen", "hottel", "ashrae", "meinel")

HOTTEL_CEILING = 2500.0  # metres
_HOTTEL_CLIMATES = {
    "tropical": (0.95, 0.98, 1.02),
    "mid-latitude summer": (0.97, 0.99, 1.02),
    "subarctic summer": (0.99, 0.99, 1.01),
    "mid-latitude winter": (1.03, 1.01, 1.00),
}
_TROPIC, _SUBARCTIC = 23.45, 60.0
_MARCH_EQUINOX, _SEPTEMBER_EQUINOX = 80, 266

_ASHRAE_DAYS = (21, 52, 80, 111, 141, 172, 202, 233, 264, 294, 325, 355)
_ASHRAE_A = (1209, 1193, 1164, 1115, 1084, 1069, 1066, 1088, 1131, 1172, 1199, 1212)
_ASHRAE_B = (0.142, 0.144, 0.156, 0.180, 0.196, 0.205, 0.207, 0.201, 0.177, 0.160, 0.149, 0.142)
_ASHRAE_C = (0.058, 0.060, 0.071, 0.097, 0.121, 0.134, 0.136, 0.122, 0.092, 0.073, 0.063, 0.057)

_MID_MONTHS = (15.5, 45, 74.5, 105, 135.5, 166, 196.5, 227.5, 258, 288.5, 319, 349.5)


class Sky(NamedTuple):
    """Global horizontal, direct normal and diffuse horizontal irradiance, W/m²."""

    ghi: Array
    dni: Array
    dhi: Array


def _sky(zenith: ArrayLike, dni: Array, dhi: Array) -> Sky:
    up = floats(zenith) < 90
    dni, dhi = np.where(up, dni, 0.0), np.where(up, dhi, 0.0)
    return Sky(dni * cosd(zenith) + dhi, dni, dhi)


def _secant(zenith: ArrayLike) -> Array:
    return floats(1 / np.maximum(cosd(zenith), 1e-9))


def hottel_climate(latitude: float, day: ArrayLike) -> NDArray[np.str_]:
    """The climate that suits a latitude and a season, in either hemisphere."""
    days = floats(day)
    if abs(latitude) < _TROPIC:
        return np.full(days.shape, "tropical")
    northern_summer = (days >= _MARCH_EQUINOX) & (days < _SEPTEMBER_EQUINOX)
    summer = "subarctic summer" if abs(latitude) >= _SUBARCTIC else "mid-latitude summer"
    return np.where(northern_summer == (latitude > 0), summer, "mid-latitude winter")


def hottel(
    zenith: ArrayLike,
    day: ArrayLike,
    elevation: float,
    climate: str | NDArray[np.str_],
    solar_constant: float = SOLAR_CONSTANT,
) -> Sky:
    """Hottel's beam with Liu and Jordan's diffuse, for sites up to 2500 m (`elevation`, metres)."""
    if elevation > HOTTEL_CEILING:
        raise ValueError(f"Hottel's model holds up to {HOTTEL_CEILING:g} m, not {elevation:g} m")
    names, which = np.unique(climate, return_inverse=True)
    factors = floats([_HOTTEL_CLIMATES[name] for name in names]).reshape(-1, 3)
    r0, r1, rk = factors.T[:, which.reshape(np.shape(climate))]
    km = elevation / 1000
    a0 = r0 * (0.4237 - 0.00821 * (6 - km) ** 2)
    a1 = r1 * (0.5055 + 0.00595 * (6.5 - km) ** 2)
    k = rk * (0.2711 + 0.01858 * (2.5 - km) ** 2)
    beam = a0 + a1 * np.exp(-k * _secant(zenith))
    above = extraterrestrial_normal(day, solar_constant)
    return _sky(zenith, beam * above, (0.271 - 0.294 * beam) * above * cosd(zenith))


def ashrae(zenith: ArrayLike, day: ArrayLike, latitude: float) -> Sky:
    """The ASHRAE clear day, interpolated between the 21sts of the months. It ignores elevation.

    In the south the table is read six months on. Its A includes the distance to the sun, which does not
    change hemisphere, so that part stays with the calendar.
    """
    apparent, depth, share = floats([_ASHRAE_A, _ASHRAE_B, _ASHRAE_C])
    if latitude < 0:
        above = extraterrestrial_normal(_ASHRAE_DAYS)
        apparent, depth, share = np.roll(apparent / above, 6) * above, np.roll(depth, 6), np.roll(share, 6)
    a, b, c = (np.interp(floats(day), _ASHRAE_DAYS, row, period=365) for row in (apparent, depth, share))
    dni = a * np.exp(-b * _secant(zenith))
    return _sky(zenith, dni, c * dni)


def meinel(zenith: ArrayLike, mass: ArrayLike | None = None) -> Sky:
    """Meinel's desert sky at sea level, the same in every season. `mass` defaults to Kasten-Young's."""
    dni = 1353 * 0.7 ** ((air_mass(zenith) if mass is None else floats(mass)) ** 0.678)
    return _sky(zenith, dni, dni / 10)


@cache
def _linke_turbidity(latitude: float, longitude: float) -> Array:
    months = pd.date_range("2027-01-01", periods=12, freq="MS", tz="UTC")
    return floats(clearsky.lookup_linke_turbidity(months, latitude, longitude, interp_turbidity=False))


def ineichen(zenith: ArrayLike, day: ArrayLike, latitude: float, longitude: float, elevation: float) -> Sky:
    """pvlib's Ineichen-Perez sky, with the site's haze from pvlib's map of Linke turbidity."""
    turbidity = np.interp(floats(day), _MID_MONTHS, _linke_turbidity(latitude, longitude), period=365)
    daylit = np.minimum(floats(zenith), 89.999)
    mass = atmosphere.get_absolute_airmass(air_mass(daylit), atmosphere.alt2pres(elevation))
    sky = clearsky.ineichen(daylit, mass, turbidity, elevation, extraterrestrial_normal(day))
    return _sky(zenith, floats(sky["dni"]), floats(sky["dhi"]))
