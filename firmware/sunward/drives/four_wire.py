"""A unipolar stepper with one pin a coil, such as the 28BYJ-48 on a ULN2003, in half steps."""

from time import ticks_add, ticks_diff, ticks_us

from machine import Pin

from sunward.drives.base import AT_REST, BaseDrive, steps_per_degree

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Config

_HALF_STEPS = b"\x01\x03\x02\x06\x04\x0c\x08\x09"  # one bit a coil
_SETTLE_US = 10000  # for the rotor to reach the energised coil, before the first step and after the last


class Drive(BaseDrive):
    def __init__(self, config: "Config", port: "Any", index: int) -> None:
        self.per_degree, self.speed = steps_per_degree(config), config["speed"]
        self._fast_us = int(1000000 / (config["speed"] * self.per_degree))
        self._sign = -1 if config["invert"] else 1
        self._hold = config["hold"]
        self._coils = [Pin(pin, Pin.OUT, value=0) for pin in config["pins"]]
        self._lit = self._target = self._period = 0
        self._due = ticks_us()

    def move(self, target: int, slow: bool) -> None:
        self._target = target
        self._period = self._fast_us * (4 if slow else 1)
        self._energise(_HALF_STEPS[self._sign * self.position & 7])
        self._due = ticks_add(ticks_us(), _SETTLE_US)

    def service(self) -> int:
        now = ticks_us()
        wait = ticks_diff(self._due, now)
        if wait <= 0:
            if self.position == self._target:
                if not self._hold:
                    self.release()
                return AT_REST
            self.position += 1 if self._target > self.position else -1
            self._energise(_HALF_STEPS[self._sign * self.position & 7])
            # Timed from now: catching up after a late pass would step faster than the motor can follow.
            wait = _SETTLE_US if self.position == self._target else self._period
            self._due = ticks_add(now, wait)
        return (wait + 999) // 1000

    def halt(self) -> None:
        self._target = self.position

    def release(self) -> None:
        self._energise(0)

    def _energise(self, pattern: int) -> None:
        changed, self._lit = pattern ^ self._lit, pattern
        for index in range(4):
            if changed >> index & 1:
                self._coils[index].value(pattern >> index & 1)
