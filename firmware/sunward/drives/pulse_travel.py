"""A DC motor's travel by the edges of a reed or Hall sensor, or of two in quadrature."""

from time import ticks_diff

from sunward.drives.travel import Timed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Ticks


class Pulses(Timed):
    """One channel cannot tell the way, so it is taken to be the bridge's."""

    sensed = True

    def __init__(self, speed: float, per_unit: float, counter: "Any") -> None:
        self.per_unit, self._counter = per_unit, counter
        self.count_ms = max(1, int(1000 / (speed * per_unit)))
        self._moved_at = counter.last_edge

    def take(self, ms: int, way: int, level: int) -> int:
        edges: int = self._counter.take()
        self._moved_at = self._counter.last_edge
        return way * edges

    def quiet(self, now: "Ticks", ms: int) -> int:
        since = ticks_diff(now, self._moved_at)
        # An edge may be stamped just after `now`. One from days ago may seem to come later too.
        return max(0, since) if -100 < since < ms else ms

    def next_look(self, left: int) -> int:
        return left * self.count_ms * 2 // 3 + 1  # edges may come sooner than the rated speed says


class Quadrature(Pulses):
    """Only progress counts as moving: with one wire cut, the other channel goes to and fro for ever."""

    sense = 1  # -1 if the count must fall when A leads B
    _proven = False  # it has turned the right way, so going backwards is a push
    _lag = 0  # counts behind the furthest that this run has been

    def take(self, ms: int, way: int, level: int) -> int:
        edges: int = self.sense * self._counter.take()
        lag = self._lag - way * edges if way else 0
        if lag < 0:
            self._moved_at, self._proven, lag = self._counter.last_edge, self._proven or lag < -2, 0
        self._lag, self.backwards = lag, lag > 2 and not self._proven
        return edges
