"""The wind watch: a gust or an outside alert stows the panel until it has been calm for long enough."""

from sunward.owner import NEVER, Owner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.eventlog import EventLog
    from sunward.hints import Config, Reply
    from sunward.inputs import Inputs
    from sunward.saved import Saved
    from sunward.timekeeper import Timekeeper


class WindWatch(Owner):
    def __init__(
        self, config: "Config", inputs: "Inputs", clock: "Timekeeper", saved: "Saved", log: "EventLog"
    ) -> None:
        self._inputs, self._clock, self._saved, self._log = inputs, clock, saved, log
        self._calm_minutes = config["calm_minutes"]
        self._calm_at = NEVER
        self._alert = False
        self._gusting = saved.kept.get("windy", False)  # so that the calm hold starts again from now
        self.stow = "wind" if self._gusting else None

    def alert(self, active: bool) -> None:
        self._alert = active
        self._inputs.wake()

    def react(self) -> None:
        sensor = self._inputs.wind
        gusting = self._alert or bool(sensor and sensor.active)
        if gusting != self._gusting:
            self._gusting = gusting
            self._calm_at = NEVER if gusting else self._clock.uptime + int(self._calm_minutes * 60) + 1
        if gusting and not self.stow:
            self._become("wind", "stow on an alert" if self._alert else "stow")

    def turn(self) -> int:
        if self.stow and self._clock.uptime >= self._calm_at:
            self._become(None, "calm")
        return self._calm_at if self.stow else NEVER

    def _become(self, stow: "str | None", news: str) -> None:
        self.stow = stow
        self._saved.touch()
        self._log.add("wind", news)

    def reason(self, state: str) -> "str | None":
        return self.stow and "stowed until the wind has been calm for %g min" % self._calm_minutes

    def status(self, reply: "Reply") -> None:
        cups = self._inputs.anemometer
        reply["wind"] = cups and round(cups.speed(), 1)

    def save(self, record: "Config") -> None:
        record["windy"] = bool(self.stow)
