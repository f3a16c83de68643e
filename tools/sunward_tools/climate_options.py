"""The options for the sky, the ground and the dates, which `simulate` and `plan` share."""

import os
import sys
from datetime import date
from typing import Annotated, Any, Literal

import typer

from sunward_sim import radiation
from sunward_sim.errors import UserError
from sunward_sim.judge.climate import Climate
from sunward_sim.weather import Weather, default_weather
from sunward_sim.weather.rows import DAY

_PANEL = "Sky and ground"

SkyOption = Annotated[
    Literal["ineichen", "hottel", "ashrae", "meinel"] | None,
    typer.Option(
        "--sky",
        metavar="MODEL",
        help=f"A clear sky instead of weather: {', '.join(radiation.CLEAR_SKIES)}.",
        case_sensitive=False,
        rich_help_panel=_PANEL,
    ),
]
AlbedoOption = Annotated[
    str,
    typer.Option(
        "--albedo",
        metavar="GROUND",
        help=f"0 to 1, or {', '.join(radiation.ALBEDOS)}.",
        rich_help_panel=_PANEL,
    ),
]
DiffuseOption = Annotated[
    Literal["isotropic", "perez"],
    typer.Option(
        "--diffuse",
        metavar="MODEL",
        help="The sky's diffuse light: isotropic or perez.",
        case_sensitive=False,
        rich_help_panel=_PANEL,
    ),
]


def parse_albedo(ground: str) -> float:
    try:
        return radiation.albedo(ground)
    except ValueError as error:
        raise UserError(f"--albedo: {error}") from None


def parse_date(option: str, text: str) -> int:
    """Midnight UTC of an ISO date, in Unix seconds."""
    try:
        return (date.fromisoformat(text.strip()) - date(1970, 1, 1)).days * DAY
    except ValueError:
        raise UserError(f"{option}: {text[:40]!r} is not a date: write it like 2027-06-21") from None


def mention_own_config(command: str) -> None:
    """Other commands find tracker.toml by themselves, so say that this one does not."""
    if os.path.isfile("tracker.toml"):
        print(
            f"sunward: tracker.toml is not used unless you name it: sunward {command} tracker.toml",
            file=sys.stderr,
        )


def make_climate(
    site: dict[str, Any] | None, weather: Weather | None, sky: str | None, albedo: str, diffuse: str
) -> Climate:
    """Weather if there is any, else a clear sky over the site, else Greensboro."""
    if weather and sky:
        raise UserError("--weather and --sky both give the light: keep one")
    ground = parse_albedo(albedo)
    if weather:
        return Climate(weather.site, weather, ground, diffuse)
    if site:
        return Climate(site, sky or "ineichen", ground, diffuse)
    greensboro = default_weather()
    origin = "No site was given, so this is Greensboro, NC" + (
        "." if sky else ", in the TMY3 year that pvlib ships."
    )
    return Climate(greensboro.site, sky or greensboro, ground, diffuse, (origin,))
