"""Where a heliostat's beam goes: pvlib's sun, reflected in the rig's true mirror."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sunward_sim.arrays import Array
from sunward_sim.durations import HOUR
from sunward_sim.judge.ideal import aiming
from sunward_sim.judge.meter import Meter, Percentiles, Span
from sunward_sim.judge.score import kwh
from sunward_sim.kinematics import reflection, separation, toward

_SMALLEST_TARGET = 1.0  # degrees from its middle; the sun's own image is a quarter of that
_TOLERANCES_ON_TARGET = 3  # a mirror that is one tolerance out puts the beam two out


class BeamMeter(Meter):
    MONTHLY = ("delivered_kwh_m2", "ideal_delivered_kwh_m2")

    def __init__(self, config: dict[str, Any]) -> None:
        self._config, tracking = config, config["tracking"]
        self._target = toward(*tracking["target"])
        self._on_target = max(_SMALLEST_TARGET, _TOLERANCES_ON_TARGET * tracking["tolerance"])
        self._errors = Percentiles()

    def measure(self, span: Span) -> dict[str, Array]:
        light = span.light
        error, least = (
            separation(reflection(light.sun, mirror), self._target) for mirror in (span.normal, span.ideal)
        )
        self._errors.add(error[span.judged])
        return {
            "delivered_kwh_m2": light.energy(span.on_panel.beam) * (error <= self._on_target),
            "ideal_delivered_kwh_m2": light.energy(span.on_ideal.beam) * (least <= self._on_target),
            "direct_sun": light.energy(light.sky.dni) * light.in_view,
            "hours_parked": (light.in_view & ~aiming(self._config, light.sun))
            * np.float64(light.step / HOUR),
        }

    def summary(self, totals: Mapping[str, float], score: dict[str, Any]) -> dict[str, Any]:
        return {
            "target": list(self._config["tracking"]["target"]),
            "beam_error_deg": self._errors.summary(),
            "on_target_deg": round(self._on_target, 3),
            "direct_sun_kwh_m2": kwh(totals["direct_sun"]),
            "hours_parked": round(float(totals["hours_parked"]), 2),
        }
