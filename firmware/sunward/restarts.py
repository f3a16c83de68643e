"""Counts the boots in a row that did not last."""

from sunward.owner import NEVER, Owner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.hints import Config
    from sunward.saved import Saved
    from sunward.timekeeper import Timekeeper

_LOOPING = 5  # restarts in a row that make a loop
_FROZEN = 10  # and that show that even moving to the safe pose restarts it
_SETTLED_SECONDS = 300
_LOOP_OVER_SECONDS = 3600


class Restarts(Owner):
    def __init__(self, clock: "Timekeeper", saved: "Saved") -> None:
        self._clock, self._saved = clock, saved
        self._count = saved.kept.get("restarts", 0)

    def count_boot(self) -> bool:
        """False if this boot should go unrecorded: a loop that never ends must not wear the flash out."""
        if self.frozen():
            return False
        self._count += 1
        return True

    def clear(self) -> None:
        self._count = 0
        self._saved.touch()

    def frozen(self) -> bool:
        """Whether the motors and the log are left alone until this boot has lasted."""
        return self._count >= _FROZEN and self._clock.uptime < _SETTLED_SECONDS

    def fault(self) -> "str | None":
        return "restart loop" if self._count >= _LOOPING else None

    def turn(self) -> int:
        steady_at = _LOOP_OVER_SECONDS if self.fault() else _SETTLED_SECONDS
        if self._count and self._clock.uptime >= steady_at:
            self.clear()
        return _SETTLED_SECONDS if self.frozen() else steady_at if self._count else NEVER

    def save(self, record: "Config") -> None:
        record["restarts"] = self._count
