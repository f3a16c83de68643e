"""Draws the trackers, and the faults that they meet."""

from math import exp, log
from random import Random
from typing import Any

from sunward_sim.config_file import load_config
from sunward_sim.rig import SECTIONS
from sunward_sim.scenario import Event
from sunward_sim.world import World

_SPARE_PINS = {"rp2040": (20, 21), "esp32": (13, 14)}
_WEIGHTS = {
    "power_cut": 6,
    "wind": 4,
    "jam": 3,
    "estop": 2,
    "cut_wire": 2,
    "hang": 1,
    "bus_fault": 1,
    "clock_lost": 1,
    "clock_glitch": 1,
}
_STATE_SAVE_SECONDS = 0.15


def draw_config(preset: str, chance: Random) -> dict[str, Any]:
    """The preset at a random site, with a wind sensor and an emergency stop if it lacks them."""
    site = [f"site.latitude={chance.uniform(-55, 55):.3f}", f"site.longitude={chance.uniform(-180, 180):.3f}"]
    config = load_config(preset, site)
    wind_pin, estop_pin = _SPARE_PINS[config["board"]["chip"]]
    extra = [f"clock.type={chance.choice(['ds3231', 'ds3231', 'ds1307'])}"]
    if config["wind"]["type"] == "none":
        extra += [f"wind.type={chance.choice(['anemometer', 'contact'])}", f"wind.pin={wind_pin}"]
    if not config["estop"]:
        extra.append(f"estop.pin={estop_pin}")
    return load_config(preset, site + extra)


def _spread(chance: Random, low: float, high: float) -> float:
    return round(exp(chance.uniform(log(low), log(high))), 3)


def draw_episode(world: World, chance: Random) -> list[Event]:
    """One to four faults, close enough together that each often lands in the recovery from the last."""
    at = round(world.now + chance.uniform(1, 4 * 3600), 3)
    episode = []
    # A tracker is at rest 99% of the time, so most episodes begin with something for it to do.
    errand = chance.choice(["", "home", "stow snow", "calibration set 0 0 0" + " 0" * len(world.rig.axes)])
    if errand:
        episode.append(Event(at, "command", line=errand))
        at += chance.uniform(0, 30) if chance.random() < 0.5 else chance.uniform(0, 2 * _STATE_SAVE_SECONDS)
    axes = [world.config[section] for section in SECTIONS if world.config[section]]
    pins = [axis[key] for axis in axes for key in ("home_switch", "limit_switch") if key in axis]
    pins += [axis["pulse_pin"] for axis in axes if "pulse_pin" in axis] + [world.config["estop"]["pin"]]
    pin = chance.choice(pins)  # one an episode: an axis with no switch left is promised nothing
    for kind in chance.choices(list(_WEIGHTS), list(_WEIGHTS.values()), k=chance.randint(1, 4)):
        seconds = None if kind in ("hang", "clock_glitch") else _spread(chance, 0.02, 3000)
        if kind == "wind":
            seconds = _spread(chance, 5, 3000)
        speed, axis = round(chance.uniform(20, 45), 1), chance.choice(SECTIONS[: len(axes)])
        episode.append(Event(round(at, 3), kind, seconds, speed, axis, pin=pin))
        at += _spread(chance, 0.02, 200)
    return episode
