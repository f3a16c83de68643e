"""A linear actuator: a DC motor with end switches inside it, on a triangular linkage.

Count 0 is fully retracted.
"""

from sunward.drives.base import AxisFault
from sunward.drives.counted import CountedDrive
from sunward.drives.linkage import Triangle

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Config, Homing, Legs


class Drive(CountedDrive):
    self_locking = True

    def __init__(self, config: "Config", port: "Any", index: int) -> None:
        speed = config["speed_mm_s"]
        super().__init__(config, config["extend_pin"], config["retract_pin"], speed, config["pulses_per_mm"])
        travel, bridge = self.travel, self.bridge
        self.finds_home = config["home_switch"] is None
        self.sense = -1 if config["invert"] else 1
        linkage = self._linkage = Triangle(config)
        self._stroke = round(config["stroke_mm"] * travel.per_unit)
        self.per_degree = self._stroke / (linkage.corner(self._stroke / travel.per_unit) - linkage.corner(0))
        if not self.finds_home:  # the search for a switch must span the counts between the two
            ends = config["home_angle"], config["limit_angle"]
            self.per_degree = abs((self.counts(ends[0]) - self.counts(ends[1])) / (ends[0] - ends[1]))
        self.speed = speed * travel.per_unit / self.per_degree * bridge.duty / 100  # with its rests

    def angle(self, counts: int) -> float:
        return self._linkage.angle(counts / self.travel.per_unit)

    def counts(self, angle: float) -> int:
        return round(self._linkage.travel(angle) * self.travel.per_unit)

    def find_home(self, axis: "Homing") -> "Legs":
        """Retract until the end switch inside stops the motor."""
        beyond, sensed, per_mm = self._stroke * 5 // 4, self.travel.sensed, self.travel.per_unit
        axis.known = axis.known and sensed  # a timed count runs on after the rod has stopped
        yield axis.count - beyond, False
        if sensed:
            # A jam looks just like the end. The end can be left, and is found in the same place again.
            for _ in range(3):
                if not self.stalled:
                    raise AxisFault("pulses went on past the stroke: check pulses_per_mm")
                end = self.position
                yield axis.count + round(6 * per_mm) + 4 + 2 * self.coast, False
                if self.stalled:
                    raise AxisFault(*self.stall_fault())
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
