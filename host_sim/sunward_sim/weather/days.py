"""Calendar arithmetic on arrays of days since 1970."""

import numpy as np
from numpy.typing import ArrayLike

from sunward_sim.arrays import Whole


def day_number(year: ArrayLike, month: ArrayLike, day: ArrayLike) -> Whole:
    months = (np.asarray(year, np.int64) - 1970) * 12 + np.asarray(month, np.int64) - 1
    first = months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
    return np.asarray(first + np.asarray(day, np.int64) - 1)


def calendar_date(days: ArrayLike) -> tuple[Whole, Whole, Whole]:
    """(year, month, day)."""
    dates = np.asarray(days, np.int64).astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    number = months.astype(np.int64)
    return number // 12 + 1970, number % 12 + 1, (dates - months).astype(np.int64) + 1


def same_date_in(year: ArrayLike, days: ArrayLike) -> Whole:
    """The same month and day in `year`, with 28 February standing in for a 29th that it lacks."""
    _, month, day = calendar_date(days)
    return np.minimum(day_number(year, month, day), day_number(year, month + 1, 0))
