"""A simulated year as a whole process, beside pvlib's SPA and singleaxis for each minute; then ten years."""

import os
import subprocess
import sys
import time
from typing import NamedTuple

MOST_TIMES_PVLIB, MOST_MEGABYTES = 4, 500
MOST_TIMES_A_YEAR, MOST_GROWTH_MEGABYTES = 11, 25  # for ten years
ROUNDS = 3

PVLIB = """
import pandas, pvlib
times = pandas.date_range("2027-01-01", periods=365 * 1440, freq="min", tz="UTC")
sun = pvlib.solarposition.spa_python(times, 36.1, -79.95, 273)
pvlib.tracking.singleaxis(sun["apparent_zenith"], sun["azimuth"], max_angle=60, gcr=0.35)
"""
SIMULATE = "from sunward_tools.cli import main; main(['simulate', '--json', '--days', '{days}'])"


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


def main() -> int:
    rounds = [(measure(PVLIB), measure(SIMULATE.format(days=365))) for _ in range(ROUNDS)]
    pvlib, year = (min(costs) for costs in zip(*rounds, strict=True))
    decade = measure(SIMULATE.format(days=3653))
    print(f"{'':<26}{'wall s':>8}{'CPU s':>8}{'peak MB':>9}")
    for name, cost in (
        ("pvlib, a year of minutes", pvlib),
        ("simulate, a year", year),
        ("simulate, ten years", decade),
    ):
        print(f"{name:<26}{cost.seconds:>8.1f}{cost.cpu_seconds:>8.1f}{cost.megabytes:>9.0f}")
    targets = (
        ("a year, times pvlib", year.seconds / pvlib.seconds, MOST_TIMES_PVLIB),
        ("a year, MB", year.megabytes, MOST_MEGABYTES),
        ("ten years, times a year", decade.seconds / year.seconds, MOST_TIMES_A_YEAR),
        ("ten years, more MB", decade.megabytes - year.megabytes, MOST_GROWTH_MEGABYTES),
    )
    for name, figure, most in targets:
        print(f"{name:<26}{figure:>8.1f}  at most {most}{'' if figure <= most else ': MISSED'}")
    return any(figure > most for _, figure, most in targets)


if __name__ == "__main__":
    sys.exit(main())
