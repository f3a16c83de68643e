"""How often dull days come in a row, for sizing a battery."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from sunward_sim.arrays import Array
from sunward_sim.radiation.trig import floats


class DullRun(NamedTuple):
    days: int
    spells: int  # unbroken dull spells of at least that many days
    chance: float  # that so many days in a row, picked at random, are all dull

    @property
    def availability(self) -> float:
        """Roughly the share of the time for which a battery of `days` days carries the load."""
        return 1 - self.chance


def dull_days(daily: ArrayLike, month: ArrayLike) -> Array:
    """1 for a day with under half of its month's mean, else 0. A day that is NaN stays NaN."""
    totals, months = floats(daily), np.asarray(month)
    known = ~np.isnan(totals)
    dull = np.full(totals.shape, np.nan)
    for label in np.unique(months[known]):
        days = known & (months == label)
        # A day of polar night is dull too, although it is no darker than its month.
        dull[days] = (totals[days] < totals[days].mean() / 2) | (totals[days] <= 0)
    return dull


def dull_runs(dull: ArrayLike) -> list[DullRun]:
    """One entry for each length from 1 to the longest spell in `dull_days`'s result. A gap ends a spell."""
    flags = floats(dull)
    edges = np.diff(np.concatenate([[0], flags == 1, [0]]))
    lengths = np.flatnonzero(edges == -1) - np.flatnonzero(edges == 1)
    runs = []
    for days in range(1, int(lengths.max(initial=0)) + 1):
        windows = sliding_window_view(flags, days).min(axis=1)
        runs.append(DullRun(days, int(np.sum(lengths >= days)), float(np.nanmean(windows))))
    return runs
