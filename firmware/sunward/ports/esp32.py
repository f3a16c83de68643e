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
    DEPTH = 1  # write_pulses blocks while a burst is going out
    MOST = 512
    EXACT = False  # RMT cannot say how far it got

    def __init__(self, index: int, pin: int) -> None:
        self._index, self._pin = index, pin
        self._count = self._period = self._began = 0
        self._open()

    def _open(self) -> None:
        # 1.24 has only clock_div, and later releases still take it. 80 gives microseconds.
        self._rmt = RMT(self._index, pin=Pin(self._pin), clock_div=80)

    def send(self, count: int, period_us: int) -> None:
        self._rmt.write_pulses([_HIGH_US, period_us - _HIGH_US] * count, True)
        self._count, self._period, self._began = count, period_us, ticks_us()

    def finished(self) -> int:
        if not self._count or not self._rmt.wait_done():
            return 0
        count, self._count = self._count, 0
        return count

    def abort(self) -> int:
        if not self._count:
            return 0
        Pin(self._pin, Pin.OUT, value=0)  # takes the pin from RMT at once
        made = min(self._count, ticks_diff(ticks_us(), self._began) // self._period + 1)
        self._count = 0
        self._rmt.deinit()
        self._open()
        return made
