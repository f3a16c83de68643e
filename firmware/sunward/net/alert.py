"""A wind alert from outside, and what to do when its feed goes quiet."""

from sunward.commands import number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from sunward.controller import Tracker
    from sunward.hints import Config

_WORDS = {"on": True, "true": True, "1": True, "off": False, "false": False, "0": False}
_FASTEST_WIND = 500


class Alert:
    def __init__(self, config: "Config", tracker: "Tracker") -> None:
        self._tracker, self._speed, self._when_quiet = tracker, config["alert_speed"], config["alert_quiet"]
        self._patience = int(config["alert_minutes"] * 60)
        # A restart must not end a stow that a silent feed had caused.
        silent = tracker.windy and self._when_quiet == "stow"
        self._quiet_at = 0 if silent else tracker.clock.uptime + self._patience
        self._on = self._stowing = False
        self.word = "off"  # or "on", or "quiet"

    def hear(self, text: str, retained: bool) -> None:
        on = _WORDS.get(text)
        if self._speed:
            try:
                on = number(text, 0, _FASTEST_WIND) >= self._speed
            except ValueError:
                pass
        if on is None:
            return
        # A retained message may be years old, so it is no sign of life unless it is news of a storm.
        if not retained or (on and not self._on):
            self._quiet_at = self._tracker.clock.uptime + self._patience
        self._on = on
        self._apply()

    def run(self, say: "Callable[[str], None]") -> "Iterator[int]":
        while True:
            self._apply()
            say(self.word)
            yield 1000

    def _apply(self) -> None:
        stowing = self._on
        self.word = "on" if stowing else "off"
        if self._tracker.clock.uptime >= self._quiet_at:
            self.word = "quiet"
            if self._when_quiet != "keep":
                stowing = self._when_quiet == "stow"
        if stowing != self._stowing:
            self._stowing = stowing
            self._tracker.alert(stowing)
