"""Opens a connection to the broker and logs in. No call waits."""

import errno
import socket

from sunward.net.mqtt import KEEP_ALIVE_SECONDS, Client, string
from sunward.net.pacing import Failure
from sunward.net.udp import socket_address

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterable, Iterator
    from typing import Any

    from sunward.hints import Config
    from sunward.net.pacing import Pace
    from sunward.net.secure import Tls
    from sunward.net.wifi import Wifi

_CONNECT, _CONNACK = 0x10, 0x20
_CONNECT_SECONDS = 40  # with the TLS handshake
_REFUSALS = {
    1: "it does not speak MQTT 3.1.1",
    2: "it does not like mqtt.id",
    3: "it is unavailable",
    4: "check mqtt.username and mqtt.password",
    5: "not authorised: check mqtt.username and mqtt.password",
}


class Dial:
    def __init__(
        self, config: "Config", pace: "Pace", say: "Callable[[str], None]", opened: "list[Any]"
    ) -> None:
        """Each stream that it opens is put in `opened`, for the caller to close."""
        self._config, self._pace, self._say, self._opened = config, pace, say, opened

    def connect(
        self, wifi: "Wifi", tls: "Tls | None", attempt: int, deliver: "Callable[[bytes, bytes, bool], None]"
    ) -> "Generator[int, None, Client]":
        """A client whose socket is still connecting."""
        pace, opened = self._pace, self._opened
        dns = yield from pace.borrow("net.dns")
        addresses = yield from dns.resolve(self._config["host"], wifi.name_server, wifi.heard)
        if tls:
            yield from tls.prepare(self._say)
        sock = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
        opened.append(sock)
        sock.setblocking(False)
        try:
            sock.connect(socket_address(addresses[attempt % len(addresses)], self._config["port"]))
        except OSError as error:
            if error.errno != errno.EINPROGRESS:
                raise
        if tls:
            yield from pace.until_rest()
            opened.append(tls.wrap(sock))
        return Client(opened[-1], pace, deliver)

    def log_in(self, client: Client, will_topic: str, topics: "Iterable[str]") -> "Iterator[int]":
        config = self._config
        flags = 0x2E  # a retained will at QoS 1, and a clean session, so that no command is kept for us
        fields = ["sunward-" + config["id"], will_topic, "offline"]
        for flag, field in ((0x80, config["username"]), (0x40, config["password"])):
            if field:
                flags |= flag
                fields.append(field)
        body = string("MQTT") + bytes((4, flags, 0, KEEP_ALIVE_SECONDS))
        body += b"".join([string(field) for field in fields])
        answer = yield from client.exchange(_CONNECT, body, _CONNACK, _CONNECT_SECONDS)
        if len(answer) != 2 or answer[1]:
            raise Failure("the broker refused: " + _REFUSALS.get(sum(answer[1:]), "it gave no known reason"))
        report = "connected"
        for topic in topics:
            if not (yield from client.subscribe(topic)):
                report = "connected, but not allowed to read " + topic
        self._say(report)
