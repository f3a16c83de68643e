"""ESP32: step pulses from RMT."""

from time import ticks_diff, ticks_us

from esp32 import RMT
from machine import Pin

_HIGH_US = 5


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
