"""How far a DC motor has gone, in counts. Speeds and travel are in the linkage's unit."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.hints import Ticks


class Timed:
    """A count is one millisecond of running at the rated speed."""

    sensed = False  # it can tell when the motor stands still
    backwards = False  # it has seen the motor turn against its bridge
    count_ms = 1
    pace = 1000  # thousandths of the rated speed at which the motor is known to run
    _spare = 0

    def __init__(self, speed: float) -> None:
        self.per_unit = 1000 / speed

    def take(self, ms: int, way: int, level: int) -> int:
        """The counts gone in the last `ms`, at `level` per cent. `way` is 0 once the motor is at rest."""
        counts, self._spare = divmod(ms * level * self.pace + self._spare, 100000)
        return way * counts

    def quiet(self, now: "Ticks", ms: int) -> int:
        """For how much of the last `ms` the motor has been seen to stand still."""
        return ms

    def next_look(self, left: int) -> int:
        """Milliseconds at full speed in which `left` counts cannot be overrun."""
        return left * 1000 // self.pace
