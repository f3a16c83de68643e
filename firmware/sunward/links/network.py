"""The network link: Wi-Fi, NTP, MQTT and the alert's timer take turns, one short step in each pass."""

from time import ticks_add, ticks_diff, ticks_ms

from sunward.net import dns
from sunward.net.pacing import Allowance, Failure, scattered, until_rest
from sunward.net.wifi import Wifi

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator
    from typing import Any

    from sunward.commands import Interpreter
    from sunward.controller import Tracker
    from sunward.hints import Config, Reply
    from sunward.net.alert import Alert

    Attempt = Callable[[Callable[[str], None]], Iterator[int]]

_LASTED_SECONDS = 120  # an attempt that went on this long had worked, so the back-off starts again
_LOG_LINES_AT_ONCE = 12
_LOG_SECONDS_EACH = 3600


def start(config: "Config", tracker: "Tracker", commands: "Interpreter") -> "Network":
    return Network(config, tracker, commands)


class Network:
    def __init__(self, config: "Config", tracker: "Tracker", commands: "Interpreter") -> None:
        self._config, self.tracker, self.commands = config, tracker, commands
        self.wifi = Wifi(config["network"], tracker)
        self.alert: Alert | None = None
        self._report: Reply = {"longest_step_ms": 0}
        self._logged: dict[str, str] = {}
        self._log_allowance = Allowance(tracker.clock, _LOG_LINES_AT_ONCE, _LOG_SECONDS_EACH)
        self._tasks: list[list[Any]] = []  # each is [generator, when its next step is due]
        self._due = ticks_ms()
        commands.add("network: how Wi-Fi, NTP and MQTT are doing", self)
        self._tasks.append([self._load(), self._due])

    def network(self) -> "Reply":
        return dict(self._report)

    def pending(self) -> bool:
        return False

    def service(self) -> int:
        now = ticks_ms()
        wait = ticks_diff(self._due, now)
        if wait > 0:
            return wait
        tasks = self._tasks
        task = tasks[0]
        try:
            wait = next(task[0])
        except StopIteration:
            wait = -1
        finally:
            del tasks[0]
        ended = ticks_ms()
        self._report["longest_step_ms"] = max(self._report["longest_step_ms"], ticks_diff(ended, now))
        if wait >= 0:
            self._schedule(task, ticks_add(ended, wait))
        self._due = tasks[0][1]
        return max(0, ticks_diff(self._due, ended))

    def _schedule(self, task: "list[Any]", due: "Any") -> None:
        place = 0
        for other in self._tasks:
            place += ticks_diff(other[1], due) <= 0
        task[1] = due
        self._tasks.insert(place, task)

    def resolve(self, host: str) -> "Generator[int, None, list[str]]":
        return dns.resolve(host, self._config["network"]["dns"] or self.wifi.name_server)

    def _load(self) -> "Iterator[int]":
        """Imports take long, so each waits for rest. The alert's timer runs even if all else fails."""
        tracker, mqtt, servers = self.tracker, self._config["mqtt"], self._config["network"]["ntp"]
        if mqtt and mqtt["alert_topic"]:
            yield from until_rest(tracker)
            from sunward.net.alert import Alert

            self.alert = Alert(mqtt, tracker)
            self._add("alert", self.alert.run, 2, 2, False)
        self._add("wifi", self.wifi.run, 4, 300, False)
        if servers != "off":
            yield from until_rest(tracker)
            from sunward.clocks.ntp import Ntp

            self._add("ntp", Ntp(servers, tracker, self.resolve).run, 32, 3600, True)
        if mqtt:
            tls = None
            if mqtt["ca_file"]:
                yield from until_rest(tracker)
                from sunward.net.secure import Tls

                tls = Tls(mqtt, tracker)
            yield from until_rest(tracker)
            from sunward.net.session import Session

            self._add("mqtt", Session(mqtt, self, tls).run, 2, 120, True)

    def _add(self, name: str, attempt: "Attempt", shortest: int, longest: int, needs_wifi: bool) -> None:
        self._report[name] = "waiting for Wi-Fi" if needs_wifi else "starting"
        self._schedule([self._persist(name, attempt, shortest, longest, needs_wifi), None], ticks_ms())

    def _persist(
        self, name: str, attempt: "Attempt", shortest: int, longest: int, needs_wifi: bool
    ) -> "Iterator[int]":
        """Try for ever, with pauses that double from `shortest` to `longest` seconds."""
        clock, pause = self.tracker.clock, shortest
        while True:
            while needs_wifi and not self.wifi.up:
                pause = shortest
                yield 500
            began = clock.uptime
            try:
                yield from attempt(lambda news: self._say(name, news))
            except (Failure, OSError) as error:
                self._say(name, str(error), True)
            except Exception as error:
                self._say(name, "failed with " + type(error).__name__, True)  # its text could quote a secret
            if clock.uptime - began > _LASTED_SECONDS:
                pause = shortest
            yield scattered(pause)
            pause = min(2 * pause, longest)

    def _say(self, name: str, news: str, trouble: bool = False) -> None:
        """The log gets each new trouble and its end, within a ration that spares the flash."""
        self._report[name] = news
        trouble = trouble or news == "quiet"
        logged = self._logged.get(name)
        if (trouble or logged) and news != logged and self._log_allowance.available():
            self._log_allowance.use()
            self._logged[name] = news if trouble else ""
            self.tracker.log.add(name, news)
