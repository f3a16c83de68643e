"""What the motors did in a run, and what they would do at a coarser tolerance."""

from collections.abc import Mapping
from math import radians
from typing import Any

from sunward_sim.arrays import Array
from sunward_sim.durations import DAY, HOUR
from sunward_sim.judge.meter import Meter, Span
from sunward_sim.world import World

_TOLERANCES = (0.2, 0.5, 1, 2, 3, 5, 8, 12)
_SPARING_SHARE = 0.6  # of its tolerance, that a tracker which spares its motors uses in strong sun
_MOST_SHOWN = 4
_WORTH_SHOWING = 1.25  # times the run's tolerance


class WearMeter(Meter):
    def __init__(self, world: World) -> None:
        self._world, self._tracking = world, world.config["tracking"]
        self._state, self._counted, self._while_tracking = "off", 0, 0

    def enter(self, state: str) -> None:
        """The firmware's state changes."""
        starts = sum(axis.starts for axis in self._world.rig.axes)
        self._while_tracking += (starts - self._counted) * (self._state == "tracking")
        self._state, self._counted = state, starts

    def running_hours(self) -> list[float]:
        """A servo has no travel time in the rig, so no axis counts as faster than its rated speed."""
        config = self._world.config
        return [
            max(axis.running_seconds, axis.travel / section["speed"] if section["drive"] == "servo" else 0)
            / HOUR
            for axis, section in zip(
                self._world.rig.axes, (config["primary"], config["secondary"]), strict=False
            )
        ]

    def measure(self, span: Span) -> dict[str, Array]:
        return {"direct_on_ideal": span.light.energy(span.on_ideal.beam + span.on_ideal.halo)}

    def summary(self, totals: Mapping[str, float], score: dict[str, Any]) -> dict[str, Any]:
        world, axes = self._world, {}
        years = world.timeline.now / 1e6 / DAY / 365
        for axis, hours in zip(world.rig.axes, self.running_hours(), strict=True):
            axes[axis.name] = {
                "travel_deg": round(axis.travel, 1),
                "starts": axis.starts,
                "running_hours": round(hours, 4),
                "a_year": {
                    "travel_deg": round(axis.travel / years),
                    "starts": round(axis.starts / years),
                    "running_hours": round(hours / years, 2),
                },
            }
        return {
            "corrections": world.corrections,
            "axes": axes,
            "coarser_tolerances": self._coarser(totals, years),
            "flash_writes": world.flash_writes,
            "hard_stop_hits": world.hard_stop_hits,
            "firmware_crashes": len(world.board.crashes),
        }

    def _coarser(self, totals: Mapping[str, float], years: float) -> list[dict[str, Any]]:
        """Estimates, as a run for each would multiply the time.

        Starts while tracking fall as the tolerance grows, and the others stay. The error sweeps evenly from
        one tolerance ahead to one behind, so direct light falls by a sixth of its square.
        """
        self.enter(self._state)
        now, mode = self._tracking["tolerance"], self._tracking["mode"]
        if mode not in ("track", "heliostat") or not self._while_tracking or totals["ideal"] <= 0:
            return []
        estimates, direct = [], totals["direct_on_ideal"] / totals["ideal"]
        share = _SPARING_SHARE if self._tracking["spare_motors"] else 1
        for coarser in [each for each in _TOLERANCES if each >= now * _WORTH_SHOWING][:_MOST_SHOWN]:
            saved = self._while_tracking * (1 - now / coarser)
            lost = direct * (radians(share * coarser) ** 2 - radians(share * now) ** 2) / 6
            estimates.append(
                {
                    "tolerance_deg": coarser,
                    "starts_a_year": round((self._counted - saved) / years),
                    "starts_saved_percent": round(100 * saved / self._counted, 1),
                    "light_lost_percent": round(100 * float(lost), 4) if mode == "track" else None,
                }
            )
        return estimates
