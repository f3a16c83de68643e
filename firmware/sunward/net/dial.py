"""Opens a connection to the broker and logs in. No call waits."""

import errno
import socket

from sunward.net.mqtt import KEEP_ALIVE_SECONDS, string
from sunward.net.pacing import Failure
from sunward.net.udp import socket_address

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from sunward.hints import Config
    from sunward.net.mqtt import Client

_CONNECT, _CONNACK = 0x10, 0x20
_CONNECT_SECONDS = 40  # with the TLS handshake
_REFUSALS = {
    1: "it does not speak MQTT 3.1.1",
    2: "it does not like mqtt.id",
    3: "it is unavailable",
    4: "check mqtt.username and mqtt.password",
    5: "not authorised: check mqtt.username and mqtt.password",
}


def connect(address: str, port: int) -> "Any":
    """A socket that is still connecting. Its `read` and `write` give None when they can do nothing yet."""
    sock = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
    try:
        sock.setblocking(False)
        sock.connect(socket_address(address, port))
    except OSError as error:
        if error.errno != errno.EINPROGRESS:
            sock.close()
            raise
    return sock


def log_in(client: "Client", config: "Config", will_topic: str) -> "Iterator[int]":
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
