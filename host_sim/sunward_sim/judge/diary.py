"""What a run keeps for the report's pictures: a cell for each half hour, and three whole days."""

from collections import defaultdict

import numpy as np

from sunward_sim.arrays import Array, Whole
from sunward_sim.durations import DAY
from sunward_sim.judge.score import SUN_STATES
from sunward_sim.judge.true_sun import TrueSun
from sunward_sim.weather.days import calendar_date, day_number
from sunward_sim.world import History

CELLS_A_DAY = 48
KEY_DATES = {"21 June": (6, 21), "20 March": (3, 20), "21 December": (12, 21)}


def key_days(first_day: int) -> dict[str, int]:
    """The first of each solstice and of the March equinox from `first_day` on, in days since 1970."""
    year = calendar_date(first_day)[0]
    both_years = {name: day_number([year, year + 1], *date) for name, date in KEY_DATES.items()}
    return {name: int(days[days >= first_day][0]) for name, days in both_years.items()}


class Diary:
    """Grids are indexed by solar day from `first_day`, then by half hour."""

    def __init__(self, sun: TrueSun, start: int, days: int) -> None:
        self._sun = sun
        self.first_day = (start + sun.solar_shift) // DAY
        shape = days + 1, CELLS_A_DAY
        self.worst_error = np.full(shape, np.nan, np.float32)
        self.stowed, self.halted = np.zeros(shape, bool), np.zeros(shape, bool)
        self.key_days = key_days(start // DAY)
        self._poses: defaultdict[str, list[Array]] = defaultdict(list)

    def add(self, times: Array, history: History, errors: Array) -> None:
        day, hour = self._sun.solar_day(times), self._sun.solar_hour(times)
        cell: Whole = ((day - self.first_day) * CELLS_A_DAY + hour * CELLS_A_DAY // 24).astype(np.int64)
        np.fmax.at(self.worst_error.ravel(), cell, errors.astype(np.float32))
        self.stowed.ravel()[cell[history.state == "wind"]] = True
        self.halted.ravel()[cell[~np.isin(history.state, (*SUN_STATES, "wind"))]] = True
        for name, key_day in self.key_days.items():
            if (chosen := day == key_day).any():
                self._poses[name].append(np.column_stack([hour[chosen], history.angles[chosen]]))

    def poses(self, name: str) -> Array | None:
        """Rows of solar hour and axis angles on one of KEY_DATES, if the run reached it."""
        return np.concatenate(self._poses[name]) if name in self._poses else None
