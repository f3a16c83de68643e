"""From a file to Weather: the steps in order."""

from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pvlib

from sunward_sim.coordinates import show_site
from sunward_sim.errors import UserError
from sunward_sim.text import MEGABYTE, open_text
from sunward_sim.weather.checks import FAR_KM, TO_MIDDLE, Daylight, distance_km, oddities
from sunward_sim.weather.formats import read_rows
from sunward_sim.weather.grid import Grid, find_step, make_grid
from sunward_sim.weather.model import Weather
from sunward_sim.weather.repair import drop_codes, repair
from sunward_sim.weather.rows import DAY, HOUR, Array, ReadOptions, Rows, Site, Unreadable, count, show_span
from sunward_sim.weather.sunlight import Sunlight
from sunward_sim.zones import parse_zone

SIZE_LIMIT = 1000 * MEGABYTE


@cache
def default_weather() -> Weather:
    """The TMY3 year for Greensboro, North Carolina, that pvlib ships."""
    return read_weather(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV")


def read_weather(path: str | Path, site: Site | None = None, options: ReadOptions | None = None) -> Weather:
    """Read a file of any format, or raise UserError. Without a `site`, the file must state its own."""
    options = options or ReadOptions()
    zone = None if options.utc_offset is None else parse_zone(options.utc_offset)
    try:
        with open_text(path, SIZE_LIMIT, "split it, or remove the columns that are not needed") as stream:
            rows = read_rows(stream, options.date_order)
        return _make_weather(Path(path).name, rows, site, zone, options)
    except Unreadable as error:
        raise UserError(f"{path}, line {error.line}: {error}" if error.line else f"{path}: {error}") from None


def _make_weather(
    name: str, rows: Rows, site: Site | None, zone: float | ZoneInfo | None, options: ReadOptions
) -> Weather:
    site = site or rows.site
    if not site:
        raise Unreadable("does not say where it was measured: give the site's latitude and longitude")
    notes: list[str] = []
    warnings: list[str] = []
    if rows.site and (distance := distance_km(site, rows.site)) > FAR_KM:
        warnings.append(
            f"is for {show_site(rows.site)}, {distance:,.0f} km from the site at {show_site(site)}: "
            "check the signs of the coordinates, or use a nearer file."
        )
    measured_at = rows.site or site
    grid = _on_grid(rows, _offsets(rows, zone, measured_at), options, measured_at, notes, warnings)
    if grid.typical and not rows.typical:
        notes.append("Its dates come from several years, and are put together as one typical year.")
    misfit = Daylight(site, grid.middles, grid.values["ghi"], grid.step).warning()
    sun = Sunlight(measured_at, grid.middles)
    data, gaps = repair(grid, sun, notes, warnings)
    warnings += [misfit] if misfit else oddities(data, sun)
    if (days := round(len(data.ghi) * data.step / DAY)) < 365:
        notes.append(f"It covers only {count(max(days, 1), 'day')} of the year.")
    named = tuple(f"{name}: {warning}" for warning in warnings)
    return Weather(name, rows.format, dict(site), rows.site, grid.typical, data, gaps, tuple(notes), named)


def _offsets(rows: Rows, zone: float | ZoneInfo | None, site: Site) -> float | Array:
    """Hours by which the file's clock leads UTC."""
    if zone is not None:
        return _offsets_in(zone, rows.clock) if isinstance(zone, ZoneInfo) else zone
    if rows.utc_offset is not None:
        return rows.utc_offset
    nominal: int = round(site["longitude"] / 15)
    if rows.dates_only:
        return nominal
    raise Unreadable(
        "its times have no time zone, so they could be local or UTC: add --utc-offset 0 for UTC, "
        f"hours east of Greenwich for standard time (about {nominal} at this longitude), "
        "or a name like --utc-offset Europe/Rome for a clock that follows summer time"
    )


def _offsets_in(zone: ZoneInfo, clock: Array) -> Array:
    """Each clock time's hours ahead of UTC. Of an hour that comes twice, the earlier is summer time."""
    times = pd.DatetimeIndex(np.round(clock).astype("datetime64[s]"))
    earlier = ~times.duplicated(keep="first" if clock[0] <= clock[-1] else "last")
    placed = times.tz_localize(zone, ambiguous=earlier, nonexistent=pd.Timedelta(hours=1))
    return np.asarray((times - placed.tz_convert(None)).total_seconds() / HOUR)


def _on_grid(
    rows: Rows,
    offsets: float | Array,
    options: ReadOptions,
    site: Site,
    notes: list[str],
    warnings: list[str],
) -> Grid:
    times = rows.clock
    times -= offsets * HOUR
    step = find_step(times)
    for role in rows.energies:
        rows.values[role] /= step
    drop_codes(rows.values)
    stamp = options.stamp or rows.stamp or ("start" if rows.dates_only else None)
    if not stamp:
        stamp = Daylight(site, times, rows.values["ghi"], step).likeliest_stamp()
        notes.append(
            f"Each time is taken as the {stamp} of its {show_span(step)}, "
            "as no other choice fits the sun better; --stamp overrules that."
        )
    times += TO_MIDDLE[stamp] * step + (0 if options.stamp else rows.shift)
    return make_grid(times, step, rows.values, rows.lines, rows.typical, np.min(offsets) * HOUR, warnings)
