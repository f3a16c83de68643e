"""One date on one surface, hour by hour."""

from typing import Any

import numpy as np

from sunward_sim.durations import DAY, HOUR
from sunward_sim.electricity.panels import Panels
from sunward_sim.judge.climate import JOULES_PER_KWH, Climate
from sunward_sim.judge.score import kwh
from sunward_sim.kinematics import direction, separation
from sunward_sim.phrases import show_time
from sunward_sim.planning.year import Plan

HOUR_KEYS = (
    *("solar_time", "time_utc", "hour_angle", "altitude", "azimuth", "incidence"),
    *("beam_w_m2", "diffuse_w_m2", "reflected_w_m2", "total_w_m2"),
)
_STEP = 60


def plan_day(climate: Climate, day: int, tilt: float, facing: float, panels: Panels | None = None) -> Plan:
    """The sun and the irradiance on each solar hour of daylight, and the whole day's energy."""
    start = climate.sun.transit(day) - DAY / 2 - _STEP / 2
    light, normal = climate.light(start, start + DAY, _STEP), direction(tilt, facing)
    parts = light.on(normal)
    irradiance = {**parts._asdict(), "total": parts.total}
    zenith, azimuth = light.zenith_and_azimuth
    angles = {"altitude": 90 - zenith, "azimuth": azimuth, "incidence": separation(light.sun, normal)}
    hours = [
        {
            "solar_time": f"{hour:02d}:00",
            "time_utc": str(np.datetime64(round(light.times[at]), "s")) + "Z",
            "hour_angle": 15 * (hour - 12),
            **{name: round(float(values[at]), 2) for name, values in angles.items()},
            **{name + "_w_m2": round(float(values[at]), 1) for name, values in irradiance.items()},
        }
        for hour, at in enumerate(range(0, DAY // _STEP, HOUR // _STEP))
        if zenith[at] < 90
    ]
    summary: dict[str, Any] = {
        **climate.summary(),
        "date": show_time(day * DAY, "D"),
        "surface": {"tilt": tilt, "azimuth": facing},
        "hours": hours,
        "day_kwh_m2": {
            name: kwh(values.sum() * _STEP / JOULES_PER_KWH) for name, values in irradiance.items()
        },
    }
    if panels:
        summary["electricity_kwh"] = kwh(panels.electricity(light, light.incident(normal)).sum())
        summary["notes"].append(panels.note(climate))
    if light.estimated.any():
        summary["warnings"].append("the file has gaps on this date, so some of its light is estimated.")
    return Plan(summary, climate, day, 1)
