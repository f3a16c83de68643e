"""How far a DC motor has gone, in counts. Speeds and travel are in the linkage's unit."""

from time import ticks_diff

from sunward.pulses import EdgeCounter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.hints import Ticks


class Timed:
    """A count is one millisecond of running."""

    sensed = False

    def __init__(self, speed: float) -> None:
        self.per_unit = 1000 / speed
        self.count_ms = 1

    def take(self, ms: int, way: int, running: bool) -> int:
        """The counts gone in the last `ms`. `way` is 0 once the motor has come to rest."""
        return way * ms if running else 0

    def quiet(self, now: "Ticks", ms: int) -> int:
        """For how much of the last `ms` the motor has been seen to stand still."""
        return ms

    def next_look(self, left: int) -> int:
        """Milliseconds in which `left` counts cannot be overrun."""
        return left


class Pulses(Timed):
    """A count is one edge of a reed or Hall sensor."""

    sensed = True

    def __init__(self, speed: float, pulses_per_unit: float, pin: int, debounce_ms: int) -> None:
        self.per_unit = 2 * pulses_per_unit
        self.count_ms = max(1, int(1000 / (speed * self.per_unit)))
        self._counter = EdgeCounter(pin, debounce_ms)

    def take(self, ms: int, way: int, running: bool) -> int:
        return way * self._counter.take()

    def quiet(self, now: "Ticks", ms: int) -> int:
        since = ticks_diff(now, self._counter.last_edge)
        return since if 0 <= since < ms else ms

    def next_look(self, left: int) -> int:
        return left * self.count_ms * 2 // 3 + 1  # edges may come sooner than the rated speed says
