"""RP2040 and RP2350: which bus a pin belongs to, dozing, and a heartbeat from PIO."""

import rp2
from machine import I2C, RTC, UART, Pin, lightsleep

from sunward.ports import own

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# State machines 0 and 1 make steps, and a Pico W's radio may take 4 at any time.
_HEARTBEAT_MACHINE = 2
_SPARE_MACHINES = (5, 6, 7, 3)

HARD_INTERRUPTS = True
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


def Pulser(index: int, pin: int) -> "Any":
    """Its code is loaded only for a stepper."""
    return own("_pulser").Pulser(index, pin)
