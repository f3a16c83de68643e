"""A linear actuator on an H-bridge: it coasts, stops at its own end switches, and may have a reed sensor."""

from dataclasses import replace
from functools import partial
from math import acos, ceil, cos, degrees, floor, inf, radians, sqrt

from sunward_sim.rig.shaft import Build, Shaft
from sunward_sim.timeline import NEVER, SECOND

COAST = 60_000  # microseconds that it runs on for after the power goes
_BOUNCES = (300, 700)  # microseconds after an edge at which a chattering contact flips back, and on again


class Actuator(Shaft):
    def __init__(self, build: Build) -> None:
        config = self._config = build.config
        self._stroke = config["stroke_mm"]
        self._sign = -1 if config["invert"] else 1
        self._corner_retracted = self._corner(0)
        corner = radians(self._corner_retracted + self._sign * (build.start - config["retracted_angle"]))
        base, arm = config["base_mm"], config["arm_mm"]
        length = sqrt(base**2 + arm**2 - 2 * base * arm * cos(corner))
        self.extension: float = min(self._stroke, max(0, length - config["retracted_mm"]))
        # Its own end switches come before any hard stop.
        super().__init__(replace(build, start=self._angle_at(self.extension)), -inf, inf)

        self.bounce = False
        self.shoot_throughs = 0  # times that both sides of the bridge were on
        self.shortest_reversal = inf  # seconds from driving one way to driving the other
        self.run_seconds = 0.0
        self._speed = self._full_speed = config["speed_mm_s"] * build.gear / SECOND
        self._on_level = int(not config["active_low"])
        self._sides = {1: False, -1: False}
        self._driven = self._way = self._since = self._switched = self._plan = 0
        self._coasts_until = NEVER
        forward = -1 if build.reversed else 1
        self.wires.sinks[config["extend_pin"]] = partial(self._on_side, forward)
        self.wires.sinks[config["retract_pin"]] = partial(self._on_side, -forward)

        self._sensor_pin = config["pulse_pin"]
        if self._sensor_pin is not None:
            self._edges_per_mm = 2 * config["pulses_per_mm"] / build.gear
            self._sector = floor(self.extension * self._edges_per_mm + 0.5)
            self._level = self._sector & 1
            self.wires.sources[self._sensor_pin] = lambda: self._level

    def _corner(self, extension: float) -> float:
        """The triangle's angle at the axis, by the law of cosines."""
        base, arm = self._config["base_mm"], self._config["arm_mm"]
        length = self._config["retracted_mm"] + extension
        return degrees(acos((base**2 + arm**2 - length**2) / (2 * base * arm)))

    def _angle_at(self, extension: float) -> float:
        return float(
            self._config["retracted_angle"] + self._sign * (self._corner(extension) - self._corner_retracted)
        )

    def _on_side(self, side: int, level: int | None) -> None:
        self._sides[side] = level == self._on_level
        self.shoot_throughs += self._sides[1] and self._sides[-1]
        driven = self._sides[1] - self._sides[-1]
        if driven == self._driven:
            return
        self.catch_up()
        now = self.timeline.now
        if self._driven:
            self.run_seconds += (now - self._switched) / SECOND
        if driven and driven == -self._way:
            pause = 0 if self._driven else (now - self._switched) / SECOND
            self.shortest_reversal = min(self.shortest_reversal, pause)
        self._driven, self._switched = driven, now
        self._way, self._coasts_until = (driven, NEVER) if driven else (self._way, now + COAST)
        self._await_edge()

    def jam(self, jammed: bool) -> None:
        super().jam(jammed)
        self._await_edge()

    def set_supply(self, share: float) -> None:
        super().set_supply(share)
        self._speed = self._full_speed * share
        self._await_edge()

    def catch_up(self) -> None:
        began, self._since = self._since, self.timeline.now
        ended = min(self._since, self._coasts_until)
        if ended > began and self._way and not self.jammed:
            old = self.extension
            self.extension = min(self._stroke, max(0, old + self._way * self._speed * (ended - began)))
            if self.extension != old:
                ended = min(ended, began + ceil(abs(self.extension - old) / self._speed))
                self.turn(self._angle_at(self.extension) - self._motor, began, ended)

    def _await_edge(self) -> None:
        self._plan += 1  # an edge that was foreseen before this will not come
        if self._sensor_pin is None or self.jammed or not (self._way and self._speed):
            return
        place = (self._sector + self._way / 2) / self._edges_per_mm
        due = self.timeline.now + max(0, ceil((place - self.extension) * self._way / self._speed))
        if 0 < place < self._stroke and due <= self._coasts_until:
            self.timeline.at(due, partial(self._reach_edge, self._plan))

    def _reach_edge(self, plan: int) -> None:
        if plan == self._plan:
            self.catch_up()
            self._sector += self._way
            self._flip()
            if self.bounce:
                for delay in _BOUNCES:
                    self.timeline.at(self.timeline.now + delay, self._flip)
            self._await_edge()

    def _flip(self) -> None:
        self._level ^= 1
        self.wires.edge(self._sensor_pin, self._level)
