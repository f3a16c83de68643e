"""Reads the config and builds the tracker from the parts that it names. Unloaded once that is done."""

import json
import sys
from binascii import crc32

from sunward import unload
from sunward.axis import Axis
from sunward.commands import Commands, Interpreter
from sunward.controller import Tracker
from sunward.eventlog import EventLog
from sunward.idle import Idle
from sunward.inputs import Inputs
from sunward.links.console import Console
from sunward.mount import Mount
from sunward.timekeeper import Timekeeper

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Config


def _module(name: str) -> "Any":
    return __import__("sunward." + name, None, None, ("_",))


def build() -> "tuple[Idle, Tracker | None, Interpreter]":
    """The tracker, or None and a console that says why there is none."""
    chip = "rp2040" if sys.platform == "rp2" else sys.platform
    identity: Config = {"chip": chip, "config": None}
    axes: list[Axis] = []
    tracker = None
    commands: Interpreter
    try:
        tracker = _assemble(_read_config(identity), axes)
        idle, commands = tracker.idle, Commands(identity, tracker)
    except Exception as error:
        for axis in axes:
            axis.drive.release()
        identity["problem"] = str(error) if isinstance(error, ValueError) else "cannot start: " + repr(error)
        # A refused config names no pin that can be trusted, so only a board's own LED can show it.
        try:
            idle = Idle({"led": "LED"}, None)
        except (ValueError, TypeError):
            idle = Idle({}, None)
        tracker, commands = None, Interpreter(identity)
        idle.state = "bad_config"
    idle.links.insert(0, Console(commands, idle))
    unload.boot_code()
    return idle, tracker, commands


def _read_config(identity: "Config") -> "Config":
    from sunward.config import validate

    try:
        with open("config.json", "rb") as file:
            text = file.read()
    except OSError:
        raise ValueError("there is no config.json: run `sunward deploy`")
    identity["config"] = crc32(text)
    try:
        raw = json.loads(text)
    except ValueError:
        raise ValueError("config.json is not JSON: run `sunward deploy`")
    config = validate(raw)
    if config["board"]["chip"] != identity["chip"]:
        raise ValueError(
            "board.chip: is %s but this board is %s" % (config["board"]["chip"], identity["chip"])
        )
    return config


def _assemble(config: "Config", axes: "list[Axis]") -> Tracker:
    port = _module("ports." + sys.platform)
    sections = [config[name] for name in ("primary", "secondary") if config[name]]
    # The drives come first, so that their pins float no longer than they must.
    drives = [_module("drives." + each["drive"]).Drive(each, port, i) for i, each in enumerate(sections)]
    if any(section.get("home_switch") is not None for section in sections):
        _module("homing")  # now, not in the middle of a pass
    log, inputs = EventLog(), Inputs(config)
    clock = Timekeeper(_module("clocks." + config["clock"]["type"]).Clock(config["clock"], port), config, log)
    log.now = clock.stamp
    names = Mount(config["mount"], 0, [(section["min"], section["max"]) for section in sections]).names
    axes.extend(
        Axis(name, each, drive, inputs, clock, log) for name, each, drive in zip(names, sections, drives)
    )
    tracker = Tracker(config, axes, clock, inputs, Idle(config["board"], inputs), log)
    tracker.count_boot(port.reset_cause())
    if config["gps"]:
        tracker.idle.links.append(_module("clocks.gps").Gps(config["gps"], port, tracker))
    return tracker
