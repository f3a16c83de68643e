"""The light as a number that a weather station publishes."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.hints import Config

_FRESH_SECONDS = 900
_LUMENS_A_WATT = 120


class Sensor:
    scale = 1.0
    most = 2000.0

    def __init__(self, config: "Config") -> None:
        self._per_watt = _LUMENS_A_WATT if config["unit"] == "lux" else 1
        self._watts: float | None = None
        self._heard_at = -_FRESH_SECONDS

    def hear(self, text: str, uptime: int) -> None:
        self._heard_at, self._watts = uptime, None
        try:
            watts = float(text) / self._per_watt
        except ValueError:
            return
        if -50 < watts < 1e6:  # false for nan. A pyranometer reads a little under zero in the dark
            self._watts = max(0, watts)

    def read(self, uptime: int) -> float:
        if uptime - self._heard_at >= _FRESH_SECONDS:
            raise OSError("has sent nothing for 15 min")
        if self._watts is None:
            raise OSError("sends something that is not a number")
        return self._watts
