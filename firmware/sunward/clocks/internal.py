"""The chip's own clock. It has no battery, so it needs setting after every power cut."""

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
        self._rtc = RTC()
        # Judged once: left unset for years, it would count its way into plausible dates.
        self._is_set = self._fields()[0] >= _FIRST_REAL_YEAR

    def _fields(self) -> "Any":
        return self._rtc.datetime()

    def read(self) -> int:
        if not self._is_set:
            raise ValueError("the chip's clock has not been set since power-up")
        year, month, day, _, hour, minute, second, _ = self._fields()
        return to_unix(year, month, day, hour, minute, second)

    def write(self, t: int) -> None:
        year, month, day, hour, minute, second = from_unix(t)
        self._rtc.datetime((year, month, day, (t // 86400 + 3) % 7, hour, minute, second, 0))
        self._is_set = True
