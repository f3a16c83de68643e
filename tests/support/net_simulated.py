"""A simulated board with a radio, in virtual time, and a broker in memory that a test can make misbehave."""

import json
import ssl
from contextlib import contextmanager, suppress

from sunward_sim.lan import attach
from sunward_sim.scenario import RigErrors, Scenario
from sunward_sim.world import World
from tests.support.worlds import MORNING, SERVO, configured

WIFI = "network.ssid=field", "network.password=wifi-secret", "network.ntp=off"
MQTT = "mqtt.host=192.0.2.2", "mqtt.id=roof"
COMMAND, ALERT = "sunward/roof/command", "sunward/alert"


def string(text):
    return len(text.encode()).to_bytes(2) + text.encode()


def message(topic, payload, retained=False):
    body = string(topic) + (payload.encode() if isinstance(payload, str) else payload)
    size, length = len(body), b""
    while size > 127:
        size, length = size >> 7, length + bytes([size & 127 | 128])
    return bytes([0x30 | retained]) + length + bytes([size]) + body


class MemoryBroker:
    """Stands in for the PC's socket. It answers at once, unless `stalled`."""

    def __init__(self, world):
        self._world = world
        self.calls, self.packets, self.published, self.subscribed = [], [], [], []
        self.retained = {}
        self.stalled = self.down = False
        self.connect_code, self.forbidden, self.most_bytes = 0, None, 1 << 20
        self.unread = bytearray()

    def dial(self, address, port):
        self.calls.append((self._world.now, address, port))
        if self.down:
            raise ConnectionRefusedError(111, "ECONNREFUSED")
        self.unread, self._heard, self._open = bytearray(), b"", True
        return self

    def setblocking(self, blocking):
        pass

    def close(self):
        self._open = False

    def recv(self, count):
        if not self.unread and self._open:
            raise BlockingIOError
        data = bytes(self.unread[: min(count, self.most_bytes)])
        del self.unread[: len(data)]
        return data

    def send(self, data):
        self._take(data[: self.most_bytes])
        return min(len(data), self.most_bytes)

    def _take(self, data):
        heard = self._heard = self._heard + data
        start = 3 if heard[1:2] >= b"\x80" else 2
        if len(heard) >= start and len(heard) == start + (heard[1] & 127) + 128 * sum(heard[2:start]):
            self.packets.append(heard)
            self._heard = b""
            if not self.stalled:
                self._answer(heard[0], heard[start:])

    def _answer(self, first, body):
        if first == 0x10:
            self.give(bytes([0x20, 2, 0, self.connect_code]))
        elif first == 0x82:
            topic = body[4:-1].decode()
            self.subscribed.append(topic)
            self.give(b"\x90\x03" + body[:2] + (b"\x80" if topic == self.forbidden else b"\0"))
            if topic in self.retained:
                self.give(message(topic, self.retained[topic], True))
        elif first == 0xC0:
            self.give(b"\xd0\0")
        else:
            end = 2 + int.from_bytes(body[:2])
            self.published.append((body[2:end].decode(), body[end + 2 :].decode(), bool(first & 1)))
            self.give(b"\x40\x02" + body[end : end + 2])

    def give(self, data):
        self.unread += data

    def tell(self, topic, payload, seconds=0.5):
        self.give(message(topic, payload))
        self._world.run(seconds)

    def heard(self, leaf):
        return [json.loads(text) for topic, text, _ in self.published if topic == "sunward/roof/" + leaf]


class TlsBroker(MemoryBroker):
    """The same behind TLS. Each `give` makes one record."""

    def __init__(self, world, certificate):
        super().__init__(world)
        self._context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        certificate.configure_cert(self._context)

    def dial(self, address, port):
        self._in, self._out = ssl.MemoryBIO(), ssl.MemoryBIO()
        self._session = self._context.wrap_bio(self._in, self._out, server_side=True)
        return super().dial(address, port)

    def _take(self, data):
        self._in.write(data)
        with suppress(ssl.SSLError):
            super()._take(self._session.read(4096))
        self.unread += self._out.read()

    def give(self, data):
        self._session.write(data)
        self.unread += self._out.read()


@contextmanager
def networked(*overrides, preset=SERVO, rig=None, broker=MemoryBroker, start=MORNING, exact=False):
    """A world that has not run yet, with `.lan` and `.broker`. Nothing in it reaches a real socket."""
    config = configured(preset, *WIFI, *overrides)
    with World(config, start, Scenario(RigErrors(**rig or {})), exact=exact) as world, attach(world) as lan:
        world.lan, world.broker = lan, broker(world)
        lan.dial = world.broker.dial
        yield world
        assert not world.board.crashes


@contextmanager
def connected(*overrides, **options):
    with networked(*MQTT, *overrides, **options) as world:
        until(world, "mqtt", "connected")
        world.run(2)
        yield world


def report(world, part):
    return world.ask("network").get(part, "")


def until(world, part, words, seconds=120):
    give_up = world.now + seconds
    while words not in report(world, part):
        assert world.now < give_up, world.ask("network")
        world.run(1)
