"""Weather on a regular grid, and how it is laid onto other dates."""

from dataclasses import dataclass
from math import ceil, floor

import numpy as np

from sunward_sim.arrays import Array, Flags, Whole
from sunward_sim.durations import DAY
from sunward_sim.errors import UserError
from sunward_sim.phrases import count, show_span, show_time
from sunward_sim.weather.days import calendar_date, same_date_in
from sunward_sim.weather.rows import Site
from sunward_sim.weather.sunlight import Sunlight, mean_solar_lead


@dataclass(frozen=True)
class Intervals:
    """Back-to-back intervals of `step` seconds, an hour at most. Light is each one's mean, in W/m²."""

    start: Array  # Unix seconds
    step: float
    ghi: Array
    dni: Array
    dhi: Array
    wind: Array | None  # m/s; None if the file has none
    estimated: Flags  # daylight for which the file had no value
    gust: Array | None = None  # m/s, each interval's highest
    temperature: Array | None = None  # of the air, °C

    @property
    def middle(self) -> Array:
        return self.start + self.step / 2

    @property
    def peak_wind(self) -> Array | None:
        """What a wind sensor would stow on: the gusts, or the mean wind if there are none."""
        return self.wind if self.gust is None else self.gust


@dataclass(frozen=True)
class Gaps:
    """What the file lacked between its first row and its last."""

    rows: int = 0
    daylight_hours: float = 0
    daylight_share: float = 0


@dataclass(frozen=True)
class Weather:
    name: str
    format: str
    site: Site  # the site that was asked for, or else the file's
    file_site: Site | None
    typical: bool  # months from several years, put together as 2027
    data: Intervals
    gaps: Gaps
    notes: tuple[str, ...]  # what was assumed
    warnings: tuple[str, ...]  # what may make the results wrong

    @property
    def step(self) -> float:
        return self.data.step

    @property
    def has_wind(self) -> bool:
        return self.data.wind is not None

    @property
    def has_gusts(self) -> bool:
        return self.data.gust is not None

    @property
    def has_temperature(self) -> bool:
        return self.data.temperature is not None

    @property
    def span(self) -> tuple[float, float]:
        """When the data start and end, in Unix seconds."""
        return float(self.data.start[0]), float(self.data.start[-1] + self.step)

    @property
    def days(self) -> int:
        """How many days the data cover. With 365 or more, any date can be asked for."""
        return max(1, round((self.span[1] - self.span[0]) / DAY))

    def first_day(self, year: int | None = None) -> int:
        """Midnight UTC of the first date covered, in Unix seconds; or of the same date in `year`."""
        day = round((self.span[1] + self.span[0] - self.days * DAY) / 2 / DAY + self.site["longitude"] / 1440)
        return int(day if year is None else same_date_in(year, day)) * DAY

    def between(self, start: float, end: float) -> Intervals:
        """The intervals that overlap `start` to `end`, in Unix seconds.

        A date outside the file gets the same date of the file's years, each year in turn. A part year is
        stretched by up to a day at each end; daylight further out is a UserError.
        """
        data, origin = self.data, self.span[0]
        slots = np.arange(floor((start - origin) / self.step + 1e-6), ceil((end - origin) / self.step - 1e-6))
        starts = origin + slots * self.step
        middles = starts + self.step / 2
        source = self._locate(middles)
        outside = source < 0
        for stretch in (DAY, -DAY):
            source[source < 0] = self._locate(middles[source < 0] + stretch)
        lit = np.zeros(len(slots), bool)
        if outside.any():
            lit[outside] = Sunlight(self.site, middles[outside]).cos_zenith(middles[outside]) > 0
        known = source >= 0
        if (lit & ~known).any():
            raise UserError(self._not_covered(middles[lit & ~known][0]))
        ghi, dni, dhi = (np.where(known, light[source], 0.0) for light in (data.ghi, data.dni, data.dhi))
        wind, gust = (
            None if speed is None else np.where(known, speed[source], 0.0) for speed in (data.wind, data.gust)
        )
        air = None if data.temperature is None else data.temperature[source]
        estimated = (data.estimated[source] & known) | lit
        return Intervals(starts, self.step, ghi, dni, dhi, wind, estimated, gust, air)

    def _locate(self, times: Array) -> Whole:
        """The index of the data for each time, or -1."""
        found = self._index(times)
        # Dates change at the site's own midnight, so that no day is made of two.
        ahead = mean_solar_lead(self.site)
        first, last = calendar_date((np.array(self.span) + ahead) // DAY)[0]
        lap = max(1, round(self.days / 365.25))
        main = calendar_date((self.span[0] + ahead) // DAY + 1)[0]
        for attempt in range(last - first + 2):
            wanted = np.flatnonzero(found < 0)
            if not len(wanted):
                break
            days, each = np.unique((times[wanted] + ahead) // DAY, return_inverse=True)
            year = first + attempt - 1 if attempt else main + (calendar_date(days)[0] - main) % lap
            found[wanted] = self._index(times[wanted] + (same_date_in(year, days) - days)[each] * DAY)
        return found

    def _index(self, times: Array) -> Whole:
        index = ((times - self.span[0]) // self.step).astype(np.int64)
        return np.where((index >= 0) & (index < len(self.data.start)), index, -1)

    def _not_covered(self, time: float) -> str:
        length = self.span[1] - self.span[0]
        if length < DAY:
            return f"{self.name}: covers only {show_span(length)}: give at least one whole day"
        year = int(calendar_date(time // DAY)[0])
        return (
            f"{self.name}: covers {count(self.days, 'day')} from {show_time(self.first_day(), 'D')} and has "
            f"nothing for the time of year of {show_time(time, 'D')}: keep to its dates, such as "
            f"--start {show_time(self.first_day(year), 'D')} --days {self.days}"
        )
