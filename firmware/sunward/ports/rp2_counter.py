"""RP2: edges counted by PIO, which neither a collection nor a flash write holds up."""

from time import sleep_us

import rp2
from machine import Pin

from sunward.ports.rp2 import spare_machine

_CYCLES = 16  # for which a level must hold
_SLOWEST_HZ = 2500  # an RP2350 cannot divide its clock down much further
_IN_X = 0x402E  # in_(x, 14), which pushes by itself


# X goes down by one for each level that holds for eight looks.
# mypy: disable-error-code="name-defined, untyped-decorator, func-returns-value, call-overload"
# ruff: noqa: F821
@rp2.asm_pio(autopush=True, push_thresh=14)
def _debounced() -> None:
    label("low")
    wait(1, pin, 0)
    set(y, 7)
    label("rising")
    jmp(pin, "still_high")
    jmp("low")
    label("still_high")
    jmp(y_dec, "rising")
    jmp(x_dec, "high")
    label("high")
    wait(0, pin, 0)
    set(y, 7)
    label("falling")
    jmp(pin, "high")
    jmp(y_dec, "falling")
    jmp(x_dec, "low")


class _Edges:
    def __init__(self, gpio: int, steady_us: int) -> None:
        source = Pin(gpio, Pin.IN, Pin.PULL_UP)
        freq = max(_SLOWEST_HZ, _CYCLES * 1000000 // steady_us)
        self._machine = rp2.StateMachine(
            spare_machine(gpio), _debounced, freq=freq, in_base=source, jmp_pin=source
        )
        self._zero = 0
        self._zero = self.value()
        self._machine.active(1)
        sleep_us(200 + 2 * _CYCLES * 1000000 // freq)  # a pin that starts high is counted once

    def value(self) -> int:
        """It wraps at 2**14, and is odd while the pin is high."""
        self._machine.exec(_IN_X)
        return (-self._machine.get() - self._zero) & 0x3FFF


def edges(gpio: int, debounce_ms: int) -> _Edges:
    return _Edges(gpio, 500 * debounce_ms or 50)


class Presses:
    """Counts the times that a contact has been at `level` for 6 ms."""

    def __init__(self, gpio: int, level: int) -> None:
        self._edges, self._level = _Edges(gpio, 6400), level

    def value(self) -> int:
        return (self._edges.value() + self._level & 0x3FFF) >> 1
