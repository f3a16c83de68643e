"""The simulator itself: its short cut, its fakes, its scenarios and the fault campaign."""

import numpy as np
import pytest

from sunward_sim.errors import UserError
from sunward_sim.fakes import machine, time
from sunward_sim.fakes.chip import Halt
from sunward_sim.kinematics import direction, separation
from sunward_sim.scenario import Event, load_scenario
from sunward_sim.world import World
from tests.support.worlds import (
    ACTUATOR,
    MORNING,
    PRESETS,
    SINGLE_AXIS,
    STEPPER,
    configured,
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


def chip_of(preset):
    return World(configured(preset), MORNING).board.chip


def test_the_fakes_refuse_what_the_ports_refuse():
    pico, esp32 = machine.build(chip_of(STEPPER)), machine.build(chip_of(SINGLE_AXIS))
    for attempt in (
        lambda: pico.Pin(30),
        lambda: pico.WDT(timeout=8389),
        lambda: pico.I2C(1, sda=pico.Pin(4), scl=pico.Pin(5)),
        lambda: pico.UART(0, 9600, rx=pico.Pin(5), tx=pico.Pin(4)),
        lambda: esp32.Pin(24),
        lambda: esp32.Pin("LED"),
        lambda: esp32.Pin(34, esp32.Pin.OUT),
    ):
        with pytest.raises(ValueError):
            attempt()


@pytest.mark.parametrize(("preset", "epoch", "wakes"), [(STEPPER, 1970, 2021), (SINGLE_AXIS, 2000, 2000)])
def test_epochs_and_tick_wrap(preset, epoch, wakes):
    chip = chip_of(preset)
    chip.reset("power")
    clock = time.build(chip)
    assert (clock.gmtime(0)[0], clock.gmtime()[0]) == (epoch, wakes)
    clock.sleep_ms(2**30 - 5)
    before = clock.ticks_ms()
    clock.sleep_ms(12)
    assert (clock.ticks_ms(), clock.ticks_diff(clock.ticks_ms(), before)) == (7, 12)


def test_a_watchdog_that_expires_in_lightsleep_hangs_an_rp2040():
    chip = chip_of(STEPPER)
    pico = machine.build(chip)
    pico.WDT(timeout=1000)
    chip.timeline.at(3600 * 10**6, lambda: setattr(chip, "halt", "power"))
    with pytest.raises(Halt, match="power"):
        pico.lightsleep(2000)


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


def test_a_scenario_file(tmp_path):
    path = tmp_path / "storm.toml"
    path.write_text(
        '[rig]\nclock_ppm = 2\n[[event]]\nat = 2027-06-21T17:00:00+02:00\nkind = "wind"\nspeed = 25'
    )
    scenario = load_scenario(path)
    assert scenario.rig.clock_ppm == 2
    assert scenario.events == [Event(utc("2027-06-21T15:00:00"), "wind", speed=25)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[rig]\nbase_tlit = 1", 'rig.base_tlit.*did you mean "base_tilt"'),
        ("[rig]\nclock_ppm = nan", "rig.clock_ppm"),
        ("[event]\nkind = 'jam'", "two brackets"),
        ("[[event]]\nat = 2027-06-21T15:00:00\nkind = 'jam'", "event 1: at.*zone"),
        ("[[event]]\nat = 2027-06-21T15:00:00Z\nkind = 'powercut'", 'did you mean "power_cut"'),
        ("[[event]]\nat = 2027-06-21T15:00:00Z\nkind = 'wind'", "speed: is missing"),
        ("[rig\n", "line 1"),
    ],
)
def test_a_mistake_in_a_scenario_is_named(tmp_path, text, words):
    path = tmp_path / "bad.toml"
    path.write_text(text)
    with pytest.raises(UserError, match="bad.toml.*" + words):
        load_scenario(path)


def test_an_event_must_fit_the_config():
    with pytest.raises(UserError, match="tilt, roll"):
        World(configured(ACTUATOR), MORNING).add(Event(MORNING, "jam", axis="azimuth"))
