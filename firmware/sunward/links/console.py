"""A line console on the USB serial port. Reading, running, formatting and writing each take a pass."""

import json
import select
import sys
from time import ticks_diff, ticks_ms

from sunward.civil import iso

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.commands import Interpreter
    from sunward.hints import Reply
    from sunward.idle import Idle

_LONGEST_LINE = 120
_READ_BYTES = 12
_WRITE_BYTES = 32  # with the pause, no more than a 115200 baud UART sends, so a write never waits
_WRITE_PAUSE_MS = 3
_GIVE_UP_MS = 2000
_NOTHING_TO_DO = 0x3FFFFFFF


class Console:
    def __init__(self, commands: "Interpreter", idle: "Idle") -> None:
        self._commands, self._idle = commands, idle
        self._readable, self._writable = select.poll(), select.poll()
        self._readable.register(sys.stdin, select.POLLIN)
        self._writable.register(sys.stdout, select.POLLOUT)
        self._byte = bytearray(1)
        self._typed = bytearray()
        self._spoilt = False
        self._line: str | None = None
        self._reply: Reply | None = None
        self._as_json = self._busy = False
        self._out = b""
        self._sent, self._wrote = 0, ticks_ms()

    def pending(self) -> bool:
        if not self._busy:
            for _ in self._readable.ipoll(0):
                self._busy = True
                return True
        return False

    def service(self) -> int:
        if not self._busy:
            return _NOTHING_TO_DO
        if self._out:
            return self._write()
        if self._reply:
            text = json.dumps(self._reply) if self._as_json else _for_people(self._reply)
            self._reply = None
            self._queue(text.encode() + b"\r\n")
        elif self._line:
            line, self._line = self._line, None
            self._reply = self._commands.run(line)
        else:
            self._read()
        return 0

    def _queue(self, data: bytes) -> None:
        self._out, self._sent, self._wrote = data, 0, ticks_ms()

    def _write(self) -> int:
        waited = ticks_diff(ticks_ms(), self._wrote)
        if self._sent and waited < _WRITE_PAUSE_MS:
            return _WRITE_PAUSE_MS - waited
        for _ in self._writable.ipoll(0):
            sys.stdout.buffer.write(self._out[self._sent : self._sent + _WRITE_BYTES])
            self._sent += _WRITE_BYTES
            self._wrote, waited = ticks_ms(), 0
        # A PC that has stopped reading loses its reply; it does not hold the tracker up.
        if self._sent >= len(self._out) or waited > _GIVE_UP_MS:
            self._out = b""
            return 0
        return _WRITE_PAUSE_MS

    def _read(self) -> None:
        self._idle.stay_awake()
        echo = b""
        for _ in range(_READ_BYTES):
            self._busy = False
            if not self.pending() or not sys.stdin.buffer.readinto(self._byte):  # type: ignore[union-attr]
                self._busy = bool(echo)
                break
            byte = self._byte[0]
            if byte in (10, 13):
                if self._typed or self._spoilt:
                    echo += b"\r\n"
                    self._end_line()
                    break
            elif byte == 21:  # Ctrl-U
                self._typed, self._spoilt = bytearray(), False
            elif byte in (8, 127):
                if self._typed:
                    self._typed, echo = self._typed[:-1], echo + b"\b \b"
            elif 32 <= byte < 127 and len(self._typed) < _LONGEST_LINE:
                self._typed.append(byte)
                echo += self._byte
            elif not self._spoilt:
                self._spoilt = True
                if len(self._typed) == _LONGEST_LINE:  # say so now: the line may never end
                    echo += b"\r\nerror: line too long\r\n"
        self._queue(echo)

    def _end_line(self) -> None:
        line = bytes(self._typed).decode().strip()
        self._as_json = line[:5].lower() == "json "
        if self._spoilt:
            self._reply = {"ok": False, "error": "a line is at most 120 plain characters"}
        else:
            self._line = line[5:] if self._as_json else line
        self._typed, self._spoilt = bytearray(), False


def _for_people(reply: "Reply") -> str:
    if not reply.pop("ok"):
        return "error: " + str(reply["error"])
    lines = reply.pop("lines", [])
    for key in sorted(reply):
        value = reply[key]
        if isinstance(value, (list, tuple)):
            value = " ".join("unknown" if item is None else str(item) for item in value)
        elif key in ("time", "rtc") and value:
            value = iso(value)
        if value is not None:
            lines.append("%s: %s" % (key, value))
    return "\r\n".join(lines) or "ok"
