"""An actuator's linkage: it is one side of a triangle whose other two meet at the axis. Pure."""

from math import acos, cos, degrees, radians, sqrt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.hints import Config


class Triangle:
    """Travel is in millimetres from fully retracted."""

    def __init__(self, config: "Config") -> None:
        self._shortest = config["retracted_mm"]
        self._squares = config["base_mm"] ** 2 + config["arm_mm"] ** 2
        self._product = 2 * config["base_mm"] * config["arm_mm"]
        self._sign = -1 if config["invert"] else 1
        self._offset = config["retracted_angle"] - self._sign * self.corner(0)

    def corner(self, travel: float) -> float:
        """The triangle's angle at the axis."""
        length = self._shortest + travel
        cosine = (self._squares - length * length) / self._product
        return degrees(acos(cosine if -1 < cosine < 1 else cosine / abs(cosine)))

    def angle(self, travel: float) -> float:
        return float(self._offset + self._sign * self.corner(travel))

    def travel(self, angle: float) -> float:
        length = sqrt(self._squares - self._product * cos(radians(angle - self._offset)))
        return float(length - self._shortest)
