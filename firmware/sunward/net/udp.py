"""One question and its answer over UDP."""

import errno
import socket
from time import ticks_diff, ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator
    from typing import Any

MULTICAST_DNS = "224.0.0.251"
_WAIT_MS = 2000
_POLL_MS = 20


def host_and_port(text: str, usual_port: int) -> "tuple[str, int]":
    host, _, port = text.partition(":")
    return host, int(port) if port else usual_port


def socket_address(address: str, port: int) -> "Any":
    """Given digits and dots, `getaddrinfo` asks nobody, so it does not block."""
    return socket.getaddrinfo(address, port)[0][-1]


def ask(
    address: str, port: int, question: bytes, understand: "Callable[[bytes, bytes], Any]"
) -> "Generator[int, None, Any]":
    """The first `understand(question, reply)` that is not None, or None if no such reply comes."""
    peer = socket_address(address, port)
    sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        sock.setblocking(False)
        if address == MULTICAST_DNS:
            sock.sendto(question, peer)
        else:
            sock.connect(peer)  # so that nobody else is heard
            sock.send(question)
        asked = ticks_ms()
        while True:
            yield _POLL_MS
            if ticks_diff(ticks_ms(), asked) > _WAIT_MS:
                return None
            try:
                answer = understand(question, sock.recv(512))
                if answer is not None:
                    return answer
            except OSError as error:
                if error.errno != errno.EAGAIN:
                    raise
    except OSError:
        return None
    finally:
        sock.close()
