"""A linear actuator: a DC motor on an H-bridge or two relays, with end switches inside it.

It is one side of a triangle whose other two meet at the axis. A count is one edge of its reed or Hall
sensor, or, with no sensor, one millisecond of running. Count 0 is fully retracted.
"""

from math import acos, cos, degrees, radians, sqrt
from time import ticks_diff, ticks_ms

from machine import Pin

from sunward.axis import NO_PULSES, AxisFault
from sunward.drives.base import AT_REST, BaseDrive
from sunward.pulses import EdgeCounter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from sunward.axis import Axis
    from sunward.hints import Config, Ticks


class Drive(BaseDrive):
    finds_home = True
    accuracy = 3.0  # it coasts, and a count is a wider angle at the ends of the stroke

    def __init__(self, config: "Config", port: "Any", index: int) -> None:
        self._off = int(config["active_low"])
        self._extend = Pin(config["extend_pin"], Pin.OUT, value=self._off)
        self._retract = Pin(config["retract_pin"], Pin.OUT, value=self._off)
        pin, speed = config["pulse_pin"], config["speed_mm_s"]
        self._sensor = None if pin is None else EdgeCounter(pin, config["debounce_ms"])
        self._per_mm = 2 * config["pulses_per_mm"] if self._sensor else 1000 / speed
        self._count_ms = max(1, int(1000 / (speed * self._per_mm)))
        self._stall_ms = 500 + 4 * self._count_ms
        self._dead_ms = int(config["dead_time"] * 1000)
        self._duty = max(1, int(config["duty_cycle"] * 100))
        # Heat is in milliseconds of running times (100 - duty), so that cooling needs no division.
        self._most_heat = int(config["max_run"] * 1000) * (100 - self._duty)

        self._stroke = round(config["stroke_mm"] * self._per_mm)
        self._shortest = config["retracted_mm"]
        self._squares = config["base_mm"] ** 2 + config["arm_mm"] ** 2
        self._product = 2 * config["base_mm"] * config["arm_mm"]
        self._sign = -1 if config["invert"] else 1
        self._offset = config["retracted_angle"] - self._sign * self._corner(0)
        self.per_degree = self._stroke / (self._corner(self._stroke) - self._corner(0))
        self.speed = speed * self._per_mm / self.per_degree * self._duty / 100  # with its rests

        self._target: int | None = None
        self._running = False
        self._coasting = True  # a restart may have cut the motor a moment ago
        self._way = self._coast = self._cut_at = self._heat = 0
        self._switched = self._counted = ticks_ms()

    def _corner(self, counts: int) -> float:
        length = self._shortest + counts / self._per_mm
        return degrees(acos(max(-1, min(1, (self._squares - length * length) / self._product))))

    def angle(self, counts: int) -> float:
        return float(self._offset + self._sign * self._corner(counts))

    def counts(self, angle: float) -> int:
        length = sqrt(self._squares - self._product * cos(radians(angle - self._offset)))
        return round(float(length - self._shortest) * self._per_mm)

    def move(self, target: int, slow: bool) -> None:
        self._target = target
        self.stalled = False

    def service(self) -> int:
        now = ticks_ms()
        self._count(now)
        quiet = ticks_diff(now, self._switched)
        if self._sensor and 0 <= ticks_diff(now, self._sensor.last_edge) < quiet:
            quiet = ticks_diff(now, self._sensor.last_edge)
        if self._running and self._target is not None:
            left = (self._target - self.position) * self._way - self._coast
            self.stalled = bool(self._sensor) and quiet > self._stall_ms
            if left <= 0 or self.stalled:
                self._target = None
            elif self._heat <= self._most_heat or self.urgent:
                # Sensor edges may come sooner than the rated speed says.
                return min(250, left * self._count_ms * 2 // 3 + 1 if self._sensor else left)
            self._cut(now)
            quiet = 0
        if self._coasting:
            if 0 <= quiet < self._dead_ms:
                return self._dead_ms - quiet
            self._coasting = False
            if not self.stalled:
                self._coast = (self._coast + abs(self.position - self._cut_at) + 1) // 2 if self._way else 0
        return self._set_off(now)

    def _set_off(self, now: "Ticks") -> int:
        # The shortest run is one count and its coast. For half of that or less, staying put is nearer.
        if self._target is None or abs(self._target - self.position) <= (self._coast + 1) // 2:
            self._target = None
            return AT_REST
        excess = self._heat - self._most_heat // 8 * 7
        if excess > 0 and not self.urgent:
            return min(1000, excess // self._duty + 1)
        self._way = 1 if self._target > self.position else -1
        self._running, self._switched = True, now
        (self._extend if self._way > 0 else self._retract).value(self._off ^ 1)
        return self._count_ms

    def _count(self, now: "Ticks") -> None:
        elapsed = ticks_diff(now, self._counted)
        if self._sensor:
            edges = self._sensor.take()
            if self._running or self._coasting:
                self.position += self._way * edges
        elif self._running:
            self.position += self._way * elapsed
        self._counted = now
        if elapsed < 0:  # negative after days at rest, when the ticks have wrapped
            self._heat = 0
        elif self._running:
            self._heat += elapsed * (100 - self._duty)
        else:
            self._heat = max(0, self._heat - elapsed * self._duty)

    def _cut(self, now: "Ticks") -> None:
        self.release()
        self._running, self._coasting = False, True
        self._switched, self._cut_at = now, self.position

    def halt(self) -> None:
        self._target = None
        if self._running:
            now = ticks_ms()
            self._count(now)
            self._cut(now)

    def release(self) -> None:
        self._extend.value(self._off)
        self._retract.value(self._off)

    def find_home(self, axis: "Axis") -> "Iterator[tuple[int, bool]]":
        """Retract until the end switch inside stops the motor."""
        beyond = self._stroke * 5 // 4
        axis.known = axis.known and bool(self._sensor)  # a timed count runs on after the rod has stopped
        yield axis.count - beyond, False
        if self._sensor:
            # A jam looks just like the end. The end can be left, and is found in the same place again.
            for _ in range(3):
                if not self.stalled:
                    raise AxisFault("pulses went on past the stroke: check pulses_per_mm")
                end = self.position
                yield axis.count + round(6 * self._per_mm) + 4 + 2 * self._coast, False
                if self.stalled:
                    raise AxisFault(NO_PULSES)
                yield axis.count - beyond, False
                if self.stalled and abs(self.position - end) <= 2 + self._per_mm:
                    break
            else:
                raise AxisFault("the retracted end is not where it was a moment ago")
            if axis.estimated and axis.count > self._stroke // 10:
                raise AxisFault("stops short of the retracted end: something is in the way")
        else:
            axis.estimated = False  # running into the end for a time says nothing about drift
        axis.rezero(0)
