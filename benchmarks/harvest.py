"""Whole years of the real firmware: motor starts, the gain from cloud tracking, and a heliostat's beam.

    python -m benchmarks.harvest [moves] [cloud] [beam] [--weather FILE]...

It uses the three years that pvlib ships, and any further weather file that it is given.
"""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pvlib

from sunward.config import validate
from sunward_sim.config_file import load_config
from sunward_sim.judge.climate import Climate
from sunward_sim.judge.simulation import simulate
from sunward_sim.resources import DEFAULT_PRESET, presets
from sunward_sim.weather import read_weather

Figure = tuple[str, float, float | None, float | None]  # name, value, and the least and most that will do

START = 1798761600  # 2027
MOST_STARTS, LEAST_PERCENT, MOST_BEAM_ERROR = 35, 99.8, 0.22
DATA = Path(pvlib.__file__).parent / "data"
FILES = {
    "Greensboro": DATA / "723170TYA.CSV",
    "Sand Point": DATA / "703165TY.csv",
    "Miami": DATA / "12839.tm2",
}
# Three quarters of what one level sensor can gain, in percent. Anywhere else it must not lose.
LEAST_GAINS = {"Greensboro": 0.6, "Sand Point": 1.875, "Amsterdam": 1.95}
PLAIN_LOSS = 0.002  # percent of the ideal, which plain tracking at 0.5 degrees gives up too


def year(preset: str, climate: Climate, *overrides: str) -> dict[str, Any]:
    # With no wind sensor, as a stow is no fault of the aim.
    config = load_config(preset, overrides, need_site=False) | {"site": climate.site, "wind": None}
    run = simulate(validate(config), climate, START, 365).summary
    if "tracking" not in run["hours_by_state"]:
        sys.exit(f"{preset} never tracked: {run['hours_by_state']}")
    return run


def percent_of_ideal(run: dict[str, Any]) -> float:
    return float(100 * run["insolation_kwh_m2"] / run["ideal_kwh_m2"])


def moves(climates: dict[str, Climate]) -> Iterator[Figure]:
    for preset in presets():
        if load_config(preset, need_site=False)["primary"]["drive"] not in ("actuator", "slew"):
            continue
        for place, climate in climates.items():
            run = year(preset, climate)
            starts = sum(axis["starts"] for axis in run["axes"].values()) / 365
            yield f"{preset}, {place}: starts a day", starts, None, MOST_STARTS
            yield f"{preset}, {place}: % of the ideal", percent_of_ideal(run), LEAST_PERCENT, None
    for name, axis in year(DEFAULT_PRESET, climates["Greensboro"])["axes"].items():
        yield f"{DEFAULT_PRESET}, Greensboro: degrees of {name} a day", axis["travel_deg"] / 365, None, None


def cloud(climates: dict[str, Climate]) -> Iterator[Figure]:
    clear = replace(climates["Greensboro"], source="ineichen")
    for place, climate in (climates | {"a clear sky": clear}).items():
        run = year(DEFAULT_PRESET, climate, "tracking.cloud=true", "light.type=bh1750")
        least = next((gain for name, gain in LEAST_GAINS.items() if name in place), -PLAIN_LOSS)
        yield f"cloud, {place}: % gained", percent_of_ideal(run) - 100, least, None
        yield f"cloud, {place}: degrees of tilt a day", run["axes"]["tilt"]["travel_deg"] / 365, None, None


def beam(climates: dict[str, Climate]) -> Iterator[Figure]:
    for latitude, azimuth in ((36.1, 180), (-33.9, 0)):
        climate = Climate({"latitude": latitude, "longitude": 0, "elevation": 0}, "ineichen")
        run = year("pico-heliostat", climate, f"tracking.target=[{azimuth}, 10]")
        yield (
            f"beam, latitude {latitude}: p95 in degrees",
            run["beam_error_deg"]["p95"],
            None,
            MOST_BEAM_ERROR,
        )


def main() -> int:
    parts = {part.__name__: part for part in (moves, cloud, beam)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="|".join(parts))
    parser.add_argument("--weather", action="append", default=[], type=Path, metavar="FILE")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part called {unknown.pop()}")
    climates = {}
    for place, path in (FILES | {path.stem: path for path in options.weather}).items():
        weather = read_weather(path)
        climates[place] = Climate(weather.site, weather, diffuse="perez")
    failed = False
    for part in options.parts or parts:
        for name, value, least, most in parts[part](climates):
            missed = (least is not None and value < least) or (most is not None and value > most)
            mark = f"  at least {least}" if least else f"  at most {most}" if most else ""
            print(f"{name:<68}{value:>9.3f}{mark}{': MISSED' if missed else ''}", flush=True)
            failed |= missed
    return failed


if __name__ == "__main__":
    sys.exit(main())
