"""Calls that come in to the board: the caller's end, and the sockets that the firmware answers on."""

import errno
from collections import deque
from collections.abc import Callable

from sunward_sim.fakes.chip import Chip
from sunward_sim.fakes.usb import POLLHUP, POLLIN

WINDOW = 6400  # bytes that one connection holds in each direction, as on a Pico W
_POOL, _SEGMENT, _OVERHEAD = 8000, 800, 80  # the memory that a Pico W's sockets share, and how it is spent
_BLOCKED_SLICES, _SLICE_MICROS = 200, 50_000
_LINGER_MICROS = 10_000_000


class Call:
    """The caller's end. What it has not taken counts as not yet acknowledged."""

    def __init__(self, chip: Chip) -> None:
        self._chip = chip
        self.to_board, self.to_caller = bytearray(), bytearray()
        self.finished = False  # the caller will send no more
        self.broken = False  # the caller has reset it
        self.closed_at: int | None = None  # when the board closed it

    def send(self, data: bytes) -> None:
        self.to_board += data
        self._chip.rig.wires.stir()

    def take(self) -> bytes:
        data = bytes(self.to_caller)
        self.to_caller.clear()
        return data

    def finish(self) -> None:
        self.finished = True
        self._chip.rig.wires.stir()

    def break_off(self) -> None:
        self.broken = True
        self.to_caller.clear()
        self.finish()


class Switchboard:
    def __init__(self, chip: Chip, reachable: Callable[[], bool]) -> None:
        self.chip, self.reachable = chip, reachable
        self.listeners: dict[int, Listener] = {}
        self._calls: list[Call] = []
        self._boot = chip.booted_at

    def call(self, port: int) -> Call | None:
        """None while nothing answers there, or its queue is full."""
        self.forget_the_dead()
        listener = self.listeners.get(port)
        if not listener or not self.reachable() or len(listener.waiting) >= listener.backlog:
            return None
        call = Call(self.chip)
        self._calls.append(call)
        listener.waiting.append(call)
        self.chip.rig.wires.stir()
        return call

    def forget_the_dead(self) -> None:
        """A restart ends every call, and a closed one is kept only for so long."""
        now = self.chip.timeline.now
        if self._boot != self.chip.booted_at or self.chip.halt:
            self._boot = self.chip.booted_at
            self.listeners.clear()
            for call in self._calls:
                call.closed_at = now - _LINGER_MICROS
        for call in self._calls:
            if call.closed_at is not None and now - call.closed_at >= _LINGER_MICROS:
                call.to_caller.clear()
        self._calls = [call for call in self._calls if call.closed_at is None or call.to_caller]

    def has_room(self, count: int) -> bool:
        if self.chip.port.platform != "rp2":
            return True
        self.forget_the_dead()
        segments = sum(-(-len(call.to_caller) // _SEGMENT) for call in self._calls)
        return segments * (_SEGMENT + _OVERHEAD) + count + _OVERHEAD <= _POOL


class Listener:
    def __init__(self, switchboard: Switchboard, port: int, backlog: int) -> None:
        switchboard.forget_the_dead()
        if port in switchboard.listeners:
            raise OSError(errno.EADDRINUSE, "EADDRINUSE")
        self._switchboard, self._port, self.backlog = switchboard, port, backlog
        self.waiting: deque[Call] = deque()
        switchboard.listeners[port] = self

    def ready(self) -> int:
        return POLLIN if self.waiting else 0

    def accept(self) -> tuple["Answered", tuple[str, int]]:
        if not self.waiting:
            raise OSError(errno.EAGAIN, "EAGAIN")
        return Answered(self._switchboard, self.waiting.popleft()), ("192.0.2.20", 49152)

    def close(self) -> None:
        self._switchboard.listeners.pop(self._port, None)


class Answered:
    """The board's end. It starts out blocking, as on an ESP32."""

    def __init__(self, switchboard: Switchboard, call: Call) -> None:
        self._switchboard, self._call, self._blocking = switchboard, call, True

    def setblocking(self, blocking: bool) -> None:
        self._blocking = blocking

    def ready(self) -> int:
        call = self._call
        if not self._switchboard.reachable():
            return 0
        return POLLHUP if call.broken else POLLIN if call.to_board or call.finished else 0

    def read(self, count: int) -> bytes | None:
        call = self._open()
        if not self.ready():
            return None
        data = bytes(call.to_board[:count])
        del call.to_board[:count]
        return data

    def write(self, data: bytes) -> int | None:
        """As lwIP's on a Pico W, it blocks when the shared memory is spent."""
        call = self._open()
        data = data[: WINDOW - len(call.to_caller)]
        if not data:
            return None
        for _ in range(_BLOCKED_SLICES):
            if self._switchboard.has_room(len(data)):
                call.to_caller += data
                return len(data)
            self._switchboard.chip.sleep(_SLICE_MICROS)
        raise OSError(errno.ENOMEM, "ENOMEM")

    def close(self) -> None:
        if self._call.closed_at is None:
            self._call.closed_at = self._switchboard.chip.timeline.now

    def _open(self) -> Call:
        if self._blocking:
            raise NotImplementedError("a blocking socket")
        if self._call.closed_at is not None:
            raise OSError(errno.EBADF, "EBADF")
        if self._call.broken:
            raise OSError(errno.ECONNRESET, "ECONNRESET")
        return self._call
