"""A linear actuator: one side of a triangle, with end switches inside it. Travel is in millimetres."""

from math import acos, cos, degrees, inf, radians, sqrt

from sunward_sim.rig.dc_motor import DcMotor, Gearing
from sunward_sim.rig.shaft import Build
from sunward_sim.timeline import SECOND


class Actuator(DcMotor):
    CUTS_OUT, STRAIGHT = True, 3 * SECOND

    def __init__(self, build: Build) -> None:
        config = build.config
        self._base, self._arm, self._shortest = config["base_mm"], config["arm_mm"], config["retracted_mm"]
        self._sign, self._retracted_angle = -1 if config["invert"] else 1, config["retracted_angle"]
        self._corner_retracted = self._corner(0)
        ends, stops = (0, config["stroke_mm"]), (-inf, inf)  # its own switches come before any hard stop
        speed, pulses = config["speed_mm_s"], config["pulses_per_mm"]
        super().__init__(build, Gearing(self._angle_at, self.extension_at, ends, stops, speed, pulses))

    def _corner(self, extension: float) -> float:
        """The triangle's angle at the axis, by the law of cosines."""
        base, arm, length = self._base, self._arm, self._shortest + extension
        return degrees(acos((base**2 + arm**2 - length**2) / (2 * base * arm)))

    def _angle_at(self, extension: float) -> float:
        return float(self._retracted_angle + self._sign * (self._corner(extension) - self._corner_retracted))

    def extension_at(self, angle: float) -> float:
        corner = radians(self._corner_retracted + self._sign * (angle - self._retracted_angle))
        base, arm = self._base, self._arm
        return float(sqrt(base**2 + arm**2 - 2 * base * arm * cos(corner)) - self._shortest)
