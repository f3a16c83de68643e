"""A plan from a weather file or a clear sky."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sunward_sim.judge.climate import Climate, Light
from sunward_sim.judge.ideal import baseline_tilts, held_tilt, toward_equator
from sunward_sim.kinematics import Array
from sunward_sim.planning.surfaces import TILTS, compare, trackers
from sunward_sim.radiation import dull_days, dull_runs
from sunward_sim.weather.days import calendar_date, day_number
from sunward_sim.weather.rows import DAY, Whole

YEAR = 2027  # for a clear sky
STEP = 600
_SPAN_DAYS = 366
_MOST_ESTIMATED = 0.25  # of a day's light, for the day to count as measured


@dataclass(frozen=True)
class Plan:
    summary: dict[str, Any]  # what --json prints
    climate: Climate | None = None
    first_day: int = 0
    days: int = 0


def plan_year(climate: Climate) -> Plan:
    """Over all the weather's days. Several years give the mean year, and a part year only its own days."""
    weather, latitude = climate.weather, climate.sun.latitude
    first, length = (
        (weather.first_day() // DAY, weather.days) if weather else (int(day_number(YEAR, 1, 1)), 365)
    )
    dates = np.arange(first, first + length)
    year, month, _ = calendar_date(dates)
    month_lengths = day_number(year, month + 1, 1) - day_number(year, month, 1)
    repeats = np.maximum(1, np.bincount(month - 1, 1 / month_lengths, 12))

    spans = [_daily(climate, dates[at : at + _SPAN_DAYS]) for at in range(0, length, _SPAN_DAYS)]
    daily = {name: np.concatenate([span[name] for span in spans]) for name in spans[0]}
    estimated, measured_global = daily.pop("estimated"), daily.pop("global")
    monthly: dict[Any, Array] = {
        name: np.bincount(month - 1, days, 12) / repeats for name, days in daily.items()
    }
    fixed = {name: monthly.pop(name) for name in baseline_tilts(latitude)}
    by_tilt = np.array([monthly.pop(tilt) for tilt in TILTS])
    summary = climate.summary() | compare(
        latitude, fixed, by_tilt, monthly, np.bincount(month - 1, minlength=12) / repeats
    )
    measured_global[estimated > _MOST_ESTIMATED * measured_global] = np.nan
    summary["dull_days"] = _dull(measured_global, month) if weather else None
    if length > 366:
        summary["notes"].append(f"Each month is its mean over the file's {length / 365.25:.1f} years.")
    return Plan(summary, climate, first, length)


def solar_days(climate: Climate, first_day: int, days: int) -> Light:
    """The light of whole solar days."""
    return climate.light(climate.sun.midnight(first_day), climate.sun.midnight(first_day + days), STEP)


def _daily(climate: Climate, dates: Whole) -> dict[Any, Array]:
    """kWh/m² on each date, for each named surface and each of TILTS."""
    sun, light = climate.sun, solar_days(climate, int(dates[0]), len(dates))
    light = light.only(light.lit)
    day = (sun.solar_day(light.times) - dates[0]).astype(int)
    tilts: dict[Any, Any] = {**baseline_tilts(sun.latitude), **{tilt: tilt for tilt in TILTS}}
    tilts |= {mode: held_tilt(mode, 0, sun, light.times) for mode in ("seasonal", "noon")}
    normals = {name: toward_equator(tilt, sun.latitude) for name, tilt in tilts.items()}
    normals |= {name: mount.normal(mount.follow(light.sun)) for name, mount in trackers(sun.latitude).items()}
    energies = {name: light.collected(normal) for name, normal in normals.items()}
    energies |= {"global": light.sky.ghi, "estimated": light.sky.ghi * light.estimated}
    return {name: np.bincount(day, energy, len(dates)).astype(float) for name, energy in energies.items()}


def _dull(daily: Array, month: Whole) -> list[dict[str, Any]]:
    years = max(1, len(daily) / 365)
    return [
        {
            "days": run.days,
            "spells_a_year": round(run.spells / years, 2),
            "chance": round(run.chance, 5),
            "availability": round(run.availability, 5),
        }
        for run in dull_runs(dull_days(daily, month))
    ]
