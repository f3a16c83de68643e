"""ESP32: its buses, and step pulses from RMT."""

from time import ticks_diff, ticks_us

import machine
from esp32 import RMT
from machine import I2C, UART, Pin

_HIGH_US = 5


def i2c(sda: int, scl: int) -> I2C:
    return I2C(0, sda=Pin(sda), scl=Pin(scl), freq=100000, timeout=5000)


def uart(rx: int, tx: int, baud: int) -> UART:
    return UART(1, baud, rx=rx, tx=tx, rxbuf=512)


def reset_cause() -> str:
    causes = {machine.PWRON_RESET: "power on", machine.WDT_RESET: "watchdog"}
    return causes.get(machine.reset_cause(), "reset")


class Pulser:
    """RMT cannot be stopped: 1.28's `deinit` waits out a burst with interrupts off, and panics after 300 ms.

    So `abort` takes the pin away and lets the burst run out unheard, and the next burst waits for that.
    """

    DEPTH = 1  # write_pulses blocks while a burst is going out
    MOST = 512
    EXACT = False  # RMT cannot say how far it got

    def __init__(self, index: int, pin: int) -> None:
        self._index, self._pin = index, pin
        self._count = self._period = 0
        self._began = ticks_us()
        self._open()

    def _open(self) -> None:
        # 1.24 has only clock_div, and later releases still take it. 80 gives microseconds.
        self._rmt = RMT(self._index, pin=Pin(self._pin), clock_div=80)
        self._has_pin = True

    def send(self, count: int, period_us: int) -> None:
        self._count, self._period = count, period_us
        self._start()

    def _start(self) -> None:
        if not self._has_pin:
            if not self._rmt.wait_done():
                return
            self._rmt.deinit()
            self._open()
        self._rmt.write_pulses([_HIGH_US, self._period - _HIGH_US] * self._count, True)
        self._began = ticks_us()

    def finished(self) -> int:
        if self._count and not self._has_pin:
            self._start()
        elif self._count and self._rmt.wait_done():
            count, self._count = self._count, 0
            return count
        return 0

    def abort(self) -> int:
        count, self._count = self._count, 0
        if not (count and self._has_pin):
            return 0
        Pin(self._pin, Pin.OUT, value=0)
        self._has_pin = False
        return min(count, ticks_diff(ticks_us(), self._began) // self._period + 1)
