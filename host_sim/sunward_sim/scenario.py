"""A scenario describes the world: what is wrong with the rig, and what befalls it."""

import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from pathlib import Path
from typing import Any

from sunward.civil import EARLIEST, LATEST
from sunward.config import ConfigError, check_value, nearest
from sunward_sim.errors import UserError
from sunward_sim.events import Event
from sunward_sim.rig_errors import RigErrors
from sunward_sim.text import read_text

__all__ = ("EVENT_KEYS", "Event", "RigErrors", "Scenario", "load_scenario")


@dataclass(frozen=True)
class Scenario:
    rig: RigErrors = RigErrors()
    events: Sequence[Event] = ()


# The keys that each kind takes beside `at` and `kind`.
EVENT_KEYS = {
    "power_cut": ("seconds",),
    "clock_lost": ("seconds",),
    "clock_glitch": (),
    "bus_fault": ("seconds",),
    "wind": ("seconds", "speed"),
    "jam": ("seconds", "axis"),
    "estop": ("seconds",),
    "cut_wire": ("seconds", "pin"),
    "short": ("seconds", "pin"),
    "hang": (),
    "command": ("line",),
}
_EVENT_RULES = {
    "seconds": ("number", None, 0, 1e10),
    "speed": ("number", None, 0, 120),
    "axis": ("text", None, 1, 20),
    "line": ("text", None, 1, 120),
    "pin": ("integer", None, 0, 39),
}


def load_scenario(path: str | Path) -> Scenario:
    try:
        document = tomllib.loads(read_text(Path(path)))
        _refuse_unknown("", document, ("format", "rig", "event"))
        if document.get("format", 1) != 1:
            raise ConfigError("format", "must be 1 for this release")
        events = document.get("event", [])
        if not isinstance(events, list) or not all(isinstance(event, dict) for event in events):
            raise ConfigError("event", "write [[event]], with two brackets, above each one")
        return Scenario(
            _rig(document.get("rig", {})),
            [_event(f"event {number}: ", table) for number, table in enumerate(events, 1)],
        )
    except (tomllib.TOMLDecodeError, ConfigError) as error:
        raise UserError(f"{path}: {error}") from None


def _rig(table: Any) -> RigErrors:
    if not isinstance(table, dict):
        raise ConfigError("rig", "must be a section: write [rig] above its keys")
    rules = {each.name: each.metadata["rule"] for each in fields(RigErrors) if each.metadata}
    _refuse_unknown("rig.", table, rules)
    return RigErrors(**{key: check_value("rig." + key, value, rules[key]) for key, value in table.items()})


def _event(prefix: str, table: dict[str, Any]) -> Event:
    if "kind" not in table:
        raise ConfigError(prefix + "kind", "is missing: give one of " + ", ".join(EVENT_KEYS))
    kind = check_value(prefix + "kind", table["kind"], (tuple(EVENT_KEYS), None))
    keys = EVENT_KEYS[kind]
    _refuse_unknown(prefix, table, ("at", "kind", *keys))
    for key in ("speed", "line", "pin"):
        if key in keys and key not in table:
            raise ConfigError(prefix + key, f"is missing: a {kind} event needs it")
    at = table.get("at")
    if not isinstance(at, datetime) or at.tzinfo is None or not EARLIEST <= at.timestamp() <= LATEST:
        mend = "must be a time in 2020-2099 with its zone and no quotes, such as 2027-06-21T15:00:00Z"
        raise ConfigError(prefix + "at", mend)
    given = {key: check_value(prefix + key, table[key], _EVENT_RULES[key]) for key in keys if key in table}
    return Event(at.timestamp(), kind, **given)


def _refuse_unknown(prefix: str, table: dict[str, Any], known: Iterable[str]) -> None:
    names = list(known)
    for key in table:
        if key not in names:
            hint = nearest(key, names)
            mend = f'did you mean "{hint}"?' if hint else "the known ones are " + ", ".join(names)
            raise ConfigError(prefix + key, "is not a known key here: " + mend)
