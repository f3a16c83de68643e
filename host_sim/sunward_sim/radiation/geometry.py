"""Textbook sun geometry and solar time."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from pvlib import irradiance, solarposition

from sunward_sim.arrays import Array
from sunward_sim.radiation.trig import cosd, floats, sind

SEASONAL_SWING = 15.0


def declination(day: ArrayLike, model: Literal["cooper", "spencer"] = "cooper") -> Array:
    """The sun's declination, north positive, by Cooper's sine or Spencer's finer series."""
    formula = {"cooper": solarposition.declination_cooper69, "spencer": solarposition.declination_spencer71}
    return floats(np.degrees(formula[model](floats(day))))


def equation_of_time(day: ArrayLike, model: Literal["simple", "spencer"] = "simple") -> Array:
    """Minutes by which a sundial leads mean time, by the three-term formula or Spencer's series."""
    formula = {
        "simple": solarposition.equation_of_time_pvcdrom,
        "spencer": solarposition.equation_of_time_spencer71,
    }
    return floats(formula[model](floats(day)))


def solar_time(standard_time: ArrayLike, day: ArrayLike, longitude: float, utc_offset: float) -> Array:
    """Solar time in hours, from standard time in hours. Longitude and offset are east positive."""
    return floats(standard_time) + (4 * (longitude - 15 * utc_offset) + equation_of_time(day)) / 60


def solar_noon(day: ArrayLike, longitude: float, utc_offset: float) -> Array:
    """The standard time, in hours, at which the sun crosses the meridian."""
    return 12 - solar_time(0, day, longitude, utc_offset)


def hour_angle(solar_hours: ArrayLike) -> Array:
    """15° an hour, negative before solar noon."""
    return 15 * (floats(solar_hours) - 12)


def _toward_sun(latitude: ArrayLike, declination: ArrayLike, hour_angle: ArrayLike) -> tuple[Array, ...]:
    meridian = cosd(declination) * cosd(hour_angle)
    east = -cosd(declination) * sind(hour_angle)
    north = cosd(latitude) * sind(declination) - sind(latitude) * meridian
    return east, north, sind(latitude) * sind(declination) + cosd(latitude) * meridian


def altitude(latitude: ArrayLike, declination: ArrayLike, hour_angle: ArrayLike) -> Array:
    """The sun's height above the horizon, without refraction."""
    east, north, up = _toward_sun(latitude, declination, hour_angle)
    return floats(np.degrees(np.arctan2(up, np.hypot(east, north))))


def azimuth(latitude: ArrayLike, declination: ArrayLike, hour_angle: ArrayLike) -> Array:
    """The sun's bearing, 0 to 360, right in every quadrant."""
    # pvlib's analytical azimuth says south at every noon, also where the sun passes to the north.
    east, north, _ = _toward_sun(latitude, declination, hour_angle)
    return floats(np.degrees(np.arctan2(east, north)) % 360)


def incidence(tilt: ArrayLike, facing: ArrayLike, sun_altitude: ArrayLike, sun_azimuth: ArrayLike) -> Array:
    """The angle between the sun and the normal of a surface. Over 90, the sun is behind it."""
    return floats(
        irradiance.aoi(floats(tilt), floats(facing), 90 - floats(sun_altitude), floats(sun_azimuth))
    )


def sunset_hour_angle(latitude: ArrayLike, declination: ArrayLike) -> Array:
    """The hour angle of sunset on level ground: 0 in polar night and 180 in polar day."""
    cosine = -np.tan(np.radians(latitude)) * np.tan(np.radians(declination))
    return floats(np.degrees(np.arccos(np.clip(cosine, -1, 1))))


def day_length(latitude: ArrayLike, declination: ArrayLike) -> Array:
    """Hours from sunrise to sunset."""
    return 2 * sunset_hour_angle(latitude, declination) / 15


def equivalent_latitude(latitude: float, tilt: ArrayLike) -> Array:
    """The latitude at which level ground lies parallel to a slope that faces the equator."""
    return latitude - floats(tilt) if latitude >= 0 else latitude + floats(tilt)


def slope_sunset(latitude: float, declination: ArrayLike, tilt: ArrayLike) -> Array:
    """The hour angle at which the sun leaves a slope that faces the equator."""
    own = sunset_hour_angle(equivalent_latitude(latitude, tilt), declination)
    return floats(np.minimum(own, sunset_hour_angle(latitude, declination)))


def noon_tilt(latitude: ArrayLike, declination: ArrayLike) -> Array:
    """The tilt that faces the noon sun squarely."""
    return floats(np.abs(floats(latitude) - floats(declination)))


def rule_tilts(latitude: float) -> dict[str, float]:
    """The rule-of-thumb tilts toward the equator. A negative one leans toward the pole."""
    tilt = abs(latitude)
    return {"latitude": tilt, "summer": tilt - SEASONAL_SWING, "winter": min(tilt + SEASONAL_SWING, 90.0)}
