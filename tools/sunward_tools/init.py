"""`sunward init`: a commented config from a preset and a site."""

import os
import shlex
import shutil
import sys
from itertools import count
from pathlib import Path
from typing import Annotated, Any

import typer

from sunward.config import nearest
from sunward_sim.config_file import parse_config
from sunward_sim.coordinates import show_site
from sunward_sim.errors import UserError
from sunward_sim.resources import DEFAULT_PRESET, presets
from sunward_sim.text import read_text
from sunward_tools.site_options import ElevationOption, LatitudeOption, LongitudeOption, make_site, site_value

_QUESTIONS = {
    "latitude": ("Latitude, like 36.1 N or 33°54'S", None),
    "longitude": ("Longitude, like 79.95 W or 151°12'E", None),
    "elevation": ("Metres above sea level", "0"),
}
_REMARKS = {"latitude": "north is positive", "longitude": "east is positive", "elevation": "metres"}


def command(
    preset: Annotated[str | None, typer.Argument(help=f"One of {', '.join(presets())}.")] = None,
    latitude: LatitudeOption = None,
    longitude: LongitudeOption = None,
    elevation: ElevationOption = None,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Where to write; - is standard output.")
    ] = Path("tracker.toml"),
    force: Annotated[
        bool, typer.Option("--force", help="Replace FILE, and keep the old one as FILE.bak.")
    ] = False,
) -> None:
    """Write a commented config from a preset and a site. At a terminal it asks for what is missing."""
    to_file, asking = str(output) != "-", sys.stdin is not None and sys.stdin.isatty()
    name = _preset_named(preset) if preset else None
    if to_file and not force and os.path.lexists(output):
        raise UserError(f"{output} already exists: choose another name with --output, or add --force")
    typed = {"latitude": latitude, "longitude": longitude, "elevation": elevation}
    if asking and (latitude is None or longitude is None):
        name = name or _ask_preset()
        typed = {key: _ask_site(key) if text is None else text for key, text in typed.items()}
    site = make_site(**typed)
    if not site:
        raise UserError(
            "a config needs the tracker's site: add, for instance, --latitude 33.9S --longitude 151.2E"
        )
    name = name or DEFAULT_PRESET
    text = config_text(name, site)
    parse_config(text, name)
    if not to_file:
        print(text, end="")
        return
    _write(output, text, force)
    file = shlex.quote(str(output))
    print(f"Wrote {output}: {name} at {show_site(site)}.")
    print(f"Edit it to match your build, then run `sunward check {file}` and `sunward deploy {file}`.")


def config_text(preset: str, site: dict[str, Any]) -> str:
    """The preset, comments and all, with the site as its first section."""
    before, heading, after = read_text(presets()[preset]).partition("\n[")
    lines = [f"{f'{key} = {value}':<22} # {_REMARKS[key]}\n" for key, value in site.items()]
    return f"{before}\n[site]\n{''.join(lines)}{heading}{after}"


def _preset_named(typed: str) -> str:
    name = typed.strip().lower().removesuffix(".toml")
    if name in presets():
        return name
    if typed.lower().endswith(".toml"):
        raise UserError(f"{typed} is not a preset: to write a file of that name, use --output {typed}")
    hint = nearest(name, presets())
    mend = f'did you mean "{hint}"?' if hint else "the presets are " + ", ".join(presets())
    raise UserError(f"{typed[:40]!r} is not a preset: {mend}")


def _ask_preset() -> str:
    names = list(presets())
    for number, (name, path) in enumerate(presets().items(), 1):
        summary = read_text(path).partition("\n")[0].lstrip("# ")
        typer.echo(f"{number}  {name}\n   {summary}", err=True)
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    while True:
        answer = typer.prompt("Preset", str(names.index(DEFAULT_PRESET) + 1), err=True).strip()
        try:
            return _preset_named(by_number.get(answer, answer))
        except UserError as error:
            typer.echo(error, err=True)


def _ask_site(key: str) -> str:
    while True:
        answer: str = typer.prompt(*_QUESTIONS[key], err=True)
        try:
            site_value(key, answer)
        except UserError as error:
            typer.echo(str(error).removeprefix("--"), err=True)
        else:
            return answer


def _write(path: Path, text: str, force: bool) -> None:
    try:
        if force and path.is_file():
            spares = (path.with_name(f"{path.name}.bak{number or ''}") for number in count())
            backup = next(spare for spare in spares if not os.path.lexists(spare))
            shutil.copy2(path, backup)
            print(f"Kept the old {path} as {backup}.")
        with path.open("w" if force else "x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise UserError(
            f"cannot write {path}: {error.strerror}: choose another place with --output"
        ) from None
