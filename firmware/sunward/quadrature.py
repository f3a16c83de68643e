"""Counts a pair of Hall sensors in quadrature, by pin interrupts."""

from time import ticks_ms

from machine import Pin


class QuadratureCounter:
    """Four edges a cycle, upwards when A leads B."""

    def __init__(self, pin_a: int, pin_b: int) -> None:
        self._a, self._b = Pin(pin_a, Pin.IN, Pin.PULL_UP), Pin(pin_b, Pin.IN, Pin.PULL_UP)
        self._edges = self._taken = self._phase()
        self._way = 1
        self.last_edge = ticks_ms()
        for pin in (self._a, self._b):
            pin.irq(self._edge, Pin.IRQ_RISING | Pin.IRQ_FALLING)

    def _phase(self) -> int:
        b = self._b.value()
        return b << 1 | self._a.value() ^ b

    def _edge(self, pin: Pin) -> None:
        step = (self._phase() - self._edges) & 3
        if step & 1:
            step = self._way = 2 - step
        else:
            step *= self._way  # two edges went by unseen, most likely the way that it was going
        if step:
            self._edges = (self._edges + step) & 0xFFFFFF
            self.last_edge = ticks_ms()

    def take(self) -> int:
        """Edges since the last call, with their sign."""
        edges = self._edges
        new = ((edges - self._taken + 0x800000) & 0xFFFFFF) - 0x800000
        self._taken = edges
        return new
