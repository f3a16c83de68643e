"""An AS5600 magnetic angle sensor on the axis. It reads 4096 to a turn."""

from sunward.ports.i2c import shared
from sunward.sensors.angle_sensor import AngleSensor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.drives.base import BaseDrive
    from sunward.hints import Config

_ADDRESS = 0x36
_STATUS = 0x0B  # RAW ANGLE follows it
_MAGNET = 0x20


class Sensor(AngleSensor):
    def __init__(self, name: str, config: "Config", drive: "BaseDrive") -> None:
        super().__init__(name, "as5600")
        self._bus, self._bytes = shared(config["sda"], config["scl"]), bytearray(3)
        self._middle = (config["min"] + config["max"]) / 2

    def raw(self) -> int:
        data = self._bytes
        self._bus.read_into(_ADDRESS, _STATUS, data)
        if not data[0] & _MAGNET or data[1] > 15:
            raise ValueError("its sensor sees no magnet")
        return data[1] << 8 | data[2]

    def angle(self) -> float:
        """The reading wraps, so take the turn that is nearest to the middle of the travel."""
        first, at_first, second, at_second = self.setup
        turn = abs(4096 * (at_second - at_first) / (second - first))
        return float(self._middle + (super().angle() - self._middle + turn / 2) % turn - turn / 2)
