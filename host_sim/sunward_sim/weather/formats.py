"""Recognising a weather file by its content."""

import io
import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any, TextIO

import numpy as np
from pvlib import iotools

from sunward_sim.text import MEGABYTE
from sunward_sim.weather.columns import Column, find_columns
from sunward_sim.weather.delimited import apply_pvgis, read_delimited
from sunward_sim.weather.preamble import make_site
from sunward_sim.weather.rows import DateOrder, Rows, Unreadable
from sunward_sim.weather.table import Layout, read_table

_HEAD_LINES = 200
_LONGEST_LINE = 100_000
_JSON_LIMIT = 100 * MEGABYTE  # PVGIS's longest series is a quarter of this
_TMY2_STATION = re.compile(
    r"\W*\d{5} .* ([-+]?\d+) +([NS]) +(\d+) +(\d+) +([EW]) +(\d+) +(\d+) +(-?\d+)\W*", re.IGNORECASE
)
# Where each field starts and ends, counting from the year.
_TMY2_FIELDS = {"year": (0, 2), "month": (2, 4), "day": (4, 6), "hour": (6, 8)}
_TMY2_FIELDS |= {"ghi": (16, 20), "dni": (22, 26), "dhi": (28, 32), "wind": (94, 97)}


def read_rows(stream: TextIO, order: DateOrder | None) -> Rows:
    start = stream.read(1000).lstrip("\ufeff \t\n")
    stream.seek(0)
    if re.match(r"\[?\s*\{", start):
        return _read_pvgis_json(stream)
    if re.match(r"<(!doctype|html|\?xml)", start, re.IGNORECASE):
        raise Unreadable("is a web page or XML: download the weather file itself")
    lines = _lines(stream)
    head = [line.lstrip("\ufeff") for line in islice(lines, _HEAD_LINES)]
    if not "".join(head).strip():
        raise Unreadable("is empty: check that the whole file was saved")
    for index, line in enumerate(head[:20]):
        if station := _TMY2_STATION.fullmatch(line[:200]):
            return _read_tmy2(station, chain(head[index + 1 :], lines), index + 2)
    return read_delimited(head, lines, order)


def _lines(stream: TextIO) -> Iterator[str]:
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise Unreadable(
                f"has a line of over {_LONGEST_LINE:,} characters: a weather file has a row a line"
            )
        yield line


def _read_tmy2(station: re.Match[str], lines: Iterable[str], first_line: int) -> Rows:
    # pvlib's reader stumbles on a station name with a space in it, and on a blank line.
    def as_csv(line: str) -> str:
        line = line.strip('" \t\n\x1a')
        return (
            "19" + ",".join(line[start:end] for start, end in _TMY2_FIELDS.values())
            if line[:8].isdigit()
            else ""
        )

    columns = {role: Column(index, "") for index, role in enumerate(_TMY2_FIELDS)}
    rows = read_table("TMY2", map(as_csv, lines), Layout(",", columns, 0, first_line), None)
    rows.values["wind"] /= 10
    rows.site = make_site(" ".join(station.group(2, 3, 4)), " ".join(station.group(5, 6, 7)), station[8])
    rows.utc_offset, rows.stamp, rows.typical = float(station[1]), "end", True
    return rows


def _read_pvgis_json(stream: TextIO) -> Rows:
    text = stream.read(_JSON_LIMIT + 1).lstrip("\ufeff")
    if len(text) > _JSON_LIMIT:
        raise Unreadable(f"is over the limit of {_JSON_LIMIT // MEGABYTE} MB for JSON: download it as CSV")
    try:
        return _pvgis_rows(text)
    except json.JSONDecodeError as error:
        raise Unreadable(f"the JSON is broken ({error.msg}): download it again", error.lineno) from None
    except (AttributeError, LookupError, TypeError, ValueError, RecursionError):
        raise Unreadable(
            "is JSON, but not a PVGIS typical year or hourly series: download it again, or use CSV"
        ) from None


def _pvgis_rows(text: str) -> Rows:
    typical = '"tmy_hourly"' in text
    read: Any = iotools.read_pvgis_tmy if typical else iotools.read_pvgis_hourly
    table, meta = read(io.StringIO(text), pvgis_format="json", map_variables=False)
    columns = find_columns(list(table.columns))
    values = {
        role: table.iloc[:, column.index].to_numpy(float, copy=True) for role, column in columns.items()
    }
    clock = table.index.tz_convert(None).to_numpy("datetime64[s]").astype(float)
    rows = Rows("PVGIS JSON", clock, np.zeros(len(clock), np.int64), values)
    location = meta["inputs"]["location"]
    rows.site = make_site(*(str(location[key]) for key in ("latitude", "longitude", "elevation")))
    slope = (
        None
        if typical
        else str(meta["inputs"]["mounting_system"].get("fixed", {}).get("slope", {}).get("value"))
    )
    apply_pvgis(rows, float(location.get("irradiance_time_offset", "nan")), slope)
    if "ghi" not in rows.values:
        raise KeyError
    return rows
