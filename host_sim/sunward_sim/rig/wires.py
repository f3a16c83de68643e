"""The wires between the board's pins and everything else."""

from collections.abc import Callable

_ONE_LOOK = 1  # microseconds


class Wires:
    def __init__(self) -> None:
        self.sinks: dict[int, Callable[[int | None], None]] = {}  # given a level, or None when it floats
        self.sources: dict[int, Callable[[], int]] = {}  # 0 is a contact closed to ground
        self.forced: dict[int, int] = {}
        self.on_edge: Callable[[int, int], None] = lambda pin, level: None  # for pulse sensors
        self.stirred = 0  # an input has changed, and takes this many microseconds to notice

    def stir(self, micros: int = _ONE_LOOK) -> None:
        self.stirred = max(self.stirred, micros)

    def edge(self, pin: int, level: int) -> None:
        if pin not in self.forced:
            self.on_edge(pin, level)

    def force(self, pin: int, level: int | None) -> None:
        """Hold an input at 1 (a cut wire) or 0 (a short to ground). None mends it."""
        if level is None:
            self.forced.pop(pin, None)
        else:
            self.forced[pin] = level
        self.stir()
