"""Virtual time, in whole microseconds since the simulation began."""

from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count

SECOND = 1_000_000
NEVER = 1 << 62


class Timeline:
    def __init__(self, start: int) -> None:
        self.start = start  # Unix seconds at microsecond 0
        self.now = 0
        self.next_due = NEVER
        self._queue: list[tuple[int, int, Callable[[], object]]] = []
        self._order = count()

    def unix(self) -> float:
        return self.start + self.now / SECOND

    def micros(self, unix: float) -> int:
        return round((unix - self.start) * SECOND)

    def at(self, due: int, action: Callable[[], object]) -> None:
        """Run `action` when time reaches `due`, after any that were given the same time earlier."""
        if due < self.now:
            due = self.now
        heappush(self._queue, (due, next(self._order), action))
        if due < self.next_due:
            self.next_due = due

    def run_next(self) -> None:
        self.now, _, action = heappop(self._queue)
        self.next_due = self._queue[0][0] if self._queue else NEVER
        action()

    def advance_to(self, end: int) -> None:
        while self.next_due <= end:
            self.run_next()
        self.now = max(self.now, end)
