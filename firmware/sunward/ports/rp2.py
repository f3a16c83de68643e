"""RP2040 and RP2350: which bus a pin belongs to, dozing, and a heartbeat and step pulses from PIO."""

import rp2
from machine import I2C, RTC, UART, Pin, lightsleep

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_OVERHEAD_US = 10  # cycles of the program in each period, beside its delay loop
_PUSH = 0x8000  # push(noblock); like the next, it also sets the step pin low
_PULL = 0x8080  # pull(noblock)
# State machines 0 and 1 make steps, and a Pico W's radio may take 4 at any time.
_HEARTBEAT_MACHINE = 2
_SPARE_MACHINES = (5, 6, 7, 3)

_counted_pins: "list[int]" = []
clock_has_paused = False  # the chip's own clock stands still in a doze, though the ticks go on


def i2c(sda: int, scl: int) -> I2C:
    return I2C(sda >> 1 & 1, sda=Pin(sda), scl=Pin(scl), freq=100000, timeout=5000)


def uart(rx: int, tx: int, baud: int) -> UART:
    return UART((rx + 4) >> 3 & 1, baud, rx=Pin(rx), tx=Pin(tx), rxbuf=512)


def reset_cause() -> str:
    from machine import WDT_RESET, reset_cause

    # machine.reset() works through the watchdog on this chip, so the two cannot be told apart.
    return "watchdog or reset" if reset_cause() == WDT_RESET else "power on"


def doze(ms: int) -> None:
    global clock_has_paused
    if not clock_has_paused:
        clock_has_paused = True
        RTC().datetime((2021, 1, 1, 4, 0, 0, 0, 0))  # as at power-up, so that no soft reset believes it
    lightsleep(ms)


def spare_machine(gpio: int) -> int:
    """One each for two axes, the anemometer and the emergency stop."""
    if gpio not in _counted_pins:
        _counted_pins.append(gpio)
    return _SPARE_MACHINES[_counted_pins.index(gpio)]


# 994 cycles to each interrupt.
# mypy: disable-error-code="name-defined, untyped-decorator, func-returns-value, call-overload"
# ruff: noqa: F821
@rp2.asm_pio()
def _countdown() -> None:
    set(y, 31)
    label("beat")
    jmp(y_dec, "beat").delay(30)
    irq(rel(0))


def heartbeat(missed: "Callable[[object], None]") -> "Callable[[], None]":
    """Calls `missed` unless what it returns is called every 0.4 s.

    It takes PIO to get a hard interrupt in 1.24, and only that breaks into a hang in C code.
    """
    machine = rp2.StateMachine(_HEARTBEAT_MACHINE, _countdown, freq=2500)
    machine.irq(missed, hard=True)
    machine.active(1)
    return machine.restart


# A word is (pulses - 1) in the low 12 bits and the delay above them. The count in ISR goes up in the very
# cycle that the pin rises, so it is exact wherever the machine is stopped.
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
