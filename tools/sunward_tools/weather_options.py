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
    _option("--weather", "TMY2, TMY3, EPW, PVGIS, NSRDB, or a CSV of time and GHI.", metavar="FILE"),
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


def load_weather(
    path: Path | None,
    site: dict[str, Any] | None,
    utc_offset: str | None = None,
    date_order: DateOrder | None = None,
    stamp: Stamp | None = None,
) -> Weather | None:
    """The weather that the options name, if any. Its warnings go to standard error."""
    if path is None:
        for name, value in (("--utc-offset", utc_offset), ("--date-order", date_order), ("--stamp", stamp)):
            if value is not None:
                raise UserError(
                    f"{name} says how to read a weather file: add --weather FILE, or leave it out"
                )
        return None
    weather = read_weather(path, site, ReadOptions(utc_offset, date_order, stamp))
    for warning in weather.warnings:
        print(f"sunward: warning: {warning}", file=sys.stderr)
    return weather
