"""Feeds the request parser in pieces, and checks at each step that it reads and holds little."""

from itertools import cycle

from sunward.web.request import STARVED, Reader, Refusal

# To splice into a good request.
AWKWARD = [b"\r", b"\n", b"\r\n", b":", b" ", b"\0", b"\xff", b"-", b"9" * 30, b"a" * 300, b"Host: b\r\n"]


class Wire:
    """Gives `data` in pieces of these sizes, where 0 is a moment of silence, and then hangs up."""

    def __init__(self, data, sizes=(128,)):
        self.data, self.sizes, self.given = data, cycle([*sizes, 128]), 0
        self.reader = Reader(self.read)

    def read(self, count):
        size = min(count, next(self.sizes))
        piece = self.data[self.given : self.given + size]
        self.given += len(piece)
        return piece if size else None

    def request(self):
        steps = self.reader.request()
        try:
            while True:
                before = self.given
                assert next(steps) in (0, STARVED)
                assert self.given - before <= 128
                assert _held_bytes(steps) + len(self.reader._unread) < 3000
        except StopIteration as done:
            return done.value

    def outcome(self):
        try:
            return self.request()
        except Refusal as refusal:
            return refusal.args[0]
        except EOFError:
            return "gone"


def _held_bytes(steps):
    total = 0
    while steps:
        for value in steps.gi_frame.f_locals.values():
            parts = value.values() if isinstance(value, dict) else [value]
            total += sum(len(part) for part in parts if isinstance(part, bytes))
        steps = steps.gi_yieldfrom
    return total
