"""A simulation's result in sentences and tables."""

from sunward_sim.planning.surfaces import gain
from sunward_sim.report.words import FIXED_NAMES, Summary, Table, energy, more_or_less, percent, place
from sunward_sim.weather.rows import count

LOSS_NAMES = {
    "reach": "Reach of the mount and mode",
    "tolerance": "Within the tolerance",
    "off_target": "Beyond the tolerance",
    "stow": "Wind stow",
    "faults": "Faults and stops",
}


def setting(summary: Summary) -> str:
    mount = f"{summary['mount']} mount, {summary['mode']} mode"
    return f"{mount}, at {place(summary)}, {count(summary['days'], 'day')} from {summary['start']}"


def best_baseline(summary: Summary) -> tuple[str, float | None]:
    """The fixed surface that collected most, and the tracker's gain over it."""
    fixed = summary["baselines_kwh_m2"]
    best = max(fixed, key=fixed.get)
    return best, gain(summary["insolation_kwh_m2"], fixed[best])


def answer(summary: Summary) -> str:
    best, over_best = best_baseline(summary)
    if over_best is None:
        return "There was no sunlight to collect on these dates."
    rival = "level ground" if best == "horizontal" else f"a panel fixed at {FIXED_NAMES[best].lower()}"
    collected = energy(summary["insolation_kwh_m2"])
    compared = "the same as" if abs(over_best) < 0.05 else f"{more_or_less(over_best)} than"
    return f"The tracker collected {collected} kWh/m², {compared} {rival}."


def months(summary: Summary) -> Table:
    def figures(period: Summary) -> list[float]:
        fixed = [period["baselines_kwh_m2"][name] for name in FIXED_NAMES]
        return [period["insolation_kwh_m2"], period["ideal_kwh_m2"], *fixed]

    best, _ = best_baseline(summary)
    largest = max(max(figures(month)) for month in summary["months"]) / 10

    def row(name: str, period: Summary) -> list[str]:
        over_best = gain(period["insolation_kwh_m2"], period["baselines_kwh_m2"][best])
        return [name, *(energy(value, largest) for value in figures(period)), percent(over_best)]

    fixed = [name.replace("Latitude ", "Lat ") for name in FIXED_NAMES.values()]
    return Table(
        "Energy by month, kWh/m²",
        ["Month", "Tracker", "Ideal", *fixed, "Gain"],
        [row(month["month"], month) for month in summary["months"]],
        f"Ideal is this mount and mode with perfect control. Gain is over {FIXED_NAMES[best].lower()}.",
        row("Total", summary),
    )


def losses(summary: Summary) -> dict[str, str]:
    """Each cause's loss, in kWh/m² and as a share of what facing the sun would collect."""
    whole = summary["facing_sun_kwh_m2"] or 1
    return {
        name: f"{energy(lost)} kWh/m² ({round(100 * lost / whole, 1) + 0.0:.1f}%)"
        for name, lost in summary["losses_kwh_m2"].items()
    }


def control(summary: Summary) -> Table:
    error, lost, hours = summary["pointing_error_deg"], losses(summary), summary["hours_by_state"]
    pointing = "not judged: it never tracked a sun above 5°"
    if error["p95"] is not None:
        pointing = f"p50 {error['p50']:.2f}°, p95 {error['p95']:.2f}°, max {error['max']:.2f}°"
    halts = ", ".join(
        f"{state} {time:,.1f} h"
        for state, time in hours.items()
        if state not in ("tracking", "night", "wind")
    )
    rows = [
        ["Pointing error", pointing],
        ["Tolerance", f"{summary['tolerance_deg']:g}°"],
        ["Corrections", f"{summary['corrections']:,}"],
        ["Stowed for wind", f"{summary['hours_stowed']:,.1f} h, which cost {lost['stow']}"],
        ["Faults and stops", f"{halts}, which cost {lost['faults']}" if halts else "none"],
        ["Hard stop hits", f"{summary['hard_stop_hits']:,}"],
        ["Flash writes", f"{summary['flash_writes']:,}"],
    ]
    if estimated := summary["hours_of_estimated_weather"]:
        rows.append(["Gaps in the weather", f"{estimated:,.1f} h of daylight are estimated"])
    return Table("Control", (), rows)


def motors(summary: Summary) -> Table:
    days = summary["days"]
    rows = [
        [
            name.capitalize(),
            *(f"{value:,.0f}" for value in (axis["starts"], axis["starts"] / days)),
            *(f"{value:,.0f}°" for value in (axis["travel_deg"], axis["travel_deg"] / days)),
        ]
        for name, axis in summary["axes"].items()
    ]
    return Table("Motor starts and travel", ["Axis", "Starts", "a day", "Travel", "a day"], rows)
