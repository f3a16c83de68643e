"""A BH1750 light meter on I2C."""

from sunward.ports.i2c import shared

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.hints import Config

# Power on; measurement time 31, in two parts; measure without end. At the 69 that it starts with,
# it is full in half of the sun's light.
_SET_UP = (b"\x01", b"\x40", b"\x7f", b"\x10")
_WATTS_A_COUNT = 69 / 31 / 1.2 / 120  # 1.2 counts a lux at 69, and daylight has about 120 lumens a watt


class Sensor:
    scale = 1.0
    most = 65534 * _WATTS_A_COUNT

    def __init__(self, config: "Config") -> None:
        self._bus, self._address = shared(config["sda"], config["scl"]), config["address"]
        self._count = bytearray(2)

    def read(self, uptime: int) -> float:
        """The last measurement. It is set up again each time, as a dip in its supply puts it to sleep."""
        try:
            self._bus.receive(self._address, self._count)
            for command in _SET_UP:
                self._bus.send(self._address, command)
        except OSError:
            raise OSError("does not answer")
        return (self._count[0] << 8 | self._count[1]) * _WATTS_A_COUNT
