"""Crooked rigs and the sightings that someone would take on them, from pvlib and the judge's geometry."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sunward_sim import kinematics
from sunward_sim.alignment import Mark, Setup
from sunward_sim.arrays import Array
from sunward_sim.scenario import RigErrors
from sunward_sim.world import World
from tests.support.sky import apparent_sun

YEAR_2027 = 1798761600
ACROSS_A_DAY = (0, 0.1, 0.45, 0.55, 0.9, 1)  # as the manual advises: early, about noon, and late
WITH_A_LEVEL = (0, 0.2, 0.8, 1)  # the sun's four, on a tilt-roll mount
_RIG = RigErrors(base_tilt=2, base_tilt_azimuth=120, azimuth_offset=-10, secondary_offset=-1)


def crooked_rig(random: np.random.Generator) -> RigErrors:
    """Up to 3° of lean, 15° of bearing error and 2° of zero error on each axis."""
    return RigErrors(
        base_tilt=random.uniform(0, 3),
        base_tilt_azimuth=random.uniform(0, 360),
        azimuth_offset=random.uniform(-15, 15),
        primary_offset=random.uniform(-2, 2),
        secondary_offset=random.uniform(-2, 2),
    )


def on_crooked_base(mount: Mapping[str, Any], latitude: float, rig: RigErrors, angles: ArrayLike) -> Array:
    """The panel's normal when the axes truly stand at `angles`."""
    level = kinematics.surface_normal(dict(mount), latitude, angles)
    turned = kinematics.rotate(level, kinematics.UP, -rig.azimuth_offset)
    return kinematics.rotate(turned, kinematics.direction(90, rig.base_tilt_azimuth - 90), rig.base_tilt)


def misjudged(sun: Array, noise: float, random: np.random.Generator) -> Array:
    """Where someone takes the sun to be, who errs by `noise` degrees (one sigma) in each direction."""
    seen = sun + np.radians(random.normal(0, noise, 3))
    return np.asarray(seen / np.linalg.norm(seen))


def sighting_times(
    latitude: float, longitude: float, day: int, shares: Sequence[float] = ACROSS_A_DAY
) -> list[int]:
    """Times at `shares` of that part of a day of 2027 in which the sun is more than 5° up."""
    times = YEAR_2027 + day * 86400 - round(longitude * 240) + np.arange(0, 86400, 300)
    up = times[apparent_sun(times, latitude, longitude)[:, 2] > np.sin(np.radians(5))]
    return [int(up[0] + share * (up[-1] - up[0])) for share in shares]


def readings_facing(mount: Mapping[str, Any], latitude: float, rig: RigErrors, target: Array) -> Array:
    """What the axes read when the panel faces `target` most nearly, by a search on ever finer grids."""
    axes = len(kinematics.AXIS_NAMES[mount["type"]])
    low = np.array([-180, 0 if mount["type"] == "az-el" else -90][:axes], dtype=float)
    high = np.array([180, 90][:axes], dtype=float)
    for _ in range(7):
        grid = np.stack(np.meshgrid(*np.linspace(low, high, 21).T), axis=-1).reshape(-1, axes)
        best = grid[np.argmax(on_crooked_base(mount, latitude, rig, grid) @ target)]
        low, high = best - (high - low) / 12, best + (high - low) / 12
    readings = best - [rig.primary_offset, rig.secondary_offset][:axes]
    return np.asarray((readings + 180) % 360 - 180)


def facing_for(kind: str, sun: Array, target: Array | None = None) -> Array:
    """The panel's normal at a mark of this kind."""
    if kind == "spot" and target is not None:
        return np.asarray((sun + target) / np.linalg.norm(sun + target))
    return np.array([0.0, 0, 1]) if kind == "level" else sun


def exact_marks(
    setup: Setup,
    times: Sequence[int],
    kinds: Sequence[str],
    target: Array | None = None,
    rig: RigErrors = _RIG,
) -> list[Mark]:
    marks: list[Mark] = []
    for t, kind, sun in zip(times, kinds, apparent_sun(times, setup.latitude, setup.longitude), strict=True):
        angles = readings_facing(setup.mount, setup.latitude, rig, facing_for(kind, sun, target))
        marks.append(Mark(len(marks) + 1, t, tuple(angles.tolist()), kind))
    return marks


def sight(world: World, rig: RigErrors, noise: float, random: np.random.Generator, kind: str = "sun") -> bool:
    """Jog the simulated rig onto the sun, or level, from its console and mark, if that is within reach."""
    site, mount = world.site, world.config["mount"]
    assert world.ask("stop")["ok"]
    # The first jog may be long; the second takes up what the sun has moved meanwhile.
    for allowed in (90, 5):
        world.settle()
        moment = world.now + allowed
        sun = apparent_sun(moment, site["latitude"], site["longitude"])[0]
        seen = misjudged(facing_for(kind, sun), noise, random)
        status = world.ask("status")
        wanted = readings_facing(mount, site["latitude"], rig, seen)
        for name, angle, goal in zip(status["axes"], status["angles"], wanted, strict=True):
            if not world.ask(f"jog {name} {goal - angle:.4f}")["ok"]:
                return False
        world.settle()
        world.run_until(max(moment, world.now))
    return bool(world.ask("mark" if kind == "sun" else f"mark {kind}")["ok"])
