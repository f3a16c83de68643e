"""Judged runs, and small weather files, for the tests of `simulate` and `plan`."""

import json

import pandas as pd
import pvlib

from sunward_sim.judge.climate import Climate
from sunward_sim.judge.simulation import simulate
from sunward_sim.scenario import RigErrors, Scenario
from tests.support.weather_files import TMY3
from tests.support.worlds import STEPPER, configured, utc

GREENSBORO_TMY3 = TMY3
SITE = ("--set", "site.latitude=36.1", "--set", "site.longitude=-79.95")


def clear_run(preset=STEPPER, *overrides, date="2027-04-15", days=2, events=(), **rig):
    """The summary of a few days under a clear sky, in Greensboro unless `overrides` move it."""
    config = configured(preset, *overrides)
    scenario = Scenario(RigErrors(**rig), events)
    return simulate(config, Climate(config["site"], "ineichen"), utc(date + "T00:00"), days, scenario).summary


def printed_json(outcome):
    assert outcome.code == 0, outcome.err
    return json.loads(outcome.out)


def refusal(outcome):
    """The one message of a command that refused its input."""
    assert (outcome.code, outcome.out) == (2, "")
    assert "Traceback" not in outcome.err
    return outcome.err


def clear_weather(first="2027-06-20", days=3, step="1h"):
    """A table for `.to_csv`: pvlib's clear sky over Greensboro, stamped in the middle of each step."""
    times = pd.date_range(first, periods=pd.Timedelta(days=days) // pd.Timedelta(step), freq=step, tz="UTC")
    times = (times + pd.Timedelta(step) / 2).rename("time")
    sun = pvlib.solarposition.get_solarposition(times, 36.1, -79.95)
    sky = pvlib.clearsky.simplified_solis(sun["apparent_elevation"])
    # The model's three parts do not quite add up, and a file's do.
    ghi = sky.dni * pvlib.tools.sind(sun["apparent_elevation"]) + sky.dhi
    return sky.assign(ghi=ghi, wind_speed=3.0).round(1)
