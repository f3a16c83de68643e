"""The ADXL355 accelerometer."""

from sunward.sensors.inclinometer import Inclinometer


class Sensor(Inclinometer):
    # FILTER: 62.5 readings a second. From RANGE: 2 g, and POWER_CTL out of standby.
    WAKE = ((0x28, b"\x06"), (0x2C, b"\x81\x00"))
    DATA, WIDTH = 0x08, 3
    PER_G = 256000 * 16  # its 20 bits are at the top of the 24
