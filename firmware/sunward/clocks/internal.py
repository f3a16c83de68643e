"""The chip's own clock. It has no battery, so it needs setting after every power cut."""

from time import ticks_add, ticks_diff, ticks_ms

from machine import RTC

from sunward.civil import from_unix, to_unix

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Config

_FIRST_REAL_YEAR = 2025  # an RP2040 wakes up in 2021, which looks plausible, and an ESP32 in 2000


class Clock:
    PPM = 50.0

    def __init__(self, config: "Config", port: "Any") -> None:
        self._rtc, self._port = RTC(), port
        # Judged once: left unset for years, it would count its way into plausible dates.
        self._is_set = self._fields()[0] >= _FIRST_REAL_YEAR
        self._t, self._ticks = 0, ticks_ms()  # the last time that was read or written, and when

    def _fields(self) -> "Any":
        return self._rtc.datetime()

    def read(self) -> int:
        if not self._is_set:
            raise ValueError("the chip's clock has not been set since power-up")
        if self._port.clock_has_paused:
            seconds = ticks_diff(ticks_ms(), self._ticks) // 1000
            self._t, self._ticks = self._t + seconds, ticks_add(self._ticks, 1000 * seconds)
        else:
            year, month, day, _, hour, minute, second, _ = self._fields()
            self._t, self._ticks = to_unix(year, month, day, hour, minute, second), ticks_ms()
        return self._t

    def write(self, t: int) -> None:
        if not self._port.clock_has_paused:
            year, month, day, hour, minute, second = from_unix(t)
            self._rtc.datetime((year, month, day, (t // 86400 + 3) % 7, hour, minute, second, 0))
        self._t, self._ticks, self._is_set = t, ticks_ms(), True
