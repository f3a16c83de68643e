"""The switches at the two ends of an axis's travel."""

from functools import partial
from typing import Any

from sunward_sim.rig.shaft import Shaft

HYSTERESIS = 0.1  # degrees that a tripped switch must be left by


class EndSwitch:
    def __init__(self, angle: float, side: int, normally_closed: bool) -> None:
        self._angle, self.side, self._tripped_level = angle, side, int(normally_closed)
        self.tripped = False

    def edge(self) -> float:
        """The angle at which it will next change."""
        return self._angle - self.side * HYSTERESIS * self.tripped

    def follow(self, angle: float) -> bool:
        was, self.tripped = self.tripped, (angle - self.edge()) * self.side >= 0
        return was != self.tripped

    def level(self, shaft: Shaft) -> int:
        shaft.catch_up()
        return self._tripped_level if self.tripped else self._tripped_level ^ 1


def wire_switches(shaft: Shaft, config: dict[str, Any], start: float) -> list[EndSwitch]:
    """Those that the config names. The shaft must have each `follow` its angle."""
    switches = []
    for end in ("home", "limit"):
        pin, angle = config.get(end + "_switch"), config.get(end + "_angle", 0)
        if pin is not None:
            switch = EndSwitch(angle, -1 if angle < config["min"] else 1, config["normally_closed"])
            switch.follow(start)
            switches.append(switch)
            shaft.wires.sources[pin] = partial(switch.level, shaft)
    return switches
