"""Time zones as people and files name them."""

import re
from zoneinfo import ZoneInfo, available_timezones

from sunward_sim.errors import UserError

# CST, IST, BST and the like are left out: each names more than one zone.
_ABBREVIATIONS = {"z": 0, "ut": 0, "utc": 0, "gmt": 0, "wet": 0, "cet": 1, "mez": 1, "cest": 2, "mesz": 2}
_ABBREVIATIONS |= {"eest": 3, "jst": 9, "aest": 10, "est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8}
_ABBREVIATIONS |= {"pdt": -7, "eet": 2}
_OFFSET = re.compile(r"(?:utc|gmt)?([-+]?)([0-9]{1,2})(?::?([0-5][0-9])|[.,]([0-9]+))?h?")


def parse_offset(text: str) -> float | None:
    """Hours east of Greenwich from "-5", "5.5", "+05:30", "UTC+1" or "CET"."""
    word = "".join(text.lower().replace("−", "-").split())
    if word in _ABBREVIATIONS:
        return _ABBREVIATIONS[word]
    match = _OFFSET.fullmatch(word)
    if not match:
        return None
    hours = int(match[2]) + int(match[3] or 0) / 60 + float("0." + (match[4] or "0"))
    hours = -hours if match[1] == "-" else hours
    return hours if -12 <= hours <= 14 else None


def find_zone(text: str) -> float | ZoneInfo | None:
    """As `parse_offset`, or the zone with a name such as Europe/Rome."""
    hours, word = parse_offset(text), text.strip().lower()
    if hours is not None or not word:
        return hours
    return next((ZoneInfo(name) for name in available_timezones() if name.lower() == word), None)


def parse_zone(given: float | str) -> float | ZoneInfo:
    """The value of --utc-offset."""
    zone = find_zone(str(given))
    if zone is None:
        raise UserError(
            f"--utc-offset: {str(given)[:40]!r} is not a time zone: give hours east of Greenwich, "
            "such as -5 or +05:30, or a name such as Europe/Rome"
        )
    return zone
