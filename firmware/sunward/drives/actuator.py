"""A linear actuator: a DC motor with end switches inside it, on a triangular linkage.

Count 0 is fully retracted.
"""

from sunward.drives.base import NO_PULSES, AxisFault
from sunward.drives.bridge import Bridge
from sunward.drives.counted import CountedDrive
from sunward.drives.linkage import Triangle
from sunward.drives.travel import Pulses, Timed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Config, Homing, Legs


class Drive(CountedDrive):
    finds_home = True

    def __init__(self, config: "Config", port: "Any", index: int) -> None:
        bridge = Bridge(config, config["extend_pin"], config["retract_pin"])
        pin, speed = config["pulse_pin"], config["speed_mm_s"]
        travel = (
            Timed(speed)
            if pin is None
            else Pulses(speed, config["pulses_per_mm"], pin, config["debounce_ms"])
        )
        super().__init__(bridge, travel)
        linkage = self._linkage = Triangle(config)
        self._stroke = round(config["stroke_mm"] * travel.per_unit)
        self.per_degree = self._stroke / (linkage.corner(self._stroke / travel.per_unit) - linkage.corner(0))
        self.speed = speed * travel.per_unit / self.per_degree * bridge.duty / 100  # with its rests

    def angle(self, counts: int) -> float:
        return self._linkage.angle(counts / self._travel.per_unit)

    def counts(self, angle: float) -> int:
        return round(self._linkage.travel(angle) * self._travel.per_unit)

    def find_home(self, axis: "Homing") -> "Legs":
        """Retract until the end switch inside stops the motor."""
        beyond, sensed, per_mm = self._stroke * 5 // 4, self._travel.sensed, self._travel.per_unit
        axis.known = axis.known and sensed  # a timed count runs on after the rod has stopped
        yield axis.count - beyond, False
        if sensed:
            # A jam looks just like the end. The end can be left, and is found in the same place again.
            for _ in range(3):
                if not self.stalled:
                    raise AxisFault("pulses went on past the stroke: check pulses_per_mm")
                end = self.position
                yield axis.count + round(6 * per_mm) + 4 + 2 * self._coast, False
                if self.stalled:
                    raise AxisFault(NO_PULSES)
                yield axis.count - beyond, False
                if self.stalled and abs(self.position - end) <= 2 + per_mm:
                    break
            else:
                raise AxisFault("the retracted end is not where it was a moment ago")
            if axis.estimated and axis.count > self._stroke // 10:
                raise AxisFault("stops short of the retracted end: something is in the way")
        else:
            axis.estimated = False  # running into the end for a time says nothing about drift
        axis.rezero(0)
