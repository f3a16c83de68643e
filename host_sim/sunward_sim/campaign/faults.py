"""Draws the trackers, and the faults that they meet."""

from dataclasses import replace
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
    "flicker": 2,
    "motor_supply": 2,
    "config_edit": 1,
}
_SENSOR_WEIGHTS = dict.fromkeys(
    ("sensor_freeze", "sensor_lost", "sensor_jump", "sensor_rail", "sensor_noise", "push"), 1
)
_DC_WEIGHTS = {"load": 1}
_INSTANT = ("hang", "clock_glitch", "config_edit", "push")
CLOCK_JUMP = "clock_jump"  # by `value` seconds, for good
NEED_A_VISIT = {"estop", "jam", "cut_wire", "load", "sensor_freeze", "sensor_jump", "sensor_noise"}
_REJECTED_SECONDS = 1200  # from a clock's jump until the tracker is sure to have seen it
_STATE_SAVE_SECONDS = 0.15


def draw_config(preset: str, chance: Random) -> dict[str, Any]:
    """The preset at a random site, with a wind sensor and an emergency stop if it lacks them."""
    site = [f"site.latitude={chance.uniform(-55, 55):.3f}", f"site.longitude={chance.uniform(-180, 180):.3f}"]
    config = load_config(preset, site)
    wind_pin, estop_pin = _SPARE_PINS[config["board"]["chip"]]
    extra = [f"clock.type={chance.choice(['ds3231', 'ds3231', 'ds1307'])}"]
    if chance.random() < 0.75:
        extra.append("tracking.check_days=1")
    if "bridge" in config["primary"] and chance.random() < 0.5:  # a DC preset seldom moves as it comes
        fine = 1 if config["primary"]["sensor"] or config["primary"]["drive"] == "slew" else 0.5
        extra += [f"tracking.tolerance={fine}", "tracking.spare_motors=false"]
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
    axes = [world.config[section] for section in SECTIONS if world.config[section]]
    weights = _WEIGHTS | _DC_WEIGHTS if "bridge" in axes[0] else dict(_WEIGHTS)
    weights |= _SENSOR_WEIGHTS if axes[0].get("sensor") else {}
    if chance.random() < 0.04:
        episode.append(Event(at, CLOCK_JUMP, value=chance.choice((-1, 1)) * _spread(chance, 120, 40 * 3600)))
        at += _REJECTED_SECONDS
        del weights["clock_lost"]  # whose end sets the clock right
    # A tracker is at rest 99% of the time, so most episodes begin with something for it to do.
    calibrate = "calibration set 0 0 0" + " 0" * len(axes)
    for errand in chance.choice([[], ["home"], ["stow snow"], [calibrate], ["stop"], ["stow snow", "stop"]]):
        episode.append(Event(round(at, 3), "command", line=errand))
        at += chance.uniform(0, 30) if chance.random() < 0.5 else chance.uniform(0, 2 * _STATE_SAVE_SECONDS)
    pins = [
        axis.get(key) for axis in axes for key in ("home_switch", "limit_switch", "pulse_pin", "pulse_b_pin")
    ]
    # One an episode: an axis with no switch left is promised nothing.
    pin = chance.choice([pin for pin in pins if pin is not None] + [world.config["estop"]["pin"]])
    for kind in chance.choices(list(weights), list(weights.values()), k=chance.randint(1, 4)):
        episode.append(_draw_fault(world, chance, Event(round(at, 3), kind, pin=pin)))
        at += _spread(chance, 0.02, 200)
    return episode


def _draw_fault(world: World, chance: Random, event: Event) -> Event:
    kind, section = event.kind, chance.choice(SECTIONS[: len(world.rig.axes)])
    seconds = None if kind in _INSTANT else _spread(chance, 5 if kind == "wind" else 0.02, 3000)
    event = replace(event, seconds=seconds, speed=round(chance.uniform(20, 45), 1), axis=section)
    if kind == "flicker":
        count = chance.randint(2, 14)
        return replace(event, count=count, seconds=count * _spread(chance, 1, 60))
    if kind == "config_edit":
        highest = world.config[section]["max"] - chance.randint(0, 10)
        return replace(
            event, changes=[f"{section}.max={highest}", f"wind.calm_minutes={chance.randint(5, 20)}"]
        )
    if kind == "push":
        return replace(event, value=round(chance.uniform(-4, 4), 1))
    return event
