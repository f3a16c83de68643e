"""An MQTT 3.1.1 client that never waits and never holds more than a few hundred bytes.

Each packet that it sends is one that the broker must answer, and the next waits for that answer. This
notices a dead broker, and it keeps the send queue short: on a Pico W, a write to a socket whose queue has
run out of memory blocks for up to ten seconds, non-blocking or not.
"""

from sunward.net.pacing import Failure, Silence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator
    from typing import Any

    from sunward.net.pacing import Pace

_CONNACK, _PUBLISH, _PUBACK = 0x20, 0x30, 0x40
_SUBSCRIBE, _SUBACK, _PINGREQ, _PINGRESP = 0x82, 0x90, 0xC0, 0xD0
KEEP_ALIVE_SECONDS = 60
_ANSWER_SECONDS = 15
_LONGEST_PACKET = 200
_READ_BYTES = 128
_WRITE_BYTES = 512
_DISCARD_BYTES = 512
_IDLE_MS = 100
_POLL_MS = 25


def string(text: str) -> bytes:
    data = text.encode()
    return len(data).to_bytes(2, "big") + data


class Client:
    def __init__(self, stream: "Any", pace: "Pace", deliver: "Callable[[bytes, bytes, bool], None]") -> None:
        """`deliver` gets each message's topic and payload, and whether it is a retained one."""
        self._stream, self._pace, self._deliver = stream, pace, deliver
        self._unread = b""
        self._discard = 0  # what is still to come of an oversized message
        self._awaited = 0
        self._answer: bytes | None = None
        self._packet_id = self._sent_at = 0

    def subscribe(self, topic: str) -> "Generator[int, None, bool]":
        """At QoS 0, so a flood needs no replies. False if the broker refuses."""
        body = self._next_id() + string(topic) + b"\x00"
        answer = yield from self.exchange(_SUBSCRIBE, body, _SUBACK)
        return answer[2:] != b"\x80"

    def publish(self, topic: str, payload: str, retain: bool = False) -> "Iterator[int]":
        yield 0  # whoever made the payload has had this pass
        body = string(topic) + self._next_id() + payload.encode()
        yield from self.exchange(_PUBLISH | 2 | retain, body, _PUBACK)

    def ping_due(self) -> bool:
        return self._pace.clock.uptime - self._sent_at >= KEEP_ALIVE_SECONDS // 2

    def ping(self) -> "Iterator[int]":
        yield from self.exchange(_PINGREQ, b"", _PINGRESP)

    def _next_id(self) -> bytes:
        self._packet_id = self._packet_id % 65535 + 1
        return self._packet_id.to_bytes(2, "big")

    def exchange(
        self, first: int, body: bytes, awaited: int, seconds: int = _ANSWER_SECONDS
    ) -> "Generator[int, None, bytes]":
        """Send a packet that begins with the byte `first`, and return the body of its answer."""
        clock, size = self._pace.clock, len(body)  # always under 16384
        packet = bytes((first, size) if size < 128 else (first, size & 127 | 128, size >> 7)) + body
        self._awaited, self._answer, self._sent_at = awaited, None, clock.uptime
        while self._answer is None:
            if clock.uptime - self._sent_at > seconds:
                raise Silence("the broker does not answer")
            if packet:
                packet = packet[self._stream.write(packet[:_WRITE_BYTES]) or 0 :]
                yield _POLL_MS
            else:
                yield self.listen()
        return self._answer

    def listen(self) -> int:
        """Take in one packet at most. Returns the milliseconds to wait."""
        if not self._take_packet():
            data = self._stream.read(min(self._discard, _DISCARD_BYTES) or _READ_BYTES)
            if data is None:
                return _POLL_MS if self._awaited or self._discard else _IDLE_MS
            if not data:
                raise Failure("the broker closed the connection")
            if self._discard:
                self._discard -= len(data)
            else:
                self._unread += data
        # In a move, a flood must not make garbage faster than the loop finds time to collect it.
        return _POLL_MS if self._pace.moving else 1

    def _take_packet(self) -> bool:
        unread = self._unread
        size, start = 0, 1
        while True:
            if start >= len(unread):
                return False
            size |= (unread[start] & 127) << 7 * (start - 1)
            start += 1
            if unread[start - 1] < 128:
                break
            if start > 4:
                raise Failure("the broker sent a malformed packet")
        first, end = unread[0], start + size
        is_message = first & 0xF0 == _PUBLISH and self._awaited != _CONNACK
        if not is_message and not (first and first == self._awaited and size <= 3):
            raise Failure("the broker sent an unexpected packet")
        kept = min(end, start + _LONGEST_PACKET)  # of an oversized message, enough to show that it is one
        if len(unread) < kept:
            return False
        self._unread, self._discard = unread[end:], max(0, end - len(unread))
        if is_message:
            self._take_message(first, unread[start:kept])
        else:
            self._awaited, self._answer = 0, unread[start:end]
        return True

    def _take_message(self, first: int, body: bytes) -> None:
        topic_end = 2 + int.from_bytes(body[:2], "big")
        payload_start = topic_end + (2 if first & 6 else 0)  # above QoS 0 there is a packet id
        if payload_start > len(body) or first & 6 == 6:
            raise Failure("the broker sent a malformed packet")
        self._deliver(body[2:topic_end], body[payload_start:], bool(first & 1))
