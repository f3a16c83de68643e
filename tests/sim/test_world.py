"""The world's jumps over idle time, and the rig's true pose."""

import numpy as np
import pytest

from sunward_sim.kinematics import direction, separation
from sunward_sim.scenario import Event
from tests.support.worlds import (
    MORNING,
    PRESETS,
    SINGLE_AXIS,
    STEPPER,
    do,
    tracker,
    utc,
)


@pytest.mark.parametrize("preset", PRESETS)
def test_jumping_the_idle_gives_the_same_moves_as_running_it(preset):
    start = utc("2027-04-15T23:10:00")  # boot, tracking, a cut, sunset and the nightly check

    def moves(exact):
        with tracker(preset, start=start, exact=exact, settled=False) as world:
            world.add(Event(start + 900, "power_cut", 20))
            world.run(3000)
            return world.corrections, world.history(start + np.arange(0, 3000, 0.25)).angles

    (jumped_count, jumped), (slept_count, slept) = moves(False), moves(True)
    assert jumped_count == slept_count > 5
    assert np.abs(jumped - slept).max() < 0.02


def test_jumping_the_idle_stows_as_running_it_does():
    def changes(exact):
        series = MORNING + np.array([0, 100, 200, 300, 400]), np.array([9, 17.5, 18.4, 30, 3.0])
        with tracker(STEPPER, "wind.calm_minutes=1", wind=series, exact=exact) as world:
            world.run_until(MORNING + 500)
            states = world.history(MORNING + np.arange(60, 500, 0.5)).state
            return np.flatnonzero(states[1:] != states[:-1]) / 2

    assert changes(False) == pytest.approx(changes(True), abs=1)
    assert len(changes(False)) == 2


def test_a_crooked_post_shows_in_the_true_pose():
    with tracker(rig={"base_tilt": 3, "base_tilt_azimuth": 120}) as world:
        do(world, "goto 0 0")
        assert separation(world.normal(), direction(3, 120)) < 0.01
    with tracker(rig={"azimuth_offset": -10, "secondary_offset": 2}) as world:
        do(world, "goto 0 30")
        assert separation(world.normal(), direction(32, 170)) < 0.01


def test_the_rig_counts_a_hard_stop():
    with tracker(SINGLE_AXIS, settled=False) as world:
        world.rig.wires.force(32, 0)
        world.run(60)
        assert (world.hard_stop_hits, world.angles) == (1, [-65])
