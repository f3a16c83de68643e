"""A GPS receiver that sends NMEA 0183 once a second."""

from functools import reduce
from operator import xor
from time import gmtime, strftime

from sunward_sim.timeline import Timeline

_DELAY = 0.15  # seconds from a fix to the end of its sentences


def sentence(body: str) -> bytes:
    return f"${body}*{reduce(xor, body.encode(), 0):02X}\r\n".encode()


def _coordinate(degrees: float, digits: int, letters: str) -> str:
    whole, minutes = divmod(round(abs(degrees) * 600_000), 600_000)
    return f"{whole:0{digits}d}{minutes / 10_000:07.4f},{letters[degrees < 0]}"


class Gps:
    def __init__(self, timeline: Timeline, latitude: float, longitude: float) -> None:
        self._timeline = timeline
        self._place = f"{_coordinate(latitude, 2, 'NS')},{_coordinate(longitude, 3, 'EW')}"
        self.has_fix = True
        self._sent = int(timeline.unix() - _DELAY)

    def take(self, room: int) -> bytes:
        """What it has sent since the last call. What does not fit in `room` is lost, as in a full UART."""
        latest, text = int(self._timeline.unix() - _DELAY), b""
        while self._sent < latest and len(text) < room:
            self._sent += 1
            text += self._report(self._sent)
        self._sent = latest
        return text[:room]

    def _report(self, t: int) -> bytes:
        clock, date = strftime("%H%M%S.00", gmtime(t)), strftime("%d%m%y", gmtime(t))
        if not self.has_fix:
            return sentence(f"GNRMC,{clock},V,,,,,,,{date},,,N")
        position = sentence(f"GNGGA,{clock},{self._place},1,08,1.0,0.0,M,0.0,M,,")
        return position + sentence(f"GNRMC,{clock},A,{self._place},0.0,,{date},,,A")
