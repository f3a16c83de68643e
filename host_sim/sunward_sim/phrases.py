"""Times, counts and lists, as messages give them."""

from typing import Literal

import numpy as np

from sunward_sim.durations import DAY, HOUR


def show_time(seconds: float, unit: Literal["D", "m"] = "m") -> str:
    """2027-06-21 15:00, or the date alone."""
    return str(np.datetime64(round(seconds), "s").astype(f"datetime64[{unit}]")).replace("T", " ")


def show_span(seconds: float) -> str:
    for unit, size, least in (("days", DAY, 2), ("h", HOUR, 1), ("min", 60, 1)):
        if seconds >= size * least:
            return f"{round(seconds / size, 1):g} {unit}"
    return f"{seconds:g} s"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some_of(names: list[str], most: int = 40) -> str:
    """Names from a file, quoted for a message."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(repr(name[:60]) for name in names[:most]) + more
