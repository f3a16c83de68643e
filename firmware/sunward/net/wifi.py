"""Joins a Wi-Fi network and watches it."""

import network

from sunward.net.pacing import Failure, until_rest

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from sunward.controller import Tracker
    from sunward.hints import Config

_JOIN_SECONDS = 30
_JOINING_MS = 250
_WATCH_MS = 2000


class Wifi:
    def __init__(self, config: "Config", tracker: "Tracker") -> None:
        self._config, self._tracker = config, tracker
        self.up = False
        self.name_server = ""

    def run(self, say: "Callable[[str], None]") -> "Iterator[int]":
        """One attempt, which lasts for as long as the connection does."""
        tracker = self._tracker
        # Starting the radio loads its firmware, and each order to it waits for an answer.
        yield from until_rest(tracker)
        radio: Any = network.WLAN(network.STA_IF)
        radio.active(True)
        try:
            if not radio.isconnected():  # it still is after a soft reset
                yield from until_rest(tracker)
                radio.connect(self._config["ssid"], self._config["password"])
            yield from self._join(radio)
            address, _, _, self.name_server = radio.ifconfig()
            self.up = True
            say("joined as " + address)
            while radio.isconnected():
                yield _WATCH_MS
            raise Failure("the connection was lost")
        except Exception:
            self.up = False
            yield from until_rest(tracker)
            radio.disconnect()  # or an ESP32 tries again without pause, and refuses the next `connect`
            raise

    def _join(self, radio: "Any") -> "Iterator[int]":
        clock = self._tracker.clock
        reasons = {
            network.STAT_WRONG_PASSWORD: "refused: check network.password",
            network.STAT_NO_AP_FOUND: "not found: check network.ssid, and that it is on 2.4 GHz",
        }
        give_up, reason = clock.uptime + _JOIN_SECONDS, "not joined in time"
        while not radio.isconnected():
            reason = reasons.get(radio.status(), reason)
            if clock.uptime >= give_up:
                raise Failure(reason)
            yield _JOINING_MS
