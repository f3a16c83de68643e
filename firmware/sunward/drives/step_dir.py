"""A stepper behind a STEP/DIR driver such as the A4988 or DRV8825. The chip's hardware makes the pulses."""

from math import sqrt
from time import ticks_add, ticks_diff, ticks_us

from machine import Pin

from sunward.drives.base import AT_REST, BaseDrive, steps_per_degree

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Config, Pulser

_SLOWEST = 32  # steps a second: RMT cannot time a longer gap
_UNRAMPED_SECONDS = 2  # a move that the start speed covers in this time gains little from a ramp
_STALL_US = 5000  # a gap in the pulses after which the motor has to get up to speed again
_SEARCH_DEGREES = 2.5  # all that may be queued in a search, so that a hang ends short of the hard stop


class Drive(BaseDrive):
    def __init__(self, config: "Config", port: "Any", index: int) -> None:
        self.per_degree, self.speed = steps_per_degree(config), config["speed"]
        self._fastest = config["speed"] * self.per_degree
        self._start = max(_SLOWEST, min(self._fastest, config["start_speed"] * self.per_degree))
        self._acceleration = config["acceleration"] * self.per_degree
        # The ramp is a staircase, and no stair may be higher than the motor can start from rest.
        self._stair_seconds = max(0.01, min(0.1, self._start / self._acceleration))
        self._invert, self._hold = config["invert"], config["hold"]
        self._off = int(config["enable_active_low"])
        pin = config["enable_pin"]
        self._enable = None if pin is None else Pin(pin, Pin.OUT, value=self._off ^ self._hold)
        self._direction = Pin(config["dir_pin"], Pin.OUT, value=0)
        self._pulser: Pulser = port.Pulser(index, config["step_pin"])
        self._out: list[tuple[int, int]] = []  # (period, duration) in microseconds, oldest burst first
        self._way = 1
        self._unsent = self._sent = self._most = 0
        self._ends = ticks_us()
        self._top = self._start
        self._frozen = False

    def move(self, target: int, slow: bool) -> None:
        forward = target > self.position
        self._way = 1 if forward else -1
        self._unsent, self._sent = abs(target - self.position), 0
        self._top = self._start if slow or self._unsent < self._start * _UNRAMPED_SECONDS else self._fastest
        self._most = self._pulser.MOST
        if slow and not self._pulser.EXACT:  # a gentle stop waits for the burst to end
            self._most = min(self._most, int(self._start / 10))
        if self.searching:
            share = _SEARCH_DEGREES * self.per_degree / self._pulser.DEPTH
            self._most = min(self._most, int(max(share, 0.03 * self._top)) or 1)  # 30 ms outlasts any pass
        self.miscounted = False
        self._direction.value(forward != self._invert)
        if self._enable:
            self._enable.value(self._off ^ 1)

    def service(self) -> int:
        out, pulser = self._out, self._pulser
        if self._frozen:
            self._frozen = False
            if pulser.EXACT:
                self._take_back()
                self._sent = 0
        while out:
            made = pulser.finished()
            if not made:
                break
            self.position += self._way * made
            out.pop(0)
            if out:
                self._ends = ticks_add(self._ends, out[0][1])
        if not out and not self._unsent:
            if not self._hold:
                self.release()
            return AT_REST
        now = ticks_us()
        if self._unsent and len(out) < pulser.DEPTH:
            if not out and ticks_diff(now, self._ends) > _STALL_US:
                self._sent = 0
            count, speed = self._next_burst()
            period = int(1000000 / speed)
            pulser.send(count, period)
            self._unsent -= count
            self._sent += count
            if not out:
                self._ends = ticks_add(now, count * period)
            out.append((period, count * period))
            if self._unsent and len(out) < pulser.DEPTH:
                return 0  # one burst a pass keeps the pass short
        return max(0, ticks_diff(self._ends, now)) // 1000 + 1

    def _next_burst(self) -> "tuple[int, float]":
        start, top, left, most = self._start, self._top, self._unsent, self._most
        # A burst that cannot be aborted must end soon: a gentle stop waits for it, and so does a soft reset,
        # which panics an ESP32 past 300 ms.
        seconds = 2 if self._pulser.EXACT else 0.25
        if top <= start:
            return min(left, most, int(start * seconds)), start
        ramp = self._ramp_steps(top)
        if self._sent >= ramp and left > ramp + top * self._stair_seconds:
            return min(left - ramp, most, int(top * seconds)), top
        speed = min(top, sqrt(start * start + 2 * self._acceleration * min(self._sent, left)))
        mean = max(start, speed - self._acceleration * self._stair_seconds / 2)
        count = min(left, most, int(mean * self._stair_seconds) + 1)
        return count, min(speed, sqrt(start * start + 2 * self._acceleration * (left - count)))

    def _ramp_steps(self, speed: float) -> int:
        return max(0, int((speed * speed - self._start * self._start) / (2 * self._acceleration)))

    def stop(self) -> None:
        if not self._out:
            self._unsent = 0
            return
        speed = 1000000 / self._out[0][0]
        if self._pulser.EXACT:
            self._take_back()
        self._top = speed
        self._sent = self._ramp_steps(speed)
        self._unsent = min(self._unsent, self._sent)

    def _take_back(self) -> None:
        """Stop the pulses, and count those that were queued as unsent."""
        self._unsent += sum(duration // period for period, duration in self._out)
        self._unsent -= self._abort()

    def live(self) -> int:
        """With the pulses that are out by now, going by the time."""
        made, left = 0, ticks_diff(self._ends, ticks_us())
        for number, (period, duration) in enumerate(self._out):
            left += duration if number else 0
            made += max(0, min(duration, duration - left)) // period
        return self.position + self._way * made

    def cut(self) -> None:
        if self._out:
            self._frozen = True
            self._pulser.freeze()

    def halt(self) -> None:
        if self._out:
            self._abort()
            self.miscounted = not self._pulser.EXACT
        self._unsent = 0

    def _abort(self) -> int:
        made = self._pulser.abort()
        self.position += self._way * made
        del self._out[:]
        return made

    def release(self) -> None:
        if self._enable:
            self._enable.value(self._off)
