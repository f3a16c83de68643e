"""Telling TMY3, EPW, PVGIS, NSRDB and plain CSV apart, and each one's time convention.

pvlib reads the first four only as their providers wrote them, so all five share one tolerant table reader.
"""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from sunward_sim.weather.cells import number
from sunward_sim.weather.columns import Column, find_columns, has_light, has_time, tidy
from sunward_sim.weather.preamble import find_facts, make_site, stated_offset, stated_site
from sunward_sim.weather.rows import HOUR, DateOrder, Rows, Stamp, Unreadable
from sunward_sim.weather.table import Layout, read_table
from sunward_sim.zones import parse_offset

_DELIMITERS = ",;\t|"
_EPW_COLUMNS = {"year": 0, "month": 1, "day": 2, "hour": 3, "ghi": 13, "dni": 14, "dhi": 15, "wind": 21}
_EPW_MINUTE = 4
_ONE_QUOTED_CELL = re.compile(r'"((?:[^"]|"")*)"[,;\t]*\n?')


def read_delimited(head: list[str], rest: Iterable[str], order: DateOrder | None) -> Rows:
    """`head` is the first lines of the file."""
    filled = [line for line in head if line.strip()]
    if sum(bool(_ONE_QUOTED_CELL.fullmatch(line)) for line in filled) > len(filled) / 2:
        head, rest = list(_unwrapped(head)), _unwrapped(rest)
    near_miss = None
    for index, line in enumerate(head):
        if epw := re.match(r'\W*location"?\s*([,;\t])', line, re.IGNORECASE):
            above = _split(head, epw[1])
            if any(row and tidy(row[0]) == "data periods" for row in above):
                return _read_epw(above, index, chain(head, rest), epw[1])
        for delimiter in _DELIMITERS:
            if delimiter not in line or not re.search("[a-zA-Z]{2}", line):
                continue
            header = _split([line], delimiter)[0]
            columns = find_columns(header)
            if has_time(columns) and has_light(columns):
                layout = Layout(delimiter, columns, len(header), index + 2)
                return _read_headed(head, rest, layout, order)
            if has_light(columns) or (has_time(columns) and near_miss is None):
                near_miss = index + 1, header, columns
    raise _unrecognised(near_miss)


def _unwrapped(lines: Iterable[str]) -> Iterator[str]:
    """Undo a spreadsheet's putting each whole line into one cell."""
    for line in lines:
        match = _ONE_QUOTED_CELL.fullmatch(line)
        yield match[1].replace('""', '"') + "\n" if match else line


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    return [
        next(csv.reader([line[:20000].rstrip("\n")], delimiter=delimiter, skipinitialspace=True))
        for line in lines
    ]


def _unrecognised(near_miss: tuple[int, list[str], dict[str, Column]] | None) -> Unreadable:
    if near_miss is None:
        return Unreadable(
            "is not TMY2, TMY3, EPW, PVGIS or NSRDB, and has no header that names a time and GHI: "
            "a plain CSV starts with a line such as time,ghi,dni,dhi,wind"
        )
    line, header, columns = near_miss
    what, name = ("the time", "time") if has_light(columns) else ("global horizontal irradiance", "ghi")
    found = ", ".join(repr(cell[:30]) for cell in header[:12])
    return Unreadable(f"no column holds {what}: name it {name} (the header has {found})", line)


def _read_headed(head: list[str], rest: Iterable[str], layout: Layout, order: DateOrder | None) -> Rows:
    columns, body = layout.columns, head[layout.first_line - 1 :]
    above = [row for row in _split(head[: layout.first_line - 2], layout.delimiter) if "".join(row).strip()]
    under = _split(body[:1], layout.delimiter)
    if under and not any(re.search("[0-9]{4}", cell) or number(cell) >= 0 for cell in under[0]):
        for role, column in columns.items():
            columns[role] = column.with_unit("".join(under[0][column.index : column.index + 1]))
    times = [columns[role] for role in ("stamp", "date", "time", "hour") if role in columns]
    time_titles = " ".join(column.title for column in times)
    if hint := re.search(r"(dd|tt)\W?mm\W?(yy|jj)|(mm)\W?dd\W?yy", time_titles):
        layout.date_order = "mdy" if hint[3] else "dmy"

    rows = read_table("CSV", chain(body, rest), layout, order)
    facts = find_facts(above)
    rows.site = stated_site(facts)
    for offset in (*(parse_offset(column.zone) for column in times), stated_offset(facts)):
        rows.utc_offset = offset if rows.utc_offset is None else rows.utc_offset
    rows.stamp = rows.stamp or _stamp_in(time_titles)

    light = re.sub(r"\s", "", (columns.get("ghi") or columns["level_beam"]).title)
    if station := next(filter(_is_tmy3_station, above), None):
        _, _, _, zone, latitude, longitude, elevation = station[:7]
        rows.format, rows.stamp = "TMY3", "end"
        rows.typical = len(rows.clock) <= 8760  # some providers put a leap year, or several, in this layout
        rows.site, rows.utc_offset = make_site(latitude, longitude, elevation), parse_offset(zone)
    elif light.startswith(("g(h)", "g(i)", "gb(i)")) and rows.site:
        rows.format = "PVGIS CSV"
        apply_pvgis(rows, number(facts.get("irradiancetimeoffset", "")), facts.get("slope"))
    elif "locationid" in facts and "year" in columns:
        rows.format = "NSRDB"
        # A value is for its stamp's instant; in older files, without minutes, for the hour after.
        rows.stamp = "middle" if "minute" in columns else "start"
    if "ghi" not in rows.values:
        raise Unreadable("has light on a slope but none on level ground: add a column named ghi")
    return rows


def _stamp_in(title: str) -> Stamp | None:
    if re.search(r"(?<![a-z])(period)?end(ing)?(?![a-z])", title):
        return "end"
    return "start" if re.search(r"start|beginning", title) else None


def _is_tmy3_station(row: list[str]) -> bool:
    """Station number, name, state, time zone, latitude, longitude, elevation."""
    numeric = [not np.isnan(number(cell)) for cell in row[:7]]
    return numeric == [True, False, False, True, True, True, True]


def apply_pvgis(rows: Rows, offset_hours: float, slope: str | None) -> None:
    """PVGIS gives instants in UTC, `offset_hours` after each stamp. A typical year has no `slope`."""
    rows.utc_offset = 0.0
    rows.typical = slope is None
    if np.isfinite(offset_hours):
        rows.stamp, rows.shift = "middle", offset_hours * HOUR
    if slope is None:
        return
    if not re.match(r"0(?:[.,]0*)?(?![\d.,])", slope):
        raise Unreadable(
            "holds light on a slope: download it again for a fixed slope of 0, or as a typical year"
        )
    rows.stamp = "middle"
    if "level_beam" in rows.values:
        rows.values["dhi"] = rows.values.pop("level_diffuse")
        rows.values["ghi"] = rows.values.pop("level_beam") + rows.values["dhi"]


def _read_epw(head: list[list[str]], start: int, lines: Iterator[str], delimiter: str) -> Rows:
    location = head[start] + [""] * 10
    last = next(index for index, row in enumerate(head) if row and tidy(row[0]) == "data periods")
    per_hour = number("".join(head[last][2:3]))
    places = _EPW_COLUMNS | ({"minute": _EPW_MINUTE} if per_hour > 1 else {})
    columns = {role: Column(index, "") for role, index in places.items()}
    for _ in range(last + 1):
        next(lines)
    rows = read_table("EPW", lines, Layout(delimiter, columns, 0, last + 2, any_year=True), None)
    rows.site = make_site(location[6], location[7], location[9])
    rows.utc_offset, rows.stamp = parse_offset(location[8]), "end"
    if per_hour > 1:
        rows.clock -= HOUR  # the minutes count from the start of the hour that the row names by its end

    comments = tidy(" ".join(location[:6])) + "".join(",".join(row).lower() for row in head[start:last])
    offset = re.search(r"irradiance time offset[^:]*:\s*([-+]?\d+(?:[.,]\d+)?)", comments)
    if offset or "unknown ecmwf/era" in comments:
        # PVGIS writes the site's zone in the header but leaves the rows in UTC.
        rows.format = "PVGIS EPW"
        apply_pvgis(rows, number(offset[1]) if offset else np.nan, None)
    return rows
