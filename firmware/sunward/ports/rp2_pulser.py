"""RP2: step pulses from PIO."""

import rp2
from machine import Pin

_OVERHEAD_US = 10  # cycles of the program in each period, beside its delay loop
_PUSH = 0x8000  # push(noblock); like the next, it also sets the step pin low
_PULL = 0x8080  # pull(noblock)


# A word is (pulses - 1) in the low 12 bits and the delay above them. The count in ISR goes up in the very
# cycle that the pin rises, so it is exact wherever the machine is stopped.
# mypy: disable-error-code="name-defined, untyped-decorator, func-returns-value"
# ruff: noqa: F821
@rp2.asm_pio(sideset_init=rp2.PIO.OUT_LOW, out_shiftdir=rp2.PIO.SHIFT_RIGHT)
def _bursts() -> None:
    pull(block).side(0)
    out(x, 12).side(0)
    label("pulse")
    mov(y, invert(isr)).side(0)
    jmp(y_dec, "counted").side(0)
    label("counted")
    mov(isr, invert(y)).side(1).delay(4)
    mov(y, osr).side(0)
    label("delay")
    jmp(y_dec, "delay").side(0)
    jmp(x_dec, "pulse").side(0)
    push(block).side(0)


class Pulser:
    DEPTH = 3
    MOST = 4096
    EXACT = True

    def __init__(self, index: int, pin: int) -> None:
        self._machine = rp2.StateMachine(index, _bursts, freq=1000000, sideset_base=Pin(pin))
        self.abort()  # a soft reset leaves the FIFOs as they were

    def send(self, count: int, period_us: int) -> None:
        self._machine.put((period_us - _OVERHEAD_US) << 12 | (count - 1))

    def finished(self) -> int:
        return self._machine.get() if self._machine.rx_fifo() else 0

    def freeze(self) -> None:
        self._machine.active(0)

    def abort(self) -> int:
        machine = self._machine
        machine.active(0)
        made = 0
        while machine.rx_fifo():
            made += machine.get()
        machine.exec(_PUSH)
        made += machine.get()
        while machine.tx_fifo():
            machine.exec(_PULL)
        machine.restart()
        machine.active(1)
        return made
