"""Runs an optional link so that nothing it raises can stop the tracker."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sunward.commands import Interpreter
    from sunward.controller import Tracker
    from sunward.hints import Link

_REST_SECONDS = 10
_LOG_SECONDS = 3600


class Guarded:
    def __init__(self, name: str, start: "Callable[[], Link]", tracker: "Tracker") -> None:
        self._name, self._tracker = name, tracker
        self._resume_at = self._log_at = 0
        self._link: Link | None = None
        try:
            self._link = start()
        except Exception as error:
            self._note(error)

    def _note(self, error: Exception) -> None:
        now = self._tracker.clock.uptime
        self._resume_at = now + _REST_SECONDS
        if now >= self._log_at:
            self._log_at = now + _LOG_SECONDS
            # Only the type: the message could quote a secret.
            self._tracker.log.add(self._name, "failed with " + type(error).__name__)

    def pending(self) -> bool:
        try:
            if self._link and self._tracker.clock.uptime >= self._resume_at:
                return self._link.pending()
        except Exception as error:
            self._note(error)
        return False

    def service(self) -> int:
        if not self._link:
            return 0x3FFFFFFF
        try:
            if self._tracker.clock.uptime >= self._resume_at:
                return self._link.service()
        except Exception as error:
            self._note(error)
        return _REST_SECONDS * 1000


def start_network(tracker: "Tracker", commands: "Interpreter") -> None:
    def start() -> "Link":
        from sunward.links import network

        return network.start(tracker.config, tracker, commands)

    tracker.idle.links.append(Guarded("network", start, tracker))
    tracker.idle.housekeeping = True
