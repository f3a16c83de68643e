"""Adds up energy and pointing error, a span at a time, in memory that hardly grows with the run."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np

from sunward_sim.judge.climate import Light
from sunward_sim.judge.ideal import IdealMount, baseline_tilts, ideal_angles, toward_equator
from sunward_sim.judge.true_sun import TrueSun
from sunward_sim.kinematics import UP, Array, separation
from sunward_sim.weather.rows import DAY, HOUR
from sunward_sim.world import History

LOWEST_JUDGED_SUN = 5.0  # degrees
LOSSES = ("reach", "tolerance", "off_target", "stow", "faults")
SUN_STATES = ("tracking", "night")

_ERROR_BIN = 0.001  # degrees


class Score:
    def __init__(self, config: dict[str, Any], sun: TrueSun) -> None:
        self._config, self._sun, self._mount = config, sun, IdealMount.from_config(config)
        self._months: defaultdict[str, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
        self._errors = np.zeros(round(180 / _ERROR_BIN) + 1, np.int64)
        self._seconds: Counter[str] = Counter()
        self._estimated_seconds = 0.0

    def add(self, light: Light, history: History) -> Array:
        """Count a span. Returns each sample's pointing error, NaN where it is not judged."""
        for state, samples in zip(*np.unique(history.state, return_counts=True), strict=True):
            self._seconds[str(state)] += samples * light.step
        self._estimated_seconds += light.estimated.sum() * light.step
        errors = np.full(len(light.times), np.nan)
        months = (light.times // DAY).astype("datetime64[D]").astype("datetime64[M]")
        lit = light.lit
        energies: dict[str, Array] = {}
        if lit.any():
            errors[lit], energies = self._judge(light.only(lit), history.normal[lit], history.state[lit])
        for month in np.unique(months):
            totals, within = self._months[str(month)], months[lit] == month
            for name, energy in energies.items():
                totals[name] += energy[within].sum()
        judged = errors[~np.isnan(errors)]
        np.add.at(self._errors, np.round(judged / _ERROR_BIN).astype(int), 1)
        return errors

    def _judge(self, light: Light, normal: Array, state: Any) -> tuple[Array, dict[str, Array]]:
        ideal = self._mount.normal(ideal_angles(self._config, self._sun, light.times, light.sun))
        error = separation(normal, ideal)
        energy = {"insolation": light.collected(normal), "ideal": light.collected(ideal)}
        for name, tilt in baseline_tilts(self._sun.latitude).items():
            energy[name] = light.collected(toward_equator(tilt, self._sun.latitude))
        energy["facing_sun"] = light.collected(np.where(light.sun[:, 2:] > 0, light.sun, UP))
        energy["reach"] = energy["facing_sun"] - energy["ideal"]
        following, stowed = np.isin(state, SUN_STATES), state == "wind"
        astray = (error > self._config["tracking"]["tolerance"]) & (light.sun[:, 2] > 0)
        causes = following & ~astray, following & astray, stowed, ~following & ~stowed
        for name, cause in zip(LOSSES[1:], causes, strict=True):
            energy[name] = (energy["ideal"] - energy["insolation"]) * cause
        judged = (state == "tracking") & (light.sun[:, 2] > np.sin(np.radians(LOWEST_JUDGED_SUN)))
        return np.where(judged, error, np.nan), energy

    def summary(self) -> dict[str, Any]:
        totals: defaultdict[str, float] = defaultdict(float)
        for month in self._months.values():
            for name, energy in month.items():
                totals[name] += energy
        hours = {state: round(float(seconds) / HOUR, 2) for state, seconds in sorted(self._seconds.items())}
        return {
            **self._energies(totals),
            "facing_sun_kwh_m2": kwh(totals["facing_sun"]),
            "losses_kwh_m2": {name: kwh(totals[name]) for name in LOSSES},
            "pointing_error_deg": {
                name: self._percentile(share) for name, share in (("p50", 0.5), ("p95", 0.95), ("max", 1))
            },
            "hours_by_state": hours,
            "hours_stowed": hours.get("wind", 0.0),
            "hours_of_estimated_weather": round(float(self._estimated_seconds) / HOUR, 2),
            "months": [{"month": month, **self._energies(sums)} for month, sums in self._months.items()],
        }

    def _energies(self, totals: defaultdict[str, float]) -> dict[str, Any]:
        return {
            "insolation_kwh_m2": kwh(totals["insolation"]),
            "ideal_kwh_m2": kwh(totals["ideal"]),
            "baselines_kwh_m2": {name: kwh(totals[name]) for name in baseline_tilts(self._sun.latitude)},
        }

    def _percentile(self, share: float) -> float | None:
        below = np.cumsum(self._errors)
        return round(int(np.searchsorted(below, share * below[-1])) * _ERROR_BIN, 3) if below[-1] else None


def kwh(energy: float) -> float:
    """Rounded for output, and never -0.0."""
    return round(float(energy), 4) + 0.0
