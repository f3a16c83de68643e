"""Counts a pair of Hall sensors in quadrature."""

from time import ticks_ms

from machine import Pin

from sunward.ports import own


class QuadratureCounter:
    """Four edges a cycle, upwards when A leads B."""

    def __init__(self, pin_a: int, pin_b: int) -> None:
        pins = Pin(pin_a, Pin.IN, Pin.PULL_UP), Pin(pin_b, Pin.IN, Pin.PULL_UP)
        self._source = own("_quadrature").decoder(pin_a, *pins)
        self._taken = self._source.value()
        self.last_edge = ticks_ms()  # as of the last `take`

    def take(self) -> int:
        """Edges since the last call, with their sign. There must be fewer than 8,192."""
        count: int = self._source.value()
        new: int = ((count - self._taken + 0x2000) & 0x3FFF) - 0x2000
        if new:
            self._taken, self.last_edge = count, ticks_ms()
        return new
