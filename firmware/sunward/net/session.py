"""The tracker's life on a broker: what it subscribes to, what it publishes, and when."""

import json

from sunward.net import discovery, tcp
from sunward.net.mqtt import Client
from sunward.net.pacing import Failure, scattered, until_rest
from sunward.net.remote import Remote

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from sunward.hints import Config, Reply
    from sunward.net.secure import Tls

_LONGEST_PAYLOAD = 40
_MOVING_SECONDS = 3
_NEVER = 0x3FFFFFFF


class Session:
    def __init__(self, config: "Config", link: "Any", tls: "Tls | None") -> None:
        self._config, self._link, self._tracker, self._tls = config, link, link.tracker, tls
        self._base = "sunward/%s/" % config["id"]
        self._remote = Remote(link.tracker, link.commands)
        self._listeners: dict[str, Callable[[str, bool], None]] = {}
        if link.alert:
            self._listeners[config["alert_topic"]] = link.alert.hear
        if config["commands"]:
            self._listeners[self._base + "command"] = self._hear_command
        self._announces = config["discovery_prefix"] != "off"
        if self._announces:
            self._listeners[config["discovery_prefix"] + "/status"] = self._hear_birth
        self._reply: Reply | None = None
        self._announce_at = self._state_at = _NEVER
        self._attempts = 0

    def run(self, say: "Callable[[str], None]") -> "Iterator[int]":
        """One attempt, which lasts for as long as the connection does."""
        config, availability = self._config, self._base + "availability"
        addresses = yield from self._link.resolve(config["host"])
        self._attempts += 1
        if self._tls:
            yield from self._tls.prepare(say)
        sock = stream = tcp.connect(addresses[self._attempts % len(addresses)], config["port"])
        try:
            if self._tls:
                yield from until_rest(self._tracker)
                stream = self._tls.wrap(sock)
            client = Client(stream, self._tracker, self._deliver)
            will = availability, "offline"
            yield from client.connect("sunward-" + config["id"], will, config["username"], config["password"])
            report = "connected"
            for topic in self._listeners:
                if not (yield from client.subscribe(topic)):
                    report = "connected, but not allowed to read " + topic
            say(report)
            self._reply, self._state_at = None, 0
            self._announce_at = 0 if self._announces else _NEVER
            yield from self._publish_state(client)  # first, or the retained one would pass for fresh
            yield from client.publish(availability, "online", True)
            yield from self._serve(client)
        finally:
            stream.close()
            sock.close()

    def _serve(self, client: Client) -> "Iterator[int]":
        tracker, clock, link = self._tracker, self._tracker.clock, self._link
        looked_at, shown = 0, self._gist()
        while link.wifi.up:
            now = clock.uptime
            if now != looked_at:  # so the state goes out once a second at most
                looked_at, gist = now, self._gist()
                if gist != shown or now >= self._state_at:
                    shown = gist
                    yield from self._publish_state(client)
            if self._reply:
                reply, self._reply = self._reply, None
                yield from client.publish(self._base + "reply", json.dumps(reply))
            if now >= self._announce_at:
                self._announce_at = _NEVER
                for topic, payload in discovery.messages(self._config, tracker):
                    yield from client.publish(topic, payload)
            if client.ping_due():
                yield from client.ping()
            yield client.listen()
        raise Failure("no Wi-Fi")

    def _gist(self) -> "tuple[object, ...]":
        """What is worth telling at once when it changes."""
        tracker, alert = self._tracker, self._link.alert
        return tracker.state, tracker.pointing.mode, tracker.manual.pose, tracker.moving, alert and alert.word

    def _publish_state(self, client: Client) -> "Iterator[int]":
        tracker, alert, interval = self._tracker, self._link.alert, self._config["interval"]
        self._state_at = tracker.clock.uptime + (
            min(interval, _MOVING_SECONDS) if tracker.moving else interval
        )
        yield 0
        status = self._link.commands.run("status", remote=True)
        yield 0
        text = json.dumps(discovery.state(status, alert.word if alert else None))
        yield from client.publish(self._base + "state", text, True)

    def _deliver(self, topic: bytes, payload: bytes, retained: bool) -> None:
        words = payload.lower().split() if len(payload) <= _LONGEST_PAYLOAD else []
        line = b" ".join(words)
        if line and min(line) >= 32 and max(line) < 127:
            for name, listener in self._listeners.items():
                if name.encode() == topic:
                    listener(line.decode(), retained)

    def _hear_command(self, line: str, retained: bool) -> None:
        if retained:  # the broker kept it from some earlier day
            return
        if line == "status":
            self._reply, self._state_at = {"ok": True}, 0
        else:
            self._reply = self._remote.run(line)
        self._reply["command"] = line

    def _hear_birth(self, word: str, retained: bool) -> None:
        if word == "online" and not retained:
            self._announce_at = min(self._announce_at, self._tracker.clock.uptime + scattered(3) // 1000)
