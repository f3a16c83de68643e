"""The electricity of a simulated run."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from sunward_sim.arrays import Array
from sunward_sim.electricity.system import System
from sunward_sim.judge.meter import Meter, Span
from sunward_sim.judge.score import kwh
from sunward_sim.radiation.shade import Rows


class ElectricityMeter(Meter):
    MONTHLY = ("electricity_kwh",)

    def __init__(
        self,
        system: System,
        rows: Rows | None,
        fixed_rows: Rows | None,
        running_hours: Callable[[], Sequence[float]],
    ) -> None:
        self._system, self._running_hours = system, running_hours
        self._rows, self._fixed_rows = rows, fixed_rows

    def measure(self, span: Span) -> dict[str, Array]:
        light, panels = span.light, self._system.panels
        made = {"electricity_kwh": panels.electricity(light, light.between(self._rows, span.on_panel))}
        for name, incident in span.on_fixed.items():
            made["electricity_" + name] = panels.electricity(light, light.between(self._fixed_rows, incident))
        return made

    def summary(self, totals: Mapping[str, float], score: dict[str, Any]) -> dict[str, Any]:
        fixed = {name: kwh(totals["electricity_" + name]) for name in score["baselines_kwh_m2"]}
        hours = sum(score["hours_by_state"].values())
        used = self._system.draw.used(hours - score["hours_by_state"].get("off", 0), self._running_hours())
        worth = self._system.worth(score["electricity_kwh"], max(fixed.values()), used, hours / 24)
        return {"system": self._system.settings(), "baselines_electricity_kwh": fixed, **worth}
