"""NMEA 0183 RMC sentences. Pure."""

from sunward.civil import EARLIEST, to_unix


def parse_rmc(line: bytes) -> "tuple[int, float, float] | None":
    """(Unix time, latitude, longitude) from any talker's RMC with a fix and a good checksum, or None."""
    line = line[line.rfind(b"$") :].strip()
    if line[:1] != b"$" or line[3:7] != b"RMC," or line[-3:-2] != b"*" or line[1:2] == b"P":
        return None  # $P... is a maker's own sentence, such as Garmin's $PGRMC
    checksum = 0
    for byte in line[1:-3]:
        checksum ^= byte
    try:
        fields = line[:-3].decode().split(",")
        if line[-2:].decode().upper() != "%02X" % checksum or len(fields) < 10 or fields[2] != "A":
            return None
        if len(fields) > 12 and fields[12] in ("N", "E", "M", "S"):
            return None  # no fix, dead reckoning, typed in, simulated
        day, month, year = _pairs(fields[9])
        t = to_unix(2000 + year, month, day, *_pairs(fields[1].split(".")[0]))
        # A receiver that has missed a week rollover reports 1980-2019: years 80-99 and 00-19.
        if t < EARLIEST or year >= 80:
            return None
        return t, _degrees(fields[3], fields[4], "NS", 90), _degrees(fields[5], fields[6], "EW", 180)
    except (ValueError, UnicodeError):
        return None


def _pairs(text: str) -> "tuple[int, int, int]":
    if len(text) != 6 or not text.isdigit():
        raise ValueError
    return int(text[:2]), int(text[2:4]), int(text[4:])


def _degrees(text: str, letter: str, letters: str, most: int) -> float:
    split = len(text.split(".")[0]) - 2
    if split < 1 or not text.replace(".", "", 1).isdigit() or len(letter) != 1 or letter not in letters:
        raise ValueError
    minutes = float(text[split:])
    value = int(text[:split]) + minutes / 60
    if minutes >= 60 or value > most:
        raise ValueError
    return value if letter == letters[0] else -value
