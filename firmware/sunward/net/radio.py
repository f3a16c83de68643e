"""Orders to the radio. Starting it is slow and each order waits for an answer, so all need rest."""

import network

from sunward.net.pacing import Failure

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator
    from typing import Any

    from sunward.hints import Config
    from sunward.net.pacing import Pace

_JOIN_SECONDS = 30
_JOINING_MS = 250


def join(pace: "Pace", config: "Config") -> "Generator[int, None, tuple[Any, str, str]]":
    """The radio, its address and its name server's."""
    yield from pace.until_rest()
    radio: Any = network.WLAN(network.STA_IF)
    radio.active(True)
    try:
        if not radio.isconnected():  # it still is after a soft reset
            yield from pace.until_rest()
            radio.connect(config["ssid"], config["password"])
        yield from _joined(pace, radio)
    except Exception:
        yield from leave(pace, False)
        raise
    address, _, _, name_server = radio.ifconfig()
    return radio, address, config["dns"] or name_server


def _joined(pace: "Pace", radio: "Any") -> "Iterator[int]":
    reasons = {
        network.STAT_WRONG_PASSWORD: "refused: check network.password",
        network.STAT_NO_AP_FOUND: "not found: check network.ssid, and that it is on 2.4 GHz",
    }
    give_up, reason = pace.clock.uptime + _JOIN_SECONDS, "not joined in time"
    while not radio.isconnected():
        reason = reasons.get(radio.status(), reason)
        if pace.clock.uptime >= give_up:
            raise Failure(reason)
        yield _JOINING_MS


def leave(pace: "Pace", switch_off: bool) -> "Iterator[int]":
    yield from pace.until_rest()
    radio: Any = network.WLAN(network.STA_IF)
    radio.disconnect()  # or an ESP32 tries again without pause, and refuses the next `connect`
    if switch_off:
        radio.active(False)
