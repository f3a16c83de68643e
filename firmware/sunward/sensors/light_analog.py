"""A cell or a pyranometer whose voltage rises in step with the light."""

from sunward.ports.analog import Analog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.hints import Config

_GUESSED_SPAN_VOLTS = 2


class Sensor:
    def __init__(self, config: "Config") -> None:
        self._input = Analog(config["pin"])
        zero, full = config["zero_volts"], config["full_sun_volts"]
        self.scale = 1.0 if full else 0.0
        self._zero_mv, self._mv_a_watt = 1000.0 * zero, float(full - zero if full else _GUESSED_SPAN_VOLTS)
        self.most = (self._input.highest_mv - self._zero_mv) / self._mv_a_watt

    def read(self, uptime: int) -> float:
        millivolts = self._input.millivolts()
        if millivolts <= self._input.lowest_mv:
            return 0  # the converter reads the same for a cut wire
        return max(0, millivolts - self._zero_mv) / self._mv_a_watt
