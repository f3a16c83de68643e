"""`sunward check`: validate a config, and show what it means."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from sunward.mount import AXIS_NAMES
from sunward_sim import wiring
from sunward_sim.config_file import Config, config_path, load_config
from sunward_sim.coordinates import show_site
from sunward_sim.errors import UserError
from sunward_tools.bundle import with_named_files


def command(
    config_file: Annotated[str, typer.Argument(metavar="[PRESET_OR_FILE]")] = "tracker.toml",
    overrides: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a config key.")
    ] = None,
    picture: Annotated[
        Path | None, typer.Option("--wiring", metavar="FILE.svg", help="Draw this config's wiring.")
    ] = None,
    parts: Annotated[bool, typer.Option("--parts", help="List the parts to buy.")] = False,
) -> None:
    """Validate a config as the board would, and show its site, axes and pins. Needs no board."""
    config = load_config(config_file, overrides or (), need_site=False)
    with_named_files(config, config_file)
    if picture:
        _write_picture(picture, wiring.draw(config, config_path(config_file).stem))
    print(f"{config_file} is valid.\n")
    _print_pairs(list(_summary(config)))
    board = wiring.BOARDS[config["board"]["chip"]]
    _print_pairs(
        [
            (part.title, ", ".join(f"{name} {board.pin_name(pin)}" for name, pin in part.signals.items()))
            for part in wiring.wired_parts(config)
        ]
    )
    if parts:
        _print_pairs([(str(number), item) for number, item in wiring.parts_list(config)])
    for caution in _cautions(config):
        print(f"Note: {caution}.")
    if picture:
        print(f"Drew {picture}.")


def _print_pairs(pairs: list[tuple[str, str]]) -> None:
    width = max(len(name) for name, _ in pairs)
    print("".join(f"  {name:<{width}}  {text}\n" for name, text in pairs))


def _axes(config: Config) -> Iterator[tuple[str, Config]]:
    return zip(AXIS_NAMES[config["mount"]["type"]], (config["primary"], config["secondary"]), strict=False)


def _site_from_gps(config: Config) -> bool:
    return bool(config["gps"] and config["gps"]["set_site"] and config["mount"]["type"] != "polar")


def _summary(config: Config) -> Iterator[tuple[str, str]]:
    site, tracking, wind = config["site"], config["tracking"], config["wind"]
    if site:
        yield "Site", f"{show_site(site)}, {site['elevation']:g} m"
    else:
        yield "Site", "from the GPS" if _site_from_gps(config) else "none"
    yield "Board", config["board"]["chip"]
    mode = f"fixed at {tracking['tilt']}" if tracking["mode"] == "fixed" else tracking["mode"]
    yield "Mount", f"{config['mount']['type']}, mode {mode}, tolerance {tracking['tolerance']:g}°"
    for name, axis in _axes(config):
        line = f"{axis['drive']}, {axis['min']:g}° to {axis['max']:g}°"
        if "steps_per_rev" in axis:
            line += f", {1 / _step_angle(axis):.4g} steps a degree"
        yield name.capitalize(), line
    yield "Clock", config["clock"]["type"] + (" and GPS" if config["gps"] else "")
    yield "Wind", wind["type"] + (f", stows at {wind['threshold']:g} m/s" if "threshold" in wind else "")
    if config["network"]:
        yield "Network", "Wi-Fi and MQTT" if config["mqtt"] else "Wi-Fi"


def _step_angle(axis: Config) -> float:
    return float(360 / (axis["steps_per_rev"] * axis.get("microsteps", 1) * axis["gear_ratio"]))


def _cautions(config: Config) -> Iterator[str]:
    """What is allowed, but may not be what was meant."""
    if not config["site"] and not _site_from_gps(config):
        yield "it has no [site], which `sunward deploy` needs; `sunward init` writes a config with one"
    for name, axis in _axes(config):
        if "steps_per_rev" not in axis:
            continue
        if axis["home_switch"] is None:
            yield f"the {name} axis has no home switch, so it waits for you whenever its position is lost"
        if _step_angle(axis) > config["tracking"]["tolerance"]:
            yield f"one step of the {name} axis is {_step_angle(axis):.2g}°, more than the tolerance"
    if (
        config["clock"]["type"] == "internal"
        and not config["gps"]
        and not (config["network"] or {}).get("ntp")
    ):
        yield "the chip's own clock stops in a power cut, and tracking then waits for `sunward set-time`"
    if config["wind"]["type"] == "none" and not (config["mqtt"] or {}).get("alert_topic"):
        yield "there is no wind sensor, so nothing stows the panels in a storm"


def _write_picture(path: Path, svg: str) -> None:
    if path.suffix.lower() != ".svg":
        raise UserError(f"--wiring {path}: give a name that ends in .svg")
    try:
        if path.exists():
            with path.open("rb") as file:
                if not file.readline(100).startswith(wiring.SIGNATURE.encode()):
                    raise UserError(
                        f"--wiring {path}: is there already and was not drawn by Sunward: rename one"
                    )
        path.write_text(svg, encoding="utf-8", newline="\n")
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from None
