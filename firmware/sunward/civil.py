"""UTC dates in integers: `time.gmtime` overflows in 2038 and its epoch differs between ports."""

EARLIEST = 1577836800  # 2020-01-01, where the sun's accuracy is proven from
LATEST = 4102444799  # the end of 2099, where the clock chips' calendars end


def to_unix(year: int, month: int, day: int, hour: int, minute: int, second: int) -> int:
    """Unix seconds for a date in 1970-2099. Raises ValueError for one that does not exist."""
    if 1970 <= year <= 2099 and 1 <= month <= 12 and 0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 60:
        first = _days(year, month)
        if 1 <= day <= _days(year, month + 1) - first:
            return (first + day - 1) * 86400 + (hour * 3600 + minute * 60 + second)
    raise ValueError("no such date")


def _days(year: int, month: int) -> int:
    # Counting years from March puts the leap day last.
    if month < 3:
        year, month = year - 1, month + 12
    return (year - 1968) * 1461 // 4 + (153 * (month - 3) + 2) // 5 - 671


def from_unix(t: int) -> "tuple[int, int, int, int, int, int]":
    """(year, month, day, hour, minute, second) for a time in 1970-2099."""
    days, second = t // 86400 + 671, t % 86400
    year = (4 * days + 3) // 1461
    days -= year * 1461 // 4
    month = (5 * days + 2) // 153
    day = days - (153 * month + 2) // 5 + 1
    return (
        year + 1968 + month // 10,
        (month + 2) % 12 + 1,
        day,
        second // 3600,
        second // 60 % 60,
        second % 60,
    )


def iso(t: int) -> str:
    return "%04d-%02d-%02dT%02d:%02d:%02dZ" % from_unix(t)


def parse_time(text: str) -> int:
    """Unix seconds from digits or from 2027-06-21T15:00:00Z. The Z is required, to keep local time out."""
    try:
        if (
            len(text) == 20
            and (text[4] + text[7] + text[10] + text[13] + text[16] + text[19]).upper() == "--T::Z"
        ):
            t = to_unix(int(text[:4]), *(int(text[i : i + 2]) for i in (5, 8, 11, 14, 17)))
        else:
            t = int(text)
        if EARLIEST <= t <= LATEST:
            return t
    except ValueError:
        pass
    raise ValueError("give UTC in 2020-2099, as 2027-06-21T15:00:00Z or Unix seconds")
