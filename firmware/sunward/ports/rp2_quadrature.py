"""RP2: quadrature decoded by PIO."""

from time import sleep_us

import rp2
from machine import Pin

from sunward.ports.rp2 import spare_machine

_IN_X, _IN_Y = 0x402E, 0x404E  # 14 bits of each, which together push by themselves


# At each edge of A, X goes down if B differs from it, and otherwise Y does. Bounce and spikes cancel out.
# mypy: disable-error-code="name-defined, untyped-decorator, func-returns-value"
# ruff: noqa: F821
@rp2.asm_pio(autopush=True, push_thresh=28)
def _quadrature() -> None:
    label("low")
    wait(1, pin, 0)
    jmp(pin, "rose_late")
    jmp(x_dec, "high")
    jmp("high")
    label("rose_late")
    jmp(y_dec, "high")
    label("high")
    wait(0, pin, 0)
    jmp(pin, "fell_first")
    jmp(y_dec, "low")
    jmp("low")
    label("fell_first")
    jmp(x_dec, "low")


class _Decoder:
    def __init__(self, gpio: int, a: Pin, b: Pin) -> None:
        self._b = b
        self._machine = rp2.StateMachine(spare_machine(gpio), _quadrature, freq=1000000, in_base=a, jmp_pin=b)
        self._zero = 0
        self._zero = self._edges_of_a()
        self._machine.active(1)
        sleep_us(200)  # for a cable to charge: an A that starts high is counted once

    def _edges_of_a(self) -> int:
        """Odd while A is high."""
        machine = self._machine
        machine.exec(_IN_X)
        machine.exec(_IN_Y)
        both = machine.get()
        return (both - (both >> 14) - self._zero) & 0x1FFF

    def value(self) -> int:
        """It wraps at 2**14. B changes once between two edges of A, so its level gives the lowest bit."""
        edges = self._edges_of_a()
        return edges << 1 | (edges ^ self._b.value() ^ 1) & 1


decoder = _Decoder
