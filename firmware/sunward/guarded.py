"""Runs an optional link so that nothing it raises can stop the tracker."""

import gc

from sunward.owner import NEVER, Owner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sunward.controller import Tracker
    from sunward.eventlog import EventLog
    from sunward.hints import Link
    from sunward.timekeeper import Timekeeper

_REST_SECONDS = 10
_LOG_SECONDS = 3600
_ROOMY_BYTES = 40000


def is_cramped() -> bool:
    return gc.mem_free() < _ROOMY_BYTES


class Guarded:
    def __init__(self, name: str, start: "Callable[[], Link]", clock: "Timekeeper", log: "EventLog") -> None:
        self._name, self._clock, self._log = name, clock, log
        self._resume_at = self._log_at = 0
        self._link: Link | None = None
        try:
            self._link = start()
        except Exception as error:
            self._note(error)

    def _note(self, error: Exception) -> None:
        now = self._clock.uptime
        self._resume_at = now + _REST_SECONDS
        if now >= self._log_at:
            self._log_at = now + _LOG_SECONDS
            # Only the type: the message could quote a secret.
            self._log.add(self._name, "failed with " + type(error).__name__)

    def pending(self) -> bool:
        try:
            if self._link and self._clock.uptime >= self._resume_at:
                return self._link.pending()
        except Exception as error:
            self._note(error)
        return False

    def service(self) -> int:
        if not self._link:
            return NEVER
        try:
            if self._clock.uptime >= self._resume_at:
                return self._link.service()
        except Exception as error:
            self._note(error)
        return _REST_SECONDS * 1000


class LateStart(Owner):
    """Start-up work that waits for the first rest, and is left out of a restart loop."""

    def __init__(self, start: "Callable[[], None]", tracker: "Tracker") -> None:
        self._start: Callable[[], None] | None = start
        self._clock, self._looping, self._busy = tracker.clock, tracker.restarts.fault, tracker.busy

    def turn(self) -> int:
        if not self._start or self._looping():
            return NEVER
        # In a small heap, the first plan and the network cannot load their code at the same time.
        if self._busy() or (self._clock.starting and is_cramped()):
            return self._clock.uptime + 1
        start, self._start = self._start, None
        start()
        return NEVER
