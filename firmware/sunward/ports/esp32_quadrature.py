"""ESP32: quadrature decoded by PCNT where the chip and MicroPython have it, and otherwise by interrupts."""

from machine import Pin

from sunward.ports.esp32 import pulse_counter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class _Interrupts:
    """More than two edges within one collection or flash write lose a cycle."""

    def __init__(self, a: Pin, b: Pin) -> None:
        self._a, self._b = a, b
        self._edges, self._way = self._phase(), 1
        for pin in (a, b):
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
        self._edges = (self._edges + step) & 0x3FFF

    def value(self) -> int:
        return self._edges


def decoder(gpio: int, a: Pin, b: Pin) -> "Any":
    """Its `value()` wraps at 2**14."""
    unit = pulse_counter(gpio)
    if unit is None:
        return _Interrupts(a, b)
    up, down = unit.INCREMENT, unit.DECREMENT
    unit.init(channel=0, pin=a, rising=down, falling=up, mode_pin=b, mode_low=unit.REVERSE)
    unit.init(channel=1, pin=b, rising=up, falling=down, mode_pin=a, mode_low=unit.REVERSE)
    unit.start()
    return unit
