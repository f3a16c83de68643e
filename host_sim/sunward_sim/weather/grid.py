"""Putting a file's rows onto one regular grid of time."""

from dataclasses import dataclass

import numpy as np

from sunward_sim.weather.days import calendar_date, same_date_in
from sunward_sim.weather.rows import DAY, Array, Unreadable, Whole, count, show_span, show_time
from sunward_sim.weather.table import MOST_ROWS

TYPICAL_YEAR = 2027


@dataclass
class Grid:
    middles: Array  # Unix seconds
    step: float
    values: dict[str, Array]  # NaN where there is no row
    typical: bool


def find_step(times: Array) -> float:
    """The commonest time from one row to the next."""
    gaps = np.diff(np.sort(times))
    # A logger's stamps wander by a second or two.
    minutes = np.round(gaps / 60) * 60
    gaps = np.where((minutes > 0) & (np.abs(gaps - minutes) <= 3), minutes, np.round(gaps))
    lengths, counts = np.unique(gaps[gaps > 0], return_counts=True)
    if not len(lengths):
        raise Unreadable("has no two rows a second or more apart: it needs a series, with the time of day")
    step = float(lengths[np.argmax(counts)])
    if step > DAY:
        raise Unreadable(
            f"has a row every {show_span(step)}, and needs one a day or more; "
            "`sunward plan` takes twelve monthly values as an option"
        )
    return step


def _as_one_year(middles: Array, ahead: float) -> tuple[Array, Array]:
    """The same local dates in the typical year, and which of them were 29 February."""
    days, each = np.unique((middles + ahead) // DAY, return_inverse=True)
    _, month, day = calendar_date(days)
    return middles + (same_date_in(TYPICAL_YEAR, days) - days)[each] * DAY, ((month == 2) & (day == 29))[each]


def _is_patchwork(middles: Array, folded: Array) -> bool:
    """Whether the rows are pieces of several years that fit together as one."""
    return bool(np.ptp(folded) < np.ptp(middles) - 20 * DAY and len(np.unique(folded)) > 0.98 * len(folded))


def make_grid(
    middles: Array,
    step: float,
    values: dict[str, Array],
    lines: Whole,
    typical: bool,
    ahead: float,
    warnings: list[str],
) -> Grid:
    """`ahead` is the seconds by which the file's calendar leads UTC. Empties `values`, to save memory."""
    spare = np.zeros(len(middles), bool)
    if typical or (len(middles) * step < 380 * DAY):
        folded, leap_day = _as_one_year(middles, ahead)
        if typical := typical or _is_patchwork(middles, folded):
            middles, spare = folded, leap_day.astype(bool)

    slots, origin, on_grid = _snap(middles, step, lines)
    _refuse_sparse(slots, step, origin, lines)
    source = np.full(slots.max() + 1, -1, np.int32)
    # The last write wins: so the first of two rows is kept, and 29 February only where the 28th is absent.
    for chosen in (on_grid & spare, on_grid & ~spare):
        rows = np.flatnonzero(chosen)[::-1]
        source[slots[rows]] = rows
    unused = np.flatnonzero((source[slots] != np.arange(len(slots))) & ~spare)
    if len(unused):
        warnings.append(
            f"left out {count(len(unused), 'row')} whose time is repeated or off the {show_span(step)} step"
            + (f", the first on line {lines[unused[0]]}" if lines[unused[0]] else "")
            + ". If the clock follows summer time, name its zone, like --utc-offset Europe/Rome."
        )
    placed = {role: np.where(source >= 0, values.pop(role)[source], np.nan) for role in list(values)}
    return Grid(origin + np.arange(len(source)) * step, step, placed, typical)


def _snap(middles: Array, step: float, lines: Whole) -> tuple[Whole, float, Array]:
    """Each row's slot, the time of slot 0, and which rows are near enough to their slot."""
    phases, counts = np.unique(np.round(middles[:: len(middles) // 5000 + 1] % step, 2), return_counts=True)
    phase = phases[np.argmax(counts)]
    exact = (middles - phase) / step
    slots = np.round(exact).astype(np.int64)
    on_grid = np.abs(exact - slots) <= 0.2
    if on_grid.mean() < 0.95:
        raise Unreadable(
            f"the rows are mostly {show_span(step)} apart, but {(~on_grid).sum():,} are like this one, "
            "off that step: resample the file to one regular step",
            int(lines[np.argmin(on_grid)]),
        )
    return slots - slots.min(), phase + slots.min() * step, on_grid


def _refuse_sparse(slots: Whole, step: float, origin: float, lines: Whole) -> None:
    """A mistyped year would otherwise become years of estimates."""
    if slots.max() < min(MOST_ROWS, 5 * len(slots)):
        return
    order = np.argsort(slots)
    widest = int(np.argmax(np.diff(slots[order])))
    before, after = (show_time(origin + slots[row] * step) for row in order[widest : widest + 2])
    raise Unreadable(
        f"the file is mostly gaps, with nothing from {before} to {after} UTC: "
        "check the date, or split the file",
        int(lines[order[widest if widest < len(slots) / 2 else widest + 1]]),
    )
