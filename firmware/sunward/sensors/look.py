"""One look at a sensor: as many readings as its noise and the wind's shaking call for.

It averages differences from where the axis is reckoned to be, so it works as well on a moving axis.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

CALM = 1  # degrees of `shake`
ERRATIC = "its sensor is erratic: check its wires"
SILENT = "its sensor does not answer: check its wires"
_MOST_MISSES = 6
_LONGEST_TRAVEL = 3  # degrees in one look


class Look:
    shake = 0.0  # degrees between the highest and lowest readings, lately
    reading = 0.0  # the latest

    def __init__(self, read: "Callable[[], float]", wild: int) -> None:
        """No shaking takes one reading `wild` degrees from the one before."""
        self._read, self._wild = read, wild
        self.begin()

    def begin(self) -> None:
        self._count = self._misses = 0
        self._latest = 0.0

    def add(self, reckoned: float, agrees: float, most: int) -> "float | None":
        """Take a reading. Returns the sensor's angle less `reckoned` if that ends the look, or else None.

        One reading is enough if it is within `agrees`. Raises ValueError(reason) if too many fail.
        """
        try:
            reading = self.reading = self._read()
            error = reading - reckoned
            if self._count and abs(error - self._latest) > self._wild:
                self._count = 0  # either may be the false one
                raise ValueError(ERRATIC)
        except (OSError, ValueError) as trouble:
            self._misses += 1
            if self._misses < _MOST_MISSES:
                return None
            self.begin()
            raise ValueError(SILENT if isinstance(trouble, OSError) else str(trouble))
        if not self._count:
            if abs(error) < agrees:
                self._misses = 0
                return error
            self._began, self._sum, self._low, self._high = reckoned, 0.0, error, error
        self._count += 1
        self._sum += error
        self._latest, self._low, self._high = error, min(self._low, error), max(self._high, error)
        # A few readings at the top of a swing look calm, so the last look has a say.
        count, shake = self._count, max(self._high - self._low, self.shake * 0.6)
        if count < min(most, 4 + 4 * shake) and abs(reckoned - self._began) < _LONGEST_TRAVEL:
            return None
        self.shake = shake
        self.begin()
        return self._sum / count
