"""Axes with an absolute sensor, on the simulated rig."""

import numpy as np
import pytest

from sunward_sim.devices.inclinometers import Adxl355
from sunward_sim.events import Event
from tests.support.dc_worlds import (
    BRIDGES,
    FINE,
    PLAIN,
    SENSORS,
    SLEW,
    SWITCHES,
    keys,
    path,
    pointing_errors,
    starts,
)
from tests.support.worlds import (
    DAY,
    HOUR,
    NIGHT,
    SINGLE_AXIS,
    STEPPER,
    do,
    happen,
    log,
    restart,
    tilt,
    tracker,
    utc,
)

STEPPER_CHECKED = (SINGLE_AXIS, *keys("sensor=as5600 sda=18 scl=19"))


def off_speed(share):
    return {"primary_gear": share, "secondary_gear": share}


def fault(world):
    return world.ask("status")["fault"] or ""


@pytest.mark.parametrize("preset", [SLEW, PLAIN])
@pytest.mark.parametrize("share", [0.8, 1.2])
@pytest.mark.parametrize("night", [NIGHT, utc("2027-12-21T06:00:00")])
def test_it_points_within_its_target_off_speed_and_through_a_jam(preset, share, night):
    with tracker(preset, *FINE, start=night, rig=off_speed(share)) as world:
        world.add(Event(night + 9.5 * HOUR, "jam", 900, axis=world.rig.axes[-1].name))
        assert np.percentile(pointing_errors(world, DAY), 95) < 1.3
        assert "does not turn" in log(world)
        assert (fault(world), world.hard_stop_hits) == ("", 0)
        assert "homed" not in log(world)


@pytest.mark.slow
@pytest.mark.parametrize("preset", [SLEW, PLAIN])
@pytest.mark.parametrize("blink_after", [-2, 2, 15, 400])
@pytest.mark.parametrize("share", [0.8, 1.2])
def test_a_blink_in_a_gale_never_takes_it_further_from_flat(preset, blink_after, share):
    with tracker(preset, rig=off_speed(share)) as world:
        world.add(Event(world.now + 3, "wind", HOUR, speed=26))
        world.add(Event(world.now + 3 + blink_after, "power_cut", 6))
        tilts = np.array([world.run(0.5) or tilt(world) for _ in range(1200)])
        assert (tilts - np.minimum.accumulate(tilts)).max() < 2
        assert tilts[-1] < 2
        assert world.state == "wind"


@pytest.mark.slow
@pytest.mark.parametrize("preset", [SLEW, PLAIN])
def test_shaking_does_not_make_it_hunt(preset):
    with tracker(preset) as world:
        happen(world, "wind", 5 * HOUR, speed=30)
        world.run(300)
        before = starts(world)
        world.run(3 * HOUR)
        assert starts(world) == before
        assert "pushed" not in log(world)


@pytest.mark.parametrize("sensor", SENSORS)
def test_each_sensor_points_with_one_start_a_move(sensor):
    with tracker(SLEW, *SENSORS[sensor], rig={"primary_gear": 0.8}) as world:
        for target in (-20, -17, -18, 40, 38):
            world.run(2)
            before = starts(world)
            do(world, f"goto {target}")
            assert world.angles[0] == pytest.approx(target, abs=0.6)
            assert starts(world) == before + 1


def test_a_potentiometer_inside_an_actuator_goes_through_the_linkage():
    rod = keys("sensor=potentiometer sensor_pin=26 sensor_on_rod=true")
    with tracker(PLAIN, *rod, *keys("invert=true retracted_angle=80")) as world:
        for target in (5, 30, 60):
            do(world, f"goto {target} 10")
            assert world.angles == pytest.approx([target, 10], abs=0.7)


@pytest.mark.parametrize("mount", ["az-el", "tilt-only", "polar"])
def test_an_inclinometer_reads_each_mount_that_it_can_see(mount):
    section = "secondary" if mount == "az-el" else "primary"
    inclinometer = f"{section}.sensor=inclinometer", "inclinometer.type=mpu6050", "inclinometer.address=105"
    with tracker(STEPPER, f"mount.type={mount}", *inclinometer) as world:
        assert world.state == "tracking"
        assert world.ask("status")["angles"] == pytest.approx(world.angles, abs=0.6)


def test_it_levels_by_gravity_however_the_sensor_and_the_base_sit():
    errors = {"base_tilt": 4, "base_tilt_azimuth": 130, "secondary_offset": -3}
    with tracker(PLAIN, rig=errors | {"parts": {"sensor_yaw": 70, "sensor_roll": 180}}) as world:
        do(world, "stow")
        assert tilt(world) < 0.7


def test_it_learns_its_speed_each_way_and_its_coast_and_keeps_them():
    errors = {"primary_gear": 1.2, "parts": {"primary_coast": 0.28, "primary_weight": 0.085}}
    with tracker(SLEW, *BRIDGES["relays"], rig=errors) as world:
        world.run(2 * DAY)
        do(world, "stop")
        restart(world)
        world.settle()
        learnt = world.ask("probe")["learned"][0]
        assert learnt["pace"] == pytest.approx([1.2 * 1.1, 1.2 * 0.9], abs=0.02)
        assert learnt["coast"] == pytest.approx(0.28, abs=0.05)


@pytest.mark.parametrize("machine", [(SLEW,), (PLAIN,), STEPPER_CHECKED])
def test_a_reversed_motor_is_stopped_for_good_within_a_few_degrees(machine):
    with tracker(*machine, rig={"primary_reversed": True, "primary_start": 5}) as world:
        world.run(HOUR)
        assert "wrong way" in fault(world)
        assert world.rig.axes[0].travel < 6


@pytest.mark.parametrize("machine", [(SLEW, *sensor) for sensor in SENSORS.values()] + [STEPPER_CHECKED])
def test_a_jam_is_not_hammered_and_needs_no_visit(machine):
    with tracker(*machine) as world:
        world.ask("goto 40")
        world.run(5)
        happen(world, "jam", 600)
        world.run(10)
        assert "does not turn" in log(world)
        world.run(HOUR)
        assert getattr(world.rig.axes[0], "run_seconds", 0) < 250
        do(world, "goto 10")
        assert world.angles[0] == pytest.approx(10, abs=1)


@pytest.mark.parametrize("machine", [(SLEW,), (PLAIN,), STEPPER_CHECKED])
@pytest.mark.parametrize("speed", [0, 22])
def test_a_panel_that_is_pushed_round_goes_back(machine, speed):
    with tracker(*machine) as world:
        happen(world, "wind", HOUR, speed=speed)
        do(world, "stow")
        world.run(200)
        happen(world, "push", value=8)
        world.run(1000)
        assert tilt(world) < 1.2
        assert "pushed" in log(world)


@pytest.mark.slow
@pytest.mark.parametrize("sensor", SENSORS)
@pytest.mark.parametrize("kind", ["sensor_freeze", "sensor_lost", "sensor_jump", "sensor_rail"])
@pytest.mark.parametrize("moving", [False, True])
def test_a_failed_sensor_is_noticed_and_it_still_stows_and_recovers(sensor, kind, moving):
    with tracker(SLEW, *SENSORS[sensor], rig={"primary_gear": 1.2}) as world:
        do(world, "goto 30")
        world.ask("goto 55" if moving else "resume")
        world.run(10 if moving else 200)
        happen(world, kind, 2 * HOUR)
        angles = path(world, HOUR, 1)
        assert world.ask("status")["sensor_problem"][0]
        assert angles.max() < 48
        happen(world, "wind", 600, speed=25)
        world.run(300)
        assert tilt(world) < 3
        world.run(DAY)
        do(world, "goto 20")
        assert world.angles[0] == pytest.approx(20, abs=0.6)
        assert world.hard_stop_hits == 0


@pytest.mark.parametrize("how", ["unplugged", "holds_bus"])
def test_a_sensor_lost_in_mid_stow_does_not_stop_the_stow(how):
    with tracker(PLAIN, rig=off_speed(0.8)) as world:
        happen(world, "wind", HOUR, speed=26)
        world.run(10)
        happen(world, "sensor_lost", how=how)
        world.run(100)
        assert tilt(world) < 3
        assert all("does not answer" in problem for problem in world.ask("status")["sensor_problem"])


def test_after_a_restart_with_a_dead_sensor_it_stows_by_what_it_remembers():
    with tracker(SLEW) as world:
        world.run(HOUR)
        happen(world, "sensor_lost")
        restart(world)
        happen(world, "wind", HOUR, speed=26)
        world.run(300)
        assert tilt(world) < 6


@pytest.mark.slow
@pytest.mark.parametrize("machine", [(SLEW,), (PLAIN,), (SLEW, *SENSORS["as5600"])])
def test_motors_with_no_power_overnight_track_again_with_no_visit(machine):
    with tracker(*machine, *FINE) as world:
        world.add(Event(world.now + 8 * HOUR, "motor_supply", 13.5 * HOUR))
        world.run(DAY)
        assert pointing_errors(world, HOUR).max() < 1.5


def test_it_needs_no_clock_memory_and_takes_no_strides():
    with tracker(SLEW, "clock.type=internal", settled=False) as world:
        world.run(200)
        before = starts(world)
        do(world, "goto 40")
        assert (world.angles[0], starts(world)) == (pytest.approx(40, abs=0.3), before + 1)


def test_a_small_jump_is_reported_and_kept_off_the_hard_stop():
    with tracker(SLEW) as world:
        happen(world, "sensor_jump", value=-10)
        world.run(DAY)
        assert world.hard_stop_hits == 0
        assert "sensor trust" in world.ask("status")["sensor_problem"][0]
        do(world, "sensor trust")
        assert world.ask("status")["sensor_problem"] == [None]


def test_a_jump_is_still_disbelieved_after_a_restart():
    with tracker(SLEW) as world:
        happen(world, "sensor_jump", HOUR)
        world.run(1000)
        restart(world)
        world.run(600)
        assert "jumped" in fault(world)
        assert tilt(world) < 2
        world.run(HOUR)
        assert pointing_errors(world, HOUR).max() < 5.3


def test_a_cable_that_takes_motor_and_sensor_with_it_needs_no_clear():
    with tracker(PLAIN, *FINE) as world:
        happen(world, "motor_supply", 1200)
        happen(world, "sensor_lost", 1200)
        world.run(1500)
        assert pointing_errors(world, HOUR).max() < 1.6


@pytest.mark.parametrize("kind", ["sensor_jump", "sensor_freeze"])
def test_a_stepper_stows_by_its_steps_when_its_sensor_lies(kind):
    with tracker(*STEPPER_CHECKED, "wind.type=contact", "wind.pin=13") as world:
        happen(world, kind)
        world.run(1000)
        happen(world, "wind", HOUR, speed=26)
        world.run(100)
        assert tilt(world) < 1.5


@pytest.mark.parametrize("kind", ["sensor_lost", "sensor_jump", "push"])
def test_a_stopped_panel_stays_still_while_somebody_handles_its_sensor(kind):
    with tracker(PLAIN) as world:
        do(world, "stop")
        ran = [axis.run_seconds for axis in world.rig.axes]
        happen(world, kind, 1200)
        world.run(1000)
        restart(world)
        world.run(HOUR)
        assert [axis.run_seconds for axis in world.rig.axes] == ran


@pytest.mark.parametrize(("how", "words"), [("no_forward", "does not turn"), ("welded", "roll")])
def test_a_faulty_bridge_is_noticed(how, words):
    with tracker(PLAIN, *FINE) as world:
        happen(world, "bridge_fault", axis="roll", how=how)
        world.run(HOUR)
        assert words in fault(world)


def test_whoever_watches_status_sees_a_lost_sensor_within_a_minute():
    with tracker(SLEW) as world:
        do(world, "stop")
        happen(world, "sensor_lost")
        world.ask("status")
        world.run(45)
        assert "does not answer" in world.ask("status")["sensor_problem"][0]


@pytest.mark.parametrize("sensor", ["potentiometer", "as5600"])
@pytest.mark.parametrize("speed", [1.5, 3, 6])
def test_a_fast_motor_stows_once_past_a_frozen_sensor(sensor, speed):
    with tracker(SLEW, *SENSORS[sensor], *BRIDGES["relays"], f"primary.speed={speed}") as world:
        happen(world, "sensor_freeze")
        happen(world, "wind", HOUR, speed=27)
        angles = path(world, 1800, 1)
        assert angles.max() < 6
        assert tilt(world) < 4.5  # the running between two looks may be lost before it is noticed


def test_a_floating_wiper_is_never_believed_at_a_boot():
    with tracker(SLEW, *SENSORS["potentiometer"]) as world:
        happen(world, "sensor_lost")
        for _ in range(20):
            restart(world)
            world.run(100)
        assert "reads again" not in log(world)
        assert tilt(world) < 5


def test_a_blind_run_that_stalls_does_not_make_a_jumped_reading_right():
    with tracker(SLEW) as world:
        do(world, "goto -50")
        happen(world, "motor_supply")
        happen(world, "sensor_jump", value=25)
        world.ask("resume")
        world.run(HOUR)
        assert "reads again" not in log(world)


def test_an_end_switch_stops_a_sensor_that_lies():
    with tracker(SLEW, *SWITCHES) as world:
        happen(world, "sensor_jump", value=-10)
        world.run(1000)
        world.ask("goto 55")
        assert path(world, 400).max() == pytest.approx(57, abs=0.2)
        assert "limit switch opened" in log(world)


def test_a_noisy_sensor_is_averaged():
    with tracker(SLEW, *FINE) as world:
        happen(world, "sensor_noise", value=1)
        before = starts(world)
        assert np.percentile(pointing_errors(world, 4 * HOUR), 95) < 1.7
        assert starts(world) - before < 60
        assert not fault(world)


def test_a_stepper_with_a_sensor_never_homes_and_makes_up_lost_steps():
    with tracker(*STEPPER_CHECKED, rig={"primary_gear": 0.97}) as world:
        for target in (50, -50):
            do(world, f"goto {target}")
            assert world.angles[0] == pytest.approx(target, abs=1.1)
        assert "homed" not in log(world)


def test_a_sensor_does_not_coarsen_a_stepper():
    with tracker(*STEPPER_CHECKED) as world:
        before = world.angles[0]
        do(world, "jog rotation 0.05")
        assert world.angles[0] - before == pytest.approx(0.05, abs=0.005)


def test_until_it_is_set_up_it_only_jogs_by_time():
    with tracker(SLEW, rig={"parts": {"sensor_benched": False, "sensor_yaw": 90}}) as world:
        assert "sunward bench" in fault(world)
        assert (world.ask("status")["angles"], world.angles) == ([None], [0])
        do(world, "stop")
        do(world, "clear")
        do(world, "jog rotation 10")
        assert world.angles[0] == pytest.approx(10, abs=0.1)
        raw = world.ask("sensor")["sensors"]["inclinometer"]["raw"]
        assert np.abs(raw) == pytest.approx([0, np.sin(np.radians(10)), 1], abs=0.03)
        numbers = " ".join(f"{number:.4f}" for number in world.part(Adxl355).setup()[1])
        do(world, "sensor set inclinometer " + numbers)
        restart(world)
        do(world, "goto -20")
        assert world.angles[0] == pytest.approx(-20, abs=0.3)
        do(world, "sensor clear inclinometer")
        assert world.ask("status")["angles"] == [None]


@pytest.mark.parametrize(
    ("sensor", "line", "words"),
    [
        ("adxl355", "sensor set inclinometer 1 2 3 4", "12 numbers"),
        ("adxl355", "sensor set inclinometer" + " 0" * 12, "about 1 long"),
        ("adxl355", "sensor set inclinometer" + " nan" * 12, "not a number"),
        ("adxl355", "sensor clear secondary", "usage"),
        ("as5600", "sensor set primary 100 0 100 50", "too close"),
        ("as5600", "sensor zero primary", "usage"),
    ],
)
def test_a_bad_set_up_is_refused_and_the_old_one_kept(sensor, line, words):
    with tracker(SLEW, *SENSORS[sensor]) as world:
        world.run(2)
        files = dict(world.board.flash.files)
        assert words in world.ask(line)["error"]
        assert world.board.flash.files == files


@pytest.mark.parametrize("jump", [30, -30])
def test_a_jump_while_the_power_is_off_never_leads_to_the_hard_stop(jump):
    with tracker("pico-slew-inclinometer") as world:
        happen(world, "power_cut", 5)
        happen(world, "sensor_jump", value=jump)
        world.run(DAY)
        assert world.hard_stop_hits == 0
        assert "sensor trust" in world.ask("status")["sensor_problem"][0]
