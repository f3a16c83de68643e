"""RP2040: which bus a pin belongs to, and step pulses from PIO."""

import rp2
from machine import I2C, UART, Pin

_OVERHEAD_US = 10  # cycles of the program in each period, beside its delay loop
_PUSH = 0x8000  # push(noblock); like the next, it also sets the step pin low
_PULL = 0x8080  # pull(noblock)


def i2c(sda: int, scl: int) -> I2C:
    return I2C(sda >> 1 & 1, sda=Pin(sda), scl=Pin(scl), freq=100000, timeout=5000)


def uart(rx: int, tx: int, baud: int) -> UART:
    return UART((rx + 4) >> 3 & 1, baud, rx=Pin(rx), tx=Pin(tx), rxbuf=512)


def reset_cause() -> str:
    from machine import WDT_RESET, reset_cause

    # machine.reset() works through the watchdog on this chip, so the two cannot be told apart.
    return "watchdog or reset" if reset_cause() == WDT_RESET else "power on"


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
        # PIO0: the Pico W's radio takes a machine on PIO1.
        self._machine = rp2.StateMachine(index, _bursts, freq=1000000, sideset_base=Pin(pin))
        self.abort()  # a soft reset leaves the FIFOs as they were

    def send(self, count: int, period_us: int) -> None:
        self._machine.put((period_us - _OVERHEAD_US) << 12 | (count - 1))

    def finished(self) -> int:
        return self._machine.get() if self._machine.rx_fifo() else 0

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
