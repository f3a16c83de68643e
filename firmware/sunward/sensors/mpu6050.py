"""The MPU-6050's accelerometer. WHO_AM_I is not asked, as many modules are clones that work the same."""

from sunward.sensors.inclinometer import Inclinometer


class Sensor(Inclinometer):
    # PWR_MGMT_1: awake. From CONFIG: the 5 Hz filter, the 2 g range, and an MPU-6500's own 5 Hz filter.
    WAKE = ((0x6B, b"\x01"), (0x1A, b"\x06\x00\x00\x06"))
    DATA = 0x3B
    PER_G = 16384
