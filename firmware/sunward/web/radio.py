"""What the page needs of the radio: a name, an access point if there is no network, and room to send."""

import errno
import socket
import sys

import network

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Config

_CYW43_WPA2 = 0x400004  # with AES alone. MicroPython names only the mode that allows WPA too
_ROOM_BYTES = 1700  # one segment of ours, and one of MQTT's


class Radio:
    def __init__(self, config: "Config") -> None:
        self._web, self._own = config["web"], not config["network"]
        self._wlan: Any = None
        self._probe: Any = None
        self.alert = False
        self.name: bytes = self._web["name"].lower().encode()
        network.hostname(self._web["name"])

    def start(self) -> None:
        """Slow, so call it at rest. Joining a home network is the network link's job."""
        wlan: Any = network.WLAN(network.AP_IF if self._own else network.STA_IF)
        self._wlan = wlan
        on_pico = sys.platform == "rp2"
        if self._own:
            if not on_pico:
                wlan.active(True)  # an ESP32 takes no settings before. Nothing listens yet
            try:
                security = _CYW43_WPA2 if on_pico else wlan.SEC_WPA2
                wlan.config(ssid=self._web["name"], key=self._web["password"], security=security)
            except Exception:
                wlan.active(False)  # never an open network
                raise
            wlan.active(True)
        if on_pico and not self._probe:
            self._probe = socket.socket(socket.AF_INET, socket.SOCK_DGRAM), bytes(_ROOM_BYTES)

    def address(self) -> bytes:
        return self._wlan.ifconfig()[0].encode()

    def keep_alert(self, alert: bool) -> None:
        """A station that saves power hears a held button too late. Slow, so call it at rest."""
        self.alert = alert
        if not self._own:
            wlan = self._wlan
            wlan.config(pm=wlan.PM_NONE if alert else wlan.PM_PERFORMANCE)

    def has_room(self) -> bool:
        """Whether a write will return at once.

        On a Pico all sockets share 8000 bytes, which two clients that stop reading can fill, and a write
        then blocks for 10 s even on a non-blocking socket. A datagram comes from the same bytes but fails
        at once, and this one goes nowhere, as there is no route to the loopback address.
        """
        if self._probe:
            try:
                self._probe[0].sendto(self._probe[1], ("127.0.0.1", 9))
            except OSError as error:
                return error.errno != errno.ENOMEM
        return True
