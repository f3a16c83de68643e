"""A linear actuator: a DC motor with end switches inside it, on a triangular linkage.

Count 0 is fully retracted.
"""

from sunward.drives.counted import CountedDrive
from sunward.drives.linkage import Triangle

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Config


class Drive(CountedDrive):
    self_locking = True

    def __init__(self, config: "Config", port: "Any", index: int) -> None:
        speed = config["speed_mm_s"]
        super().__init__(config, config["extend_pin"], config["retract_pin"], speed, config["pulses_per_mm"])
        travel, bridge = self.travel, self.bridge
        self.finds_home = config["home_switch"] is None
        self.sense = -1 if config["invert"] else 1
        linkage = self._linkage = Triangle(config)
        self.stroke = round(config["stroke_mm"] * travel.per_unit)
        self.per_degree = self.stroke / (linkage.corner(self.stroke / travel.per_unit) - linkage.corner(0))
        if not self.finds_home:  # the search for a switch must span the counts between the two
            ends = config["home_angle"], config["limit_angle"]
            self.per_degree = abs((self.counts(ends[0]) - self.counts(ends[1])) / (ends[0] - ends[1]))
        self.speed = speed * travel.per_unit / self.per_degree * bridge.duty / 100  # with its rests

    def angle(self, counts: int) -> float:
        return self._linkage.angle(counts / self.travel.per_unit)

    def counts(self, angle: float) -> int:
        return round(self._linkage.travel(angle) * self.travel.per_unit)
