"""A plan's main table as CSV. It holds only numbers and this project's own names."""

import csv
from calendar import month_abbr
from typing import TextIO

from sunward_sim.planning.day import HOUR_KEYS
from sunward_sim.report.words import Summary

_SURFACE_KEYS = ("tilt", "kwh_m2", "gain_over_horizontal_percent", "gain_over_best_fixed_percent")
# Columns that come only with a horizon or with panels, after all the others.
_ASKED_FOR = {
    "horizon": ("horizon_loss_kwh_m2",),
    "system": ("in_rows_kwh_m2", "electricity_kwh", "net_gain_kwh", "more_fixed_kwp", "payback_years"),
}


def write_csv(summary: Summary, stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    if "hours" in summary:
        writer.writerow(HOUR_KEYS)
        writer.writerows([hour[key] for key in HOUR_KEYS] for hour in summary["hours"])
        return
    months = [name.lower() for name in month_abbr[1:]]
    asked = [key for option, keys in _ASKED_FOR.items() if option in summary for key in keys]
    writer.writerow(["surface", *_SURFACE_KEYS, "worst_month", "worst_month_kwh_m2_day", *months, *asked])
    for name, surface in summary["surfaces"].items():
        figures = [surface[key] for key in _SURFACE_KEYS]
        more = [surface.get(key) for key in asked]
        writer.writerow([name, *figures, *surface["worst_month"].values(), *surface["months_kwh_m2"], *more])
