"""The charts that both reports draw."""

from collections.abc import Mapping, Sequence
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from sunward_sim.arrays import Array, Whole
from sunward_sim.durations import HOUR
from sunward_sim.judge.ideal import IdealMount
from sunward_sim.judge.true_sun import TrueSun
from sunward_sim.kinematics import AXIS_NAMES, direction, separation, tilt_and_azimuth
from sunward_sim.radiation.horizon import Horizon
from sunward_sim.radiation.trig import cosd, floats, sind
from sunward_sim.report.charts import HOURS, Plot, Scale, cells, legend, polyline, scale_over
from sunward_sim.report.markup import Html, join, tag
from sunward_sim.report.words import energy

PATH_NOTE = "The sky as on a map, with the zenith in the middle and a dot on each hour."
REACH_NOTE = "The shading is how nearly the mount can face that part of the sky."
DAY_HOURS = np.linspace(0, 24, 289)
_DATE_STYLES = ("red", "green", "blue")
_MISSES = (2, 10, 30)  # degrees short of facing the sun
_MISS_KEYS = (
    ("Within 2°", "reach0"),
    ("Within 10°", "reach1"),
    ("Within 30°", "reach2"),
    ("Further off", "reach3"),
)
_SKY_CELLS = 480
_MOST_COLUMNS = 740  # of the day-by-hour map: more would be finer than a screen


def monthly(
    labels: Sequence[str], bars: tuple[str, ArrayLike], lines: Mapping[str, tuple[str, ArrayLike]]
) -> Html:
    """One named series as bars, against others as lines, each of those with a style."""
    name, heights = bars[0], floats(bars[1])
    months = np.arange(len(labels))
    every = 1 if len(labels) <= 13 else 12 * ceil(len(labels) / 144)
    x = Scale(-0.5, len(labels) - 0.5, {n: labels[n] for n in range(0, len(labels), every)})
    plot = Plot(x, scale_over([heights, *(floats(values) for _, values in lines.values())]))
    marks = [
        plot.bar(month, 0, height, "sun", f"{labels[month]}: {energy(height)} kWh/m²")
        for month, height in enumerate(heights)
        if not np.isnan(height)
    ]
    for style, values in lines.values():
        marks += [plot.line(months, values, style), *(plot.dots(months, values, style) if every == 1 else ())]
    keys = [(name, "sun"), *((text, style + ".stroke") for text, (style, _) in lines.items())]
    return join([legend(keys), plot.draw("Energy by month in kWh/m²", marks, 260)])


def day_times(sun: TrueSun, day: int) -> Array:
    return sun.midnight(day) + DAY_HOURS * HOUR


def sun_path(
    sun: TrueSun, days: Mapping[str, int], mount: IdealMount | None, horizon: Horizon | None = None
) -> Html:
    """The sky as on a map, with the sun's path on `days` and how nearly `mount` can face each part."""
    across = (np.arange(_SKY_CELLS) + 0.5) * 180 / _SKY_CELLS - 90
    east, north = np.meshgrid(across, -across)
    inside = np.hypot(east, north) <= 90
    classes = np.full(east.shape, -1)
    if mount:
        toward = direction(np.hypot(east, north), np.degrees(np.arctan2(east, north)))[inside]
        classes[inside] = np.digitize(separation(mount.normal(mount.solve(toward)), toward), _MISSES)
    shading = tag(
        "svg", cells(classes, [style for _, style in _MISS_KEYS]), x=-90, y=-90, width=180, height=180
    )
    marks = [
        shading,
        _hills(horizon) if horizon else Html(""),
        *(tag("circle.ring", r=radius) for radius in (30, 60)),
        tag("circle.ring.horizon", r=90),
    ]
    marks.append(tag("path.ring", d="M-90 0H90M0 -90V90"))
    for text, x, y in (("N", 0, -94), ("E", 97, 2.5), ("S", 0, 100), ("W", -98, 2.5)):
        marks.append(tag("text.strong", text, x=x, y=y, text_anchor="middle"))
    poleward = -1 if sun.latitude >= 0 else 1
    marks += [tag("text", f"{90 - radius}°", x=2, y=poleward * (radius + 5) + 2) for radius in (30, 60)]
    for day, style in zip(days.values(), _DATE_STYLES, strict=False):
        zenith, azimuth = tilt_and_azimuth(sun.apparent(day_times(sun, day)))
        radius, turn = np.where(zenith <= 90.3, zenith, np.nan), np.radians(azimuth)
        xs, ys = radius * np.sin(turn), -radius * np.cos(turn)
        marks.append(polyline(xs, ys, style))
        for x, y in zip(xs[::12], ys[::12], strict=True):
            marks += [] if np.isnan(x) else [tag("circle.fill." + style, cx=f"{x:.1f}", cy=f"{y:.1f}", r=1.5)]
    picture = tag(
        "svg.sky", marks, viewBox="-104 -104 208 208", role="img", aria_label="The sun's path across the sky"
    )
    reached = [key for number, key in enumerate(_MISS_KEYS) if number in classes]
    reached += [("Behind the horizon", "grey")] if horizon else []
    return join([_date_legend(days), picture, legend(reached)])


def _hills(horizon: Horizon) -> Html:
    """The band between the rim of the sky and the skyline."""
    bearings = np.arange(360.0)
    outlines = (
        "M"
        + "L".join(f"{x:.1f} {y:.1f}" for x, y in zip(r * sind(bearings), -r * cosd(bearings), strict=True))
        + "z"
        for r in (90, 90 - horizon.height(bearings))
    )
    return tag("path.hills", d="".join(outlines))


def _date_legend(names: Mapping[str, object]) -> Html:
    return legend((name, style + ".stroke") for name, style in zip(names, _DATE_STYLES, strict=False))


def axis_angles(mount: IdealMount, days: Mapping[str, tuple[Array, bool]]) -> Html:
    """A chart for each axis. Each day is rows of solar hour and angles, and whether to draw it dashed."""
    charts = []
    names = AXIS_NAMES[mount.mount["type"]]
    for axis, (name, limits) in enumerate(zip(names, mount.limits, strict=True), 1):
        angles = np.concatenate([limits, *(rows[:, axis] for rows, _ in days.values())])
        # A homing switch stands a little past the limit, and is not worth a wider scale.
        angles = np.where(abs(angles - angles.clip(*limits)) < 5, angles.clip(*limits), angles)
        span = np.nanmax(angles) - np.nanmin(angles)
        plot = Plot(HOURS, scale_over(angles, "°", 90 if span > 260 else 60 if span > 180 else 30))
        marks = [
            plot.line(rows[:, 0], rows[:, axis], style + ".dashed" * dashed)
            for (rows, dashed), style in zip(days.values(), _DATE_STYLES, strict=True)
        ]
        height = 145 if len(names) == 2 else 340
        charts += [tag("h3", name.capitalize()), plot.draw(f"The {name} axis through the day", marks, height)]
    return join([_date_legend(days), charts])


def by_daylight(angles: Array, toward_sun: Array) -> Array:
    """Rows for `axis_angles` from ideal angles at DAY_HOURS, with the night left out."""
    return np.column_stack([DAY_HOURS, np.where(toward_sun[:, 2:] > 0, angles, np.nan)])


def day_by_hour(first_day: int, classes: Whole, keys: Sequence[tuple[str, str]], description: str) -> Html:
    """A column a day. In a long run a column is several days, and shows the highest of their classes."""
    days = len(classes)
    columns = np.maximum.reduceat(classes, np.arange(0, days, ceil(days / _MOST_COLUMNS)))
    plot = Plot(_dates(first_day, days), Scale(24, 0, {**HOURS.ticks, 24: "24:00"}))
    chart = plot.draw(description, cells(columns.T, [style for _, style in keys]))
    return join([legend(key for number, key in enumerate(keys) if number in classes), chart])


def _dates(first_day: int, days: int) -> Scale:
    dates = (first_day + np.arange(days)).astype("datetime64[D]").tolist()
    if days <= 70:
        ticks = {n + 0.5: f"{dates[n].day} {dates[n]:%b}" for n in range(0, days, ceil(days / 5))}
    elif days <= 750:
        middles = [n for n, date in enumerate(dates) if date.day == 15]
        ticks = {n: f"{dates[n]:%b}" for n in middles[:: ceil(len(middles) / 13)]}
    else:
        middles = [n for n, date in enumerate(dates) if (date.month, date.day) == (7, 1)]
        ticks = {n: str(dates[n].year) for n in middles[:: ceil(len(middles) / 12)]}
    return Scale(0, days, ticks)
