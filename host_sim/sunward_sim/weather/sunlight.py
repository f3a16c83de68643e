"""Where the sun is, to 0.01°, cheaply enough for millions of rows."""

import numpy as np
from pvlib import spa

from sunward_sim.arrays import Array
from sunward_sim.durations import DAY
from sunward_sim.radiation import extraterrestrial_normal
from sunward_sim.weather.days import calendar_date, day_number
from sunward_sim.weather.rows import Site

_SAMPLE_SECONDS = 600


def mean_solar_lead(site: Site) -> float:
    """Seconds by which the site's mean solar time leads UTC."""
    return float(site["longitude"] * (DAY / 360))


class Sunlight:
    """The sun over `site` around `times` (Unix seconds): pvlib's SPA once a day, interpolated."""

    def __init__(self, site: Site, times: Array) -> None:
        self._latitude, self._longitude = np.radians(site["latitude"]), np.radians(site["longitude"])
        days = np.unique(np.unique(times // DAY)[:, None] + np.arange(-2, 4))
        self._knots = days * DAY
        # Seen from the pole, the sun's altitude is its declination.
        _, _, _, declination, _, minutes = spa.solar_position(self._knots, 90, 0, 0, 1013, 12, 69, 0.5667)
        self._declination, self._lead = np.radians(declination), minutes * 60
        self._day_of_year = days - day_number(calendar_date(days)[0], 1, 0)
        self._normal = extraterrestrial_normal(self._day_of_year)

    def cos_zenith(self, times: Array) -> Array:
        declination = np.interp(times, self._knots, self._declination)
        solar_days = (times + np.interp(times, self._knots, self._lead)) / DAY % 1
        across = np.cos(declination) * np.cos((solar_days - 0.5) * 2 * np.pi + self._longitude)
        return np.asarray(np.sin(self._latitude) * np.sin(declination) + np.cos(self._latitude) * across)

    def sundial_lead(self, times: Array) -> Array:
        """Seconds by which true solar time leads UTC."""
        return np.asarray(np.interp(times, self._knots, self._lead) + self._longitude / (2 * np.pi) * DAY)

    def day_of_year(self, times: Array) -> Array:
        return np.asarray(self._day_of_year[np.searchsorted(self._knots, times, "right") - 1])

    def normal(self, times: Array) -> Array:
        """W/m² above the air, facing the sun."""
        return np.interp(times, self._knots, self._normal)

    def above_air(self, middles: Array, step: float) -> Array:
        """Mean W/m² on a level surface above the air, over the `step` seconds around each time."""
        samples = int(np.ceil(step / _SAMPLE_SECONDS))
        total = np.zeros(len(middles))
        for part in (np.arange(samples) + 0.5) / samples - 0.5:
            total += np.maximum(self.cos_zenith(middles + part * step), 0)
        return total * self.normal(middles) / samples
