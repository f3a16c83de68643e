"""An accelerometer on the panel, which sees where down is. It reads (x, y, z) in g.

Its set-up is three rows of four numbers, each of which gives a part of "up" in the panel's own frame as
a*x + b*y + c*z + d: along the panel's normal, across the inner axis, and along the inner axis.
"""

from math import atan2, degrees, sqrt
from time import ticks_diff, ticks_ms

from sunward.ports.i2c import shared
from sunward.sensors.angle_sensor import AngleSensor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.hints import Config, Vector

_FRESH_MS = 25  # a part has new data this often. Two axes share a reading that is younger


class Inclinometer(AngleSensor):
    NUMBERS = 12
    lively = True
    WAKE: "tuple[tuple[int, bytes], ...]" = ()  # registers, and what to write there
    DATA, WIDTH = 0, 2  # the first register of x, and the bytes in each of x, y and z: signed, to 2 g
    PER_G = 1

    def __init__(self, config: "Config") -> None:
        super().__init__("inclinometer", config["type"])
        self._bus, self._address = shared(config["sda"], config["scl"]), config["address"]
        self._bytes = bytearray(3 * self.WIDTH)
        self._last: Vector = (0, 0, 0)
        self._read_at = ticks_ms()
        self._well = False
        try:
            self.raw()  # which wakes it
        except (OSError, ValueError):
            pass

    def raw(self) -> "Vector":
        now = ticks_ms()
        if self._well and 0 <= ticks_diff(now, self._read_at) < _FRESH_MS:
            return self._last
        # It starts asleep, and so it is again after a dip in its supply.
        for register, data in () if self._well else self.WAKE:
            self._bus.write(self._address, register, data)
        self._well, self._read_at, before = False, now, self._last
        self._bus.read_into(self._address, self.DATA, self._bytes)
        x, y, z = self._last = self._g(0), self._g(self.WIDTH), self._g(2 * self.WIDTH)
        if not 0.25 < x * x + y * y + z * z < 2.25:
            raise ValueError("its sensor does not read 1 g: it is asleep or broken")
        if self._last == before:
            raise ValueError("its sensor is frozen")
        self._well = True
        return self._last

    def _g(self, place: int) -> float:
        data = self._bytes
        value = ((data[place] ^ 128) - 128) << 8 | data[place + 1]
        return (value << 8 | data[place + 2] if self.WIDTH > 2 else value) / self.PER_G

    def _row(self, row: int, reading: "Vector") -> float:
        setup = self.setup
        return float(
            setup[row] * reading[0]
            + setup[row + 1] * reading[1]
            + setup[row + 2] * reading[2]
            + setup[row + 3]
        )

    def angle(self) -> float:
        """Of the axis that carries the panel."""
        reading = self.raw()
        return degrees(atan2(self._row(4, reading), self._row(0, reading)))

    def outer_angle(self) -> float:
        """The tilt of a tilt-roll mount."""
        reading = self.raw()
        normal, across = self._row(0, reading), self._row(4, reading)
        return degrees(atan2(self._row(8, reading), sqrt(normal * normal + across * across)))
