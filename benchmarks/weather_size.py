"""One year and ten years of one-minute weather: loading must cost time and memory in proportion."""

import gzip
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from sunward_sim.errors import UserError
from sunward_sim.weather import SIZE_LIMIT, default_weather, read_weather

SITE = {"latitude": 36.1, "longitude": -79.95, "elevation": 273}
FIRST_YEAR = 2011
MOST_GROWTH = 13  # for ten times the rows


def write_minutes(path: Path, years: int) -> None:
    """Greensboro's hours, interpolated, and stamped at the middle of each minute."""
    with path.open("w") as file:
        file.write("time,ghi,dni,dhi,wind\n")
        for year in range(FIRST_YEAR, FIRST_YEAR + years):
            start, end = (np.datetime64(f"{each}-01-01T00:00:30") for each in (year, year + 1))
            stamps = np.arange(start, end, 60)
            times = stamps.astype(float)
            hours = default_weather().between(times[0], times[-1])
            assert hours.wind is not None
            values = [
                np.interp(times, hours.middle, column).tolist()
                for column in (hours.ghi, hours.dni, hours.dhi, hours.wind)
            ]
            file.writelines(
                map("{}Z,{:.1f},{:.1f},{:.1f},{:.1f}\n".format, stamps.astype(str).tolist(), *values)
            )


def write_history(path: Path, years: int) -> None:
    """The same light as Home Assistant records it, at uneven times, in a gzip."""
    with gzip.open(path, "wt", compresslevel=1) as file:
        file.write("entity_id,state,last_changed\n")
        for year in range(FIRST_YEAR, FIRST_YEAR + years):
            start, end = (np.datetime64(f"{each}-01-01T00:00:00.000") for each in (year, year + 1))
            stamps = np.arange(start, end, 60_000)
            stamps[1:] += np.random.default_rng(year).integers(0, 50_000, len(stamps) - 1)
            times = stamps.astype(float) / 1000
            hours = default_weather().between(times[0], times[-1])
            light = np.interp(times, hours.middle, hours.ghi).tolist()
            file.writelines(map("sensor.irradiance,{:.1f},{}Z\n".format, light, stamps.astype(str).tolist()))


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # Linux's ru_maxrss would include the parent's peak
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1000
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def load(path: str) -> None:
    """Runs in a process of its own, so that the peak is this file's."""
    before, started = _peak_megabytes(), time.process_time()
    weather = read_weather(path, SITE)
    cost = time.process_time() - started, _peak_megabytes() - before
    print(json.dumps([len(weather.data.ghi), weather.gaps.rows, *cost]))


def refusal_seconds(path: Path) -> float:
    with path.open("wb") as file:
        file.truncate(SIZE_LIMIT + 1)
    started = time.perf_counter()
    try:
        read_weather(path, SITE)
    except UserError:
        return time.perf_counter() - started
    return float("inf")


def growth(name: str, write: Callable[[Path, int], None], path: Path) -> float:
    """By how much the time or the memory, whichever is worse, grows from one year to ten."""
    costs = []
    print(f"{name}\nyears        rows   file MB   CPU s   peak MB above the imports")
    for years in (1, 10):
        write(path, years)
        command = [sys.executable, "-m", "benchmarks.weather_size", str(path)]
        rows, gaps, seconds, megabytes = json.loads(subprocess.check_output(command, timeout=900))
        assert rows >= years * 525_600 and not gaps
        print(f"{years:5} {rows:11,} {path.stat().st_size / 1e6:9.0f} {seconds:7.1f} {megabytes:9.0f}")
        costs.append((seconds, megabytes))
    time_growth, memory_growth = np.divide(costs[1], costs[0])
    print(
        f"Ten years take {time_growth:.1f} times the time and {memory_growth:.1f} times the memory", end=" "
    )
    print(f"(target: at most {MOST_GROWTH}).\n")
    return float(max(time_growth, memory_growth))


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "minutes"
        kinds = {"Plain CSV": write_minutes, "Home Assistant's history, in a gzip": write_history}
        worst = max(growth(name, write, path) for name, write in kinds.items())
        refusal = refusal_seconds(path)
    print(f"A file over the limit is refused in {refusal * 1000:.1f} ms.")
    return int(worst > MOST_GROWTH or refusal > 1)


if __name__ == "__main__":
    if sys.argv[1:]:
        load(sys.argv[1])
    else:
        sys.exit(main())
