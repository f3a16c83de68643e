"""The DC presets, other machines made from them, and how well they point."""

import numpy as np

from sunward_sim.judge.ideal import ideal_angles
from sunward_sim.judge.true_sun import TrueSun
from sunward_sim.kinematics import separation, surface_normal
from tests.support.worlds import ACTUATOR, SINGLE_AXIS

SLEW = "pico-slew-inclinometer"
PLAIN = "pico-tilt-roll-actuator"  # two-wire actuators on relays, and an inclinometer
AZEL = "esp32-azel-slew"
DC_PRESETS = (SLEW, PLAIN, AZEL, ACTUATOR)
FINE = ("tracking.tolerance=1", "tracking.spare_motors=false")  # a move by a sensor ends within 0.5 degrees


def keys(text, section="primary"):
    """Overrides for one section, from "key=value key=value"."""
    return tuple(f"{section}.{item}" for item in text.split())


# For SLEW.
BRIDGES = {
    "relays": keys("bridge=relays pwm_pin= dir_pin= forward_pin=2 reverse_pin=3"),
    "pwm_dir": (),
    "two_pwm": keys("bridge=two_pwm pwm_pin= dir_pin= forward_pin=2 reverse_pin=3"),
    "enable": keys("bridge=enable dir_pin= forward_pin=8 reverse_pin=9"),
}
SWITCHES = keys("home_switch=10 home_angle=-57 limit_switch=11 limit_angle=57")
NO_SENSOR = ("inclinometer=", "primary.sensor=")
SENSORS = {
    "adxl355": (),
    "mpu6050": ("inclinometer.type=mpu6050",),
    "potentiometer": ("inclinometer=", *keys("sensor=potentiometer sensor_pin=26")),
    "as5600": ("inclinometer=", *keys("sensor=as5600 sda=6 scl=7")),
}

# For ACTUATOR, which then goes by time alone.
NO_PULSES = keys("pulse_pin= pulses_per_mm=")
NO_PULSES_ON_EITHER = NO_PULSES + keys("pulse_pin= pulses_per_mm=", "secondary")

STEPPER_CHECKED = (SINGLE_AXIS, *keys("sensor=as5600 sda=18 scl=19"))  # a sensor checks its steps


def off_speed(share):
    """A rig whose motors turn at this share of the config's speed."""
    return {"primary_gear": share, "secondary_gear": share}


def pointing_errors(world, seconds):
    """Run on, and give the degrees between the panel and its ideal pose every 30 s of daylight."""
    times = np.arange(world.now, world.now + seconds, 30)
    world.run(seconds)
    sun = TrueSun(world.site)
    toward = sun.apparent(times)
    ideal = surface_normal(
        world.config["mount"], sun.latitude, ideal_angles(world.config, sun, times, toward)
    )
    return separation(world.history(times).normal, ideal)[toward[:, 2] > 0]


def path(world, seconds, step=0.25):
    """Run on, and give the axes' angles along the way."""
    times = np.arange(world.now, world.now + seconds, step)
    world.run(seconds)
    return world.history(times).angles


def starts(world):
    for axis in world.rig.axes:
        axis.catch_up()
    return sum(axis.starts for axis in world.rig.axes)
