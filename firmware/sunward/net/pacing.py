"""How the network's tasks wait, give up and ration themselves."""

from os import urandom

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from sunward.controller import Tracker
    from sunward.timekeeper import Timekeeper


class Failure(Exception):
    """An attempt is over. The message is shown to the user, so it never holds a secret."""


def until_rest(tracker: "Tracker") -> "Iterator[int]":
    """Goes before a slow call. It ends just after a look at the inputs, with nothing to move."""
    yield 0
    while tracker.busy():
        yield 100
    tracker.idle.excuse()


def scattered(seconds: int) -> int:
    """Milliseconds, from half of `seconds` to all of it, so that a field of trackers does not act as one."""
    return seconds * (500 + urandom(1)[0] * 500 // 255)


class Allowance:
    """`most` uses at once, and then one in every `seconds`."""

    def __init__(self, clock: "Timekeeper", most: int, seconds: int) -> None:
        self._clock, self._seconds = clock, seconds
        self._credit = (most - 1) * seconds
        self._repaid_at = 0

    def available(self) -> bool:
        return self._repaid_at - self._clock.uptime <= self._credit

    def use(self) -> None:
        self._repaid_at = max(self._repaid_at, self._clock.uptime) + self._seconds
