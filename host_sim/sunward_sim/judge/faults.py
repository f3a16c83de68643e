"""Why a run spent time in the state `fault`, in the firmware's own words."""

from collections import Counter
from functools import partial

from sunward_sim.durations import HOUR
from sunward_sim.timeline import SECOND
from sunward_sim.world import World

_LOOK_EVERY = 60 * SECOND  # the reason can change while the state stays


class FaultWatch:
    def __init__(self, world: World) -> None:
        self._world = world
        self._micros: Counter[str] = Counter()
        self._reason: str | None = None
        self._since = self._spell = 0

    def enter(self, state: str) -> None:
        """The firmware's state changes."""
        self._spell += 1
        self._note(None)
        if state == "fault":
            self._look(self._spell)

    def _look(self, spell: int) -> None:
        if spell == self._spell:
            timeline, tracker = self._world.timeline, self._world.board.tracker
            self._note((tracker and tracker.fault()) or self._reason)
            timeline.at(timeline.now + _LOOK_EVERY, partial(self._look, spell))

    def _note(self, reason: str | None) -> None:
        now = self._world.timeline.now
        if self._reason:
            self._micros[self._reason] += now - self._since
        self._reason, self._since = reason, now

    def hours(self) -> dict[str, float]:
        """For each reason, the longest first."""
        self._note(self._reason)
        return {reason: round(micros / SECOND / HOUR, 2) for reason, micros in self._micros.most_common()}
