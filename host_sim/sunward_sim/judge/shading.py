"""What a horizon, and the neighbouring rows, cost a run."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sunward_sim.arrays import Array
from sunward_sim.judge.ideal import IdealMount, ideal_angles
from sunward_sim.judge.meter import Meter, Span
from sunward_sim.judge.score import kwh
from sunward_sim.judge.true_sun import TrueSun
from sunward_sim.radiation.shade import Rows


class HorizonMeter(Meter):
    """Compares perfect control with the same on an open plain."""

    def __init__(self, config: dict[str, Any], sun: TrueSun) -> None:
        self._open, self._sun = config | {"tracking": config["tracking"] | {"horizon": None}}, sun

    def measure(self, span: Span) -> dict[str, Array]:
        light = replace(span.light, horizon=None)
        angles = ideal_angles(self._open, self._sun, light.times, light.sun)
        return {"open_ideal": light.collected(IdealMount.from_config(self._open).normal(angles))}

    def summary(self, totals: Mapping[str, float], score: dict[str, Any]) -> dict[str, Any]:
        return {"horizon_loss_kwh_m2": kwh(totals["open_ideal"] - totals["ideal"])}


class RowMeter(Meter):
    MONTHLY = ("in_rows_kwh_m2",)

    def __init__(self, rows: Rows) -> None:
        self._rows = rows

    def measure(self, span: Span) -> dict[str, Array]:
        return {"in_rows_kwh_m2": span.light.energy(span.light.between(self._rows, span.on_panel).total)}

    def summary(self, totals: Mapping[str, float], score: dict[str, Any]) -> dict[str, Any]:
        return {"gcr": self._rows.gcr}
