"""The ESP32, S3 and C3: their buses, a heartbeat from a timer, and step pulses from RMT."""

from time import ticks_diff, ticks_us

import esp32
import machine
from esp32 import RMT
from machine import UART, Pin, SoftI2C

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_HIGH_US = 5
_TICK_MS, _MOST_TICKS = 50, 8

_counted_pins: "list[int]" = []
clock_has_paused = False  # the chip's own clock runs on in a doze
doze = machine.lightsleep


def i2c(sda: int, scl: int) -> SoftI2C:
    """Not the controller: on a held bus its driver waits for a second, whatever `timeout` says."""
    pins = [Pin(pin, Pin.IN, Pin.PULL_UP) for pin in (scl, sda)]
    return SoftI2C(pins[0], pins[1], freq=100000, timeout=1000)


def uart(rx: int, tx: int, baud: int) -> UART:
    return UART(1, baud, rx=rx, tx=tx, rxbuf=512)


def reset_cause() -> str:
    causes = {machine.PWRON_RESET: "power on", machine.WDT_RESET: "watchdog"}
    return causes.get(machine.reset_cause(), "reset")


def pulse_counter(gpio: int) -> "Any":
    """A PCNT unit whose count wraps at 2**14. None on a C3, and before MicroPython 1.26."""
    unit = getattr(esp32, "PCNT", None)
    if gpio not in _counted_pins:
        _counted_pins.append(gpio)
    return unit and unit(_counted_pins.index(gpio), min=-0x4000, max=0x4000, filter=1023)


def heartbeat(missed: "Callable[[object], None]") -> "Callable[[], None]":
    """Calls `missed` unless what it returns is called every 0.35 s. It runs only between two bytecodes."""
    ticks = 0

    def tick(timer: object) -> None:
        nonlocal ticks
        ticks += 1
        if ticks >= _MOST_TICKS:
            missed(timer)

    def beat() -> None:
        nonlocal ticks
        ticks = 0

    machine.Timer(0, period=_TICK_MS, callback=tick)
    return beat


class Pulser:
    """RMT cannot be stopped: 1.28's `deinit` waits out a burst with interrupts off, and panics after 300 ms.

    So `abort` takes the pin away and lets the burst run out unheard, and the next burst waits for that.
    """

    DEPTH = 1  # write_pulses blocks while a burst is going out
    MOST = 256  # each takes 8 bytes of one piece of the heap
    EXACT = False  # RMT cannot say how far it got

    def __init__(self, index: int, pin: int) -> None:
        self._index, self._pin = index, pin
        self._count = self._period = 0
        self._durations: list[int] = []
        self._began = ticks_us()
        if index:
            RMT.bitstream_channel(None)  # 1.24 keeps the last channel for that, and a C3 has only two
        self._open()

    def _open(self) -> None:
        # 1.24 has only clock_div, and later releases still take it. 80 gives microseconds.
        self._rmt = RMT(self._index, pin=Pin(self._pin), clock_div=80)
        self._has_pin = True

    def send(self, count: int, period_us: int) -> None:
        if period_us != self._period or 2 * count != len(self._durations):  # a cruise allocates nothing
            self._durations = []  # the old list can then be collected to make room
            self._durations = [_HIGH_US, period_us - _HIGH_US] * count
        self._count, self._period = count, period_us
        self._start()

    def _start(self) -> None:
        if not self._has_pin:
            if not self._rmt.wait_done():
                return
            self._rmt.deinit()
            self._open()
        self._rmt.write_pulses(self._durations, True)
        self._began = ticks_us()

    def finished(self) -> int:
        if self._count and not self._has_pin:
            self._start()
        elif self._count and self._rmt.wait_done():
            count, self._count = self._count, 0
            return count
        return 0

    def freeze(self) -> None:
        """Nothing is queued, and a burst is over before a heartbeat is missed."""

    def abort(self) -> int:
        count, self._count = self._count, 0
        if not (count and self._has_pin):
            return 0
        Pin(self._pin, Pin.OUT, value=0)
        self._has_pin = False
        return min(count, ticks_diff(ticks_us(), self._began) // self._period + 1)
