"""The options for reading a weather file, which `simulate` and `plan` share."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from sunward_sim.errors import UserError
from sunward_sim.weather import ReadOptions, Weather, read_weather
from sunward_sim.weather.rows import DateOrder, Stamp


def _option(name: str, help: str, **more: Any) -> Any:
    return typer.Option(name, help=help, rich_help_panel="Weather file", show_default=False, **more)


WeatherOption = Annotated[
    Path | None,
    _option(
        "--weather",
        "A typical year, a free download, a station's export, or a CSV of time and GHI; zipped or not.",
        metavar="FILE",
    ),
]
UtcOffsetOption = Annotated[
    str | None,
    _option("--utc-offset", "The zone of the file's times: -5, +05:30 or Europe/Rome.", metavar="ZONE"),
]
DateOrderOption = Annotated[
    DateOrder | None, _option("--date-order", "How to read a date like 01/02/2027.", case_sensitive=False)
]
StampOption = Annotated[
    Stamp | None,
    _option("--stamp", "The part of its interval that a row's time marks.", case_sensitive=False),
]
ColumnOption = Annotated[
    list[str] | None,
    _option(
        "--column",
        "The column for time, date, light, dni, dhi, wind, gust or temperature: light=Pyranometer.",
        metavar="ROLE=NAME",
    ),
]
ColumnUnitOption = Annotated[
    list[str] | None,
    _option("--column-unit", "A column's unit: light=kW/m2, wind=km/h.", metavar="ROLE=UNIT"),
]


def load_weather(
    path: Path | None,
    site: dict[str, Any] | None,
    utc_offset: str | None = None,
    date_order: DateOrder | None = None,
    stamp: Stamp | None = None,
    columns: list[str] | None = None,
    column_units: list[str] | None = None,
) -> Weather | None:
    """The weather that the options name, if any. Its warnings go to standard error."""
    if path is None:
        given = {"--utc-offset": utc_offset, "--date-order": date_order, "--stamp": stamp}
        for name, value in (
            given | {"--column": columns or None, "--column-unit": column_units or None}
        ).items():
            if value is not None:
                raise UserError(
                    f"{name} says how to read a weather file: add --weather FILE, or leave it out"
                )
        return None
    named = _by_role("--column", columns, "light=Pyranometer")
    units = _by_role("--column-unit", column_units, "wind=km/h")
    weather = read_weather(path, site, ReadOptions(utc_offset, date_order, stamp, named, units))
    for warning in weather.warnings:
        print(f"sunward: warning: {warning}", file=sys.stderr)
    return weather


def _by_role(option: str, pairs: list[str] | None, example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for pair in pairs or ():
        role, _, text = (part.strip() for part in pair.partition("="))
        if not role or not text:
            raise UserError(f"{option} {pair[:60]!r}: write it like {option} {example}")
        if found.setdefault(role.lower(), text) != text:
            raise UserError(f"{option} {role[:20]!r} is given twice: keep one")
    return found
