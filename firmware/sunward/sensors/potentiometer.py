"""A potentiometer across the 3.3 V supply, on the axis or inside an actuator. It reads in millivolts."""

from sunward.ports.analog import Analog
from sunward.sensors.angle_sensor import AngleSensor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.drives.base import BaseDrive
    from sunward.hints import Config

_RAIL_MV = 30  # more than the noise on a clipped reading


class Sensor(AngleSensor):
    def __init__(self, name: str, config: "Config", drive: "BaseDrive") -> None:
        self._rod = drive if config.get("sensor_on_rod") else None
        super().__init__(name, "rod potentiometer" if self._rod else "potentiometer")
        self._wiper = Analog(config["sensor_pin"])

    def raw(self) -> int:
        wiper = self._wiper
        millivolts = wiper.millivolts()
        if not wiper.lowest_mv + _RAIL_MV < millivolts < wiper.highest_mv - _RAIL_MV:
            raise ValueError("its sensor is at a rail: check its wires")
        return millivolts

    def angle(self) -> float:
        rod = self._rod
        if not rod:
            return super().angle()
        return rod.angle(round(self.between(rod.counts(self.setup[1]), rod.counts(self.setup[3]))))
