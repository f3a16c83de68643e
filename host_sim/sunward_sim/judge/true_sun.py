"""Where the sun really is: pvlib's SPA, evaluated hourly and carried to any instant in between."""

from typing import Any

import numpy as np
from pvlib import atmosphere, spa

from sunward_sim.arrays import Array
from sunward_sim.durations import DAY
from sunward_sim.kinematics import direction

_KNOT_SECONDS = 3600
_DELTA_T = 69.0
_CELSIUS = 12.0  # pvlib's default air temperature
_HORIZON_REFRACTION = 0.5667


class TrueSun:
    """The sun as seen from a config's `site`. Times are Unix seconds, as arrays."""

    def __init__(self, site: dict[str, Any]) -> None:
        self.latitude, self.longitude, self.elevation = site["latitude"], site["longitude"], site["elevation"]
        self.solar_shift: int = round(self.longitude * 240)  # from UTC to local mean solar time
        self._millibars = atmosphere.alt2pres(self.elevation) / 100
        # Rows: west, the top of the celestial equator, the celestial pole.
        self._equatorial = direction([90, self.latitude, 90 - self.latitude], [270, 180, 0])

    def apparent(self, times: Array) -> Array:
        """Unit vectors (east, north, up) toward the sun, with refraction."""
        lead, declination = self._slow_parts(times)
        hour_angle = lead + self._mean_hour_angle(times)
        across = np.cos(declination)
        parts = [across * np.sin(hour_angle), across * np.cos(hour_angle), np.sin(declination)]
        east, north, up = np.einsum("ij,in->jn", self._equatorial, np.array(parts))
        level = np.maximum(np.hypot(east, north), 1e-300)
        altitude = np.degrees(np.arctan2(up, level))
        with np.errstate(divide="ignore"):
            altitude += spa.atmospheric_refraction_correction(
                self._millibars, _CELSIUS, altitude, _HORIZON_REFRACTION
            )
        shrink = np.cos(np.radians(altitude)) / level
        return np.stack([east * shrink, north * shrink, np.sin(np.radians(altitude))], axis=-1)

    def solar_day(self, times: Array) -> Array:
        """Whole days since 1970 in local mean solar time."""
        return np.asarray((times + self.solar_shift) // DAY)

    def solar_hour(self, times: Array) -> Array:
        """The time of day in local mean solar time, 0 to 24."""
        return np.asarray((times + self.solar_shift) % DAY / 3600)

    def midnight(self, solar_day: float) -> float:
        """When a solar day starts."""
        return solar_day * DAY - self.solar_shift

    def transit(self, solar_day: float) -> float:
        """When the sun crosses the meridian on a solar day."""
        mean_noon = self.midnight(solar_day + 0.5)
        lead, _ = self._slow_parts(np.array([mean_noon]))
        return float(mean_noon - lead[0] * DAY / (2 * np.pi))

    def noon_declination(self, times: Array) -> Array:
        """Degrees, at the mean noon of each time's solar day."""
        return np.degrees(self._slow_parts((self.solar_day(times) + 0.5) * DAY - self.solar_shift)[1])

    def _mean_hour_angle(self, times: Array) -> Array:
        return (self.solar_hour(times) - 12) * (np.pi / 12)

    def _slow_parts(self, times: Array) -> tuple[Array, Array]:
        """The hour angle's lead over mean time, and the declination, in radians and with parallax."""
        hours = np.unique(times // _KNOT_SECONDS)
        knots = np.union1d(hours, hours + 1) * float(_KNOT_SECONDS)
        site = self.latitude, self.longitude, self.elevation
        _, zenith, _, _, azimuth, _ = spa.solar_position(
            knots, *site, self._millibars, _CELSIUS, _DELTA_T, _HORIZON_REFRACTION
        )
        west, top, pole = self._equatorial @ direction(zenith, azimuth).T
        lead = (np.arctan2(west, top) - self._mean_hour_angle(knots) + np.pi) % (2 * np.pi) - np.pi
        return np.interp(times, knots, lead), np.interp(times, knots, np.arctan2(pole, np.hypot(west, top)))
