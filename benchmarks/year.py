"""A simulated year of each preset as a whole process, beside pvlib's SPA and singleaxis for each minute.

Then ten years of the default. It compares CPU time, which other work on the machine disturbs least.
"""

import argparse
import os
import subprocess
import sys
import time
from typing import NamedTuple

from sunward_sim.resources import DEFAULT_PRESET, presets

MOST_TIMES_PVLIB, MOST_MEGABYTES = 4, 500
MOST_TIMES_FOR_DEFAULT = 2
MOST_TIMES_A_YEAR, MOST_GROWTH_MEGABYTES = 11, 25  # for ten years
ROUNDS = 3

PVLIB = """
import pandas, pvlib
times = pandas.date_range("2027-01-01", periods=365 * 1440, freq="min", tz="UTC")
sun = pvlib.solarposition.spa_python(times, 36.1, -79.95, 273)
pvlib.tracking.singleaxis(sun["apparent_zenith"], sun["azimuth"], max_angle=60, gcr=0.35)
"""
SIMULATE = "from sunward_tools.cli import main; main(['simulate', '{preset}', '--json', '--days', '{days}'])"


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def measure(script: str) -> Cost:
    began = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"this failed: {script}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - began, usage.ru_utime + usage.ru_stime, peak / 1e6)


def _best(scripts: dict[str, str], rounds: int) -> dict[str, Cost]:
    """Each script in turn, round after round, so that a busy spell does not fall on one alone."""
    costs: dict[str, list[Cost]] = {name: [] for name in scripts}
    for _ in range(rounds):
        for name, script in scripts.items():
            costs[name].append(measure(script))
            print(_row(name, costs[name][-1]), file=sys.stderr)  # the table is minutes away
    return {name: min(each, key=lambda cost: cost.cpu_seconds) for name, each in costs.items()}


def _row(name: str, cost: Cost) -> str:
    return f"{name:<28}{cost.seconds:>7.1f}{cost.cpu_seconds:>7.1f}{cost.megabytes:>9.0f}"


def _report(name: str, cost: Cost, times: float, most_times: float, most_megabytes: float) -> bool:
    """Print a row, and return whether it missed a target."""
    missed = times > most_times or cost.megabytes > most_megabytes
    targets = f"at most {most_times} times and {most_megabytes:.0f} MB{': MISSED' if missed else ''}"
    print(f"{_row(name, cost)}{times:>7.2f}  {targets}", flush=True)
    return missed


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("presets", nargs="*", help="only these, and not the ten years")
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    options = parser.parse_args(arguments or [])
    scripts = {name: SIMULATE.format(preset=name, days=365) for name in options.presets or presets()}
    years = _best({"pvlib": PVLIB, **scripts}, options.rounds)
    pvlib = years.pop("pvlib")
    print(f"{'':<28}{'wall s':>7}{'CPU s':>7}{'peak MB':>9}{'times':>7}")
    print(_row("pvlib, a year of minutes", pvlib))
    missed = False
    for name, cost in years.items():
        most = MOST_TIMES_FOR_DEFAULT if name == DEFAULT_PRESET else MOST_TIMES_PVLIB
        missed |= _report(name, cost, cost.cpu_seconds / pvlib.cpu_seconds, most, MOST_MEGABYTES)
    if not options.presets:
        year, decade = years[DEFAULT_PRESET], measure(SIMULATE.format(preset=DEFAULT_PRESET, days=3653))
        times, megabytes = decade.cpu_seconds / year.cpu_seconds, year.megabytes + MOST_GROWTH_MEGABYTES
        missed |= _report("ten years, against one", decade, times, MOST_TIMES_A_YEAR, megabytes)
    return missed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
