"""What the page needs of the radio while it serves: its address, a quick ear, and room to send."""

import errno
import socket
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Config

_ROOM_BYTES = 1700  # one segment of ours, and one of MQTT's


class Radio:
    def __init__(self, config: "Config", wlan: "Any") -> None:
        self.name: bytes = config["web"]["name"].lower().encode()
        self.alert = False
        self._wlan, self._station = wlan, bool(config["network"])
        self._probe = socket.socket(socket.AF_INET, socket.SOCK_DGRAM) if sys.platform == "rp2" else None
        self.filler = b""  # the probe's datagram. Empty it when no client is left

    def address(self) -> bytes:
        return self._wlan.ifconfig()[0].encode()

    def keep_alert(self, alert: bool) -> None:
        """A station that saves power hears a held button too late. Slow, so call it at rest."""
        self.alert, wlan = alert, self._wlan
        if self._station:
            wlan.config(pm=wlan.PM_NONE if alert else wlan.PM_PERFORMANCE)

    def has_room(self) -> bool:
        """Whether a write will return at once.

        On a Pico all sockets share 8000 bytes, which two clients that stop reading can fill, and a write
        then blocks for 10 s even on a non-blocking socket. A datagram comes from the same bytes but fails
        at once, and this one goes nowhere, as there is no route to the loopback address.
        """
        if self._probe:
            self.filler = self.filler or bytes(_ROOM_BYTES)
            try:
                self._probe.sendto(self.filler, ("127.0.0.1", 9))
            except OSError as error:
                return error.errno != errno.ENOMEM
        return True
