"""A hobby servo. A count is one microsecond of pulse from the middle of its range."""

from time import ticks_diff, ticks_ms

from machine import PWM, Pin

from sunward.drives.base import AT_REST, BaseDrive

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Config

_FRAME_MS = 20
_SETTLE_MS = 100
_FULL_SWEEP_MS = 1000


class Drive(BaseDrive):
    absolute = True

    def __init__(self, config: "Config", port: "Any", index: int) -> None:
        self._low, self._high = config["pulse_min"], config["pulse_max"]
        self.per_degree = (self._high - self._low) * config["gear_ratio"] / config["travel"]
        self._center, self.speed = config["center"], config["speed"]
        self._sign = -1 if config["invert"] else 1
        self._per_second = max(1, round(config["speed"] * self.per_degree))
        self._hold = config["hold"]
        self._pwm = PWM(Pin(config["pin"]), freq=1000 // _FRAME_MS, duty_u16=0)
        self._from = self._target = self._elapsed = self._settle = 0
        self._stepped = ticks_ms()
        self._was_cut = False

    def counts(self, angle: float) -> int:
        return round((angle - self._center) * self.per_degree)

    def angle(self, counts: int) -> float:
        return float(counts / self.per_degree + self._center)

    def move(self, target: int, slow: bool) -> None:
        # With no way to go, this is a first pulse: the servo may be anywhere, and goes at its own speed.
        self._settle = _FULL_SWEEP_MS if target == self.position else _SETTLE_MS
        self.miscounted = self._was_cut = False
        self._from, self._target = self.position, target
        self._stepped, self._elapsed = ticks_ms(), 0
        self._pulse()

    def service(self) -> int:
        if self._was_cut:
            self.move(self._target, False)
        now = ticks_ms()
        since = ticks_diff(now, self._stepped)
        if self.position == self._target:
            if since < self._settle:
                return self._settle - since
            self._settle = 0
            if not self._hold:
                self.release()
            return AT_REST
        if since < _FRAME_MS:
            return _FRAME_MS - since
        # One frame's worth, however late the pass is, so the speed limit holds.
        self._stepped = now
        self._elapsed += _FRAME_MS
        reach = self._elapsed * self._per_second // 1000
        self.position = max(self._from - reach, min(self._from + reach, self._target))
        self._pulse()
        return self._settle if self.position == self._target else _FRAME_MS

    def _pulse(self) -> None:
        width = (self._low + self._high) // 2 + self._sign * self.position
        self._pwm.duty_ns(1000 * max(self._low, min(self._high, width)))

    def halt(self) -> None:
        if self._settle == _FULL_SWEEP_MS:
            self.release()  # the only way to stop a servo that is still on its way
            self.miscounted = True
        self._target, self._settle, self._was_cut = self.position, 0, False

    def cut(self) -> None:
        """Any other move goes a frame at a time, and so has stopped with the loop."""
        if self._settle == _FULL_SWEEP_MS:
            self._was_cut = True
            self.release()

    def stop(self) -> None:
        self._target = self.position

    def release(self) -> None:
        self._pwm.duty_ns(0)
