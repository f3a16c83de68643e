"""A TCP connection on which no call waits."""

import errno
import socket

from sunward.net.udp import socket_address

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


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
