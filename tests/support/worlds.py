"""Simulated trackers for the tests, and pvlib's word on where the sun is."""

from contextlib import contextmanager
from datetime import datetime

import numpy as np
import pandas as pd
from pvlib.solarposition import spa_python

from sunward_sim.config_file import load_config
from sunward_sim.kinematics import direction, separation
from sunward_sim.scenario import Event, RigErrors, Scenario
from sunward_sim.world import World

STEPPER = "pico-azel-stepper"
SERVO = "pico-pantilt-servo"
FOUR_WIRE = "pico-28byj48"
SINGLE_AXIS = "esp32-single-axis-stepper"
ACTUATOR = "esp32-tilt-roll-actuator"
PRESETS = (STEPPER, SERVO, FOUR_WIRE, SINGLE_AXIS, ACTUATOR)
HOUR, DAY = 3600, 86400
FINE = ("tracking.tolerance=0.5", "tracking.spare_motors=false")  # a DC preset that moves every few minutes


def utc(text):
    return int(datetime.fromisoformat(text + "Z").timestamp())


MORNING = utc("2027-04-15T14:30:00")  # in Greensboro, with the sun in every preset's reach
NIGHT = utc("2027-04-15T06:00:00")


def configured(preset=STEPPER, *overrides, without=()):
    """A preset in Greensboro, less the dotted keys in `without`."""
    config = load_config(preset, ["site.latitude=36.1", "site.longitude=-79.95", *overrides])
    for name in without:
        section, _, key = name.partition(".")
        (config[section] if key else config)[key or section] = None
    return config


@contextmanager
def tracker(
    preset=STEPPER, *overrides, start=MORNING, without=(), rig=None, settled=True, crashes=0, **options
):
    """A world that has booted and come to rest. The firmware must not crash in it."""
    scenario = Scenario(RigErrors(**rig or {}))
    with World(configured(preset, *overrides, without=without), start, scenario, **options) as world:
        if settled:
            world.settle()
        yield world
        assert len(world.board.crashes) == crashes, world.board.crashes[:1]


def happen(world, kind, seconds=None, **details):
    world.add(Event(world.now, kind, seconds, **details))


def restart(world, seconds=5):
    happen(world, "power_cut", seconds)
    world.run(seconds + 1)


def wait_for(world, condition, step, seconds=900):
    """Run in steps of `step` seconds until `condition()` is true, and fail if it never is."""
    give_up = world.now + seconds
    while not condition():
        assert world.now < give_up, f"it did not happen in {seconds} s: the state is {world.state}"
        world.run(step)


def goto_primary(world, angle):
    """The console line for it on any mount. A second axis goes to 10 degrees."""
    return f"goto {angle}" + " 10" * (len(world.rig.axes) - 1)


def do(world, line):
    reply = world.ask(line)
    assert reply["ok"], reply
    world.settle()
    return reply


def fault(world):
    return world.ask("status")["fault"] or ""


def log(world):
    return "\n".join(world.ask("log 100")["lines"])


def travel(world):
    return sum(axis.travel for axis in world.rig.axes)


def sun_direction(site, times):
    index = pd.to_datetime(np.atleast_1d(times), unit="s", utc=True)
    sun = spa_python(index, site["latitude"], site["longitude"], temperature=10)
    return direction(sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy())


def off_sun(world):
    """Degrees between the panel's true normal and the sun."""
    return float(separation(world.normal(), sun_direction(world.site, world.now)[0]))


def tilt(world):
    return float(separation(world.normal(), direction(0, 0)))
