"""Counts a reed or Hall sensor's edges."""

from time import ticks_ms

from sunward.ports import own


class EdgeCounter:
    """Both edges count, so a shaft that reverses over a magnet loses nothing."""

    def __init__(self, pin: int, debounce_ms: int) -> None:
        self._source = own("_counter").edges(pin, debounce_ms)
        self._taken = self._source.value()
        self.last_edge = ticks_ms()  # as of the last `take`

    def take(self) -> int:
        """Edges since the last call, of which there must be fewer than 16,384."""
        count: int = self._source.value()
        new: int = (count - self._taken) & 0x3FFF
        if new:
            self._taken = count
            self.last_edge = getattr(self._source, "last_edge", None) or ticks_ms()  # hardware does not say
        return new
