"""Boot the firmware in a world, run it, and judge what the rig did."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from sunward_sim.judge.climate import Climate
from sunward_sim.judge.diary import Diary
from sunward_sim.judge.score import Score
from sunward_sim.judge.trace import Trace
from sunward_sim.kinematics import Array
from sunward_sim.scenario import EVENT_KEYS, Event, Scenario
from sunward_sim.weather.rows import DAY, count, show_time
from sunward_sim.world import History, World

SAMPLE_SECONDS = 60
_SPAN_SAMPLES = 20 * DAY // SAMPLE_SECONDS  # judged at once: more costs memory, fewer costs time


@dataclass(frozen=True)
class Run:
    config: dict[str, Any]
    climate: Climate
    summary: dict[str, Any]  # what --json prints
    diary: Diary


def simulate(
    config: dict[str, Any],
    climate: Climate,
    start: int,
    days: int,
    scenario: Scenario | None = None,
    trace: Trace | None = None,
    progress: Callable[[float], None] = lambda days_done: None,
) -> Run:
    """Run `config`, which has a site, for `days` from the Unix time `start`."""
    end, scenario = start + days * DAY, scenario or Scenario()
    wind = _wind(config, climate, start, end)
    score, diary = Score(config, climate.sun), Diary(climate.sun, start, days)
    finest = min(SAMPLE_SECONDS, trace.step) if trace else SAMPLE_SECONDS
    with World(config, start, scenario, wind) as world:
        for first, last in spans(start, end, int(_SPAN_SAMPLES * finest) // SAMPLE_SECONDS * SAMPLE_SECONDS):
            for _, stop in spans(first, last, DAY):
                world.run_until(stop)
                progress((stop - start) / DAY)
            light = climate.light(first, last, SAMPLE_SECONDS)
            history = (
                _traced_history(world, light.times, trace, last) if trace else world.history(light.times)
            )
            diary.add(light.times, history, score.add(light, history))
        summary = {
            **climate.summary(),
            "start": show_time(start, "D"),
            "days": days,
            "mount": config["mount"]["type"],
            "mode": config["tracking"]["mode"],
            "tolerance_deg": config["tracking"]["tolerance"],
            **score.summary(),
            **_wear(world),
        }
        summary["notes"] += _run_notes(config, climate, days)
        summary["warnings"] += _run_warnings(world, scenario, start, end)
    return Run(config, climate, summary, diary)


def spans(start: int, end: int, longest: int) -> Iterator[tuple[int, int]]:
    return ((first, min(end, first + longest)) for first in range(start, end, longest))


def _wind(config: dict[str, Any], climate: Climate, start: int, end: int) -> tuple[Array, Array] | None:
    """The weather's wind, if there is a sensor. Dates that the file lacks are refused here."""
    if not climate.weather:
        return None
    times, speeds = [], []
    for span in spans(start, end, 365 * DAY):
        rows = climate.weather.between(*span)
        if rows.wind is not None and config["wind"]["type"] != "none":
            changes = np.diff(rows.wind, prepend=-1) != 0
            times.append(rows.start[changes])
            speeds.append(rows.wind[changes])
    return (np.concatenate(times), np.concatenate(speeds)) if times else None


def _traced_history(world: World, samples: Array, trace: Trace, end: int) -> History:
    # One question serves both, because the world forgets what it has told.
    rows = trace.times_before(end)
    times = np.union1d(samples, rows)
    history = world.history(times)

    def at(wanted: Array) -> History:
        index = np.searchsorted(times, wanted)
        return History(history.normal[index], history.angles[index], history.state[index])

    trace.write(rows, at(rows))
    return at(samples)


def _wear(world: World) -> dict[str, Any]:
    axes = world.rig.axes
    return {
        "corrections": world.corrections,
        "axes": {axis.name: {"travel_deg": round(axis.travel, 1), "starts": axis.starts} for axis in axes},
        "flash_writes": world.flash_writes,
        "hard_stop_hits": world.hard_stop_hits,
        "firmware_crashes": len(world.board.crashes),
    }


def _run_notes(config: dict[str, Any], climate: Climate, days: int) -> list[str]:
    weather, notes = climate.weather, []
    if weather and weather.days > max(days, 366):
        notes.append(
            f"The file has {weather.days:,} days and the run {days:,}: --days sets how many are used."
        )
    if weather and weather.has_wind and config["wind"]["type"] != "none":
        notes.append("The file's wind drives the sensor. Gusts exceed its means, so expect more stows.")
    elif config["wind"]["type"] != "none":
        notes.append("The weather has no wind, so only a scenario's gusts stow the tracker.")
    return notes


def _run_warnings(world: World, scenario: Scenario, start: int, end: int) -> list[str]:
    warnings = []
    missed = [event for event in scenario.events if event.at >= end or _over_at(event) < start]
    if missed:
        warnings.append(
            f"the run, {show_time(start)} to {show_time(end)} UTC, misses {count(len(missed), 'event')} "
            f"of the scenario, such as the {missed[0].kind} at {show_time(missed[0].at)}: "
            "change --start or --days."
        )
    if crashes := world.board.crashes:
        warnings.append(
            f"the firmware crashed {count(len(crashes), 'time')}, first with {crashes[0].splitlines()[-1]}"
        )
    if world.hard_stop_hits:
        warnings.append(f"an axis ran into a hard stop {count(world.hard_stop_hits, 'time')}.")
    return warnings


def _over_at(event: Event) -> float:
    if "seconds" not in EVENT_KEYS[event.kind]:
        return event.at
    return np.inf if event.seconds is None else event.at + event.seconds
