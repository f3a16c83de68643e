"""Looks up IPv4 addresses, as `getaddrinfo` would if it did not block for seconds (RFC 1035, RFC 6762)."""

from os import urandom

from sunward.net import udp
from sunward.net.pacing import Failure, Silence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

_ONE_RECURSIVE_QUESTION = b"\x01\x00\x00\x01\x00\x00\x00\x00\x00\x00"
_ADDRESS = b"\x00\x01\x00\x01"  # type A, class IN
_MOST_RECORDS = 8


def resolve(host: str, name_server: str, heard: "Callable[[], None]") -> "Generator[int, None, list[str]]":
    """`heard` is called when a server answers."""
    labels = host.lower().split(".")
    if labels[-1].isdigit():
        return [host]
    name = b"".join([bytes((len(label),)) + label.encode() for label in labels])
    servers = [udp.host_and_port(name_server, 53)] * 3
    if labels[-1] == "local":
        servers[0] = servers[2] = udp.MULTICAST_DNS, 5353
    failure: Failure = Silence("no answer from DNS for " + host)
    for address, port in servers:
        query = urandom(2) + _ONE_RECURSIVE_QUESTION + name + b"\x00" + _ADDRESS
        found: list[str] | None = yield from udp.ask(address, port, query, addresses)
        if found is not None:
            heard()
            if found:
                return found
            failure = Failure("DNS has no address for " + host)
    raise failure


def addresses(query: bytes, reply: bytes) -> "list[str] | None":
    """The addresses in `reply`, or None if it is not an answer to `query`."""
    at = len(query)
    if reply[:2] != query[:2] or reply[12:at].lower() != query[12:].lower() or not reply[2] & 0x80:
        return None
    found = []
    try:
        # Aliases come before the addresses that they lead to, and are passed over.
        for _ in range(0 if reply[3] & 15 else min(reply[7], _MOST_RECORDS)):
            while 0 < reply[at] < 0xC0:
                at += reply[at] + 1
            at += 2 if reply[at] else 1
            size = reply[at + 8] << 8 | reply[at + 9]
            if size == 4 and reply[at : at + 2] == _ADDRESS[:2]:
                found.append("%d.%d.%d.%d" % (reply[at + 10], reply[at + 11], reply[at + 12], reply[at + 13]))
            at += 10 + size
    except IndexError:
        pass  # cut short: what came whole is good
    return found
