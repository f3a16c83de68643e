"""Counts a reed or Hall sensor's edges."""

from time import ticks_diff, ticks_ms

from machine import Pin


class EdgeCounter:
    """Both edges count, so a shaft that reverses over a magnet loses nothing."""

    def __init__(self, pin: int, debounce_ms: int) -> None:
        self._pin = Pin(pin, Pin.IN, Pin.PULL_UP)
        self._debounce = debounce_ms
        self._level = self._pin.value()
        self._edges = self._taken = 0
        self.last_edge = ticks_ms()
        self._pin.irq(self._edge, Pin.IRQ_RISING | Pin.IRQ_FALLING)

    def _edge(self, pin: Pin) -> None:
        now = ticks_ms()
        # After days without an edge the ticks have wrapped and the difference may be negative.
        if pin.value() != self._level and not 0 <= ticks_diff(now, self.last_edge) < self._debounce:
            self._level ^= 1
            self.last_edge = now
            self._edges = (self._edges + 1) & 0xFFFFFF

    def take(self) -> int:
        """Edges since the last call. Only the handler writes `_edges`, so none is lost to a race."""
        edges = self._edges
        new = (edges - self._taken) & 0xFFFFFF
        self._taken = edges
        return new
