"""A bounded event log in flash: lines go to log.0, which becomes log.1 when it is full."""

import os

from sunward.civil import iso

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

_HEADER = b"sunward log 1\n"
_FILE_BYTES = 3500  # with one more batch, about one flash block
_MOST_WAITING = 12
_WINDOW_BYTES = 200  # more than a line


class EventLog:
    def __init__(self) -> None:
        self.now: Callable[[], int | None] = lambda: None
        self.waiting: list[str] = []  # flash is written only at rest

    def add(self, kind: str, detail: str) -> None:
        t = self.now()
        line = "%s %s %s" % (iso(t) if t else "-", kind, detail)
        self.waiting.append(line.replace("\n", " ")[:160])
        del self.waiting[:-_MOST_WAITING]

    def flush(self) -> None:
        text = ("\n".join(self.waiting) + "\n").encode()
        self.waiting = []
        try:
            size = os.stat("log.0")[6]
        except OSError:
            size = 0
        try:
            if size > _FILE_BYTES:
                os.rename("log.0", "log.1")
                size = 0
            with open("log.0", "ab") as file:
                file.write(text if size else _HEADER + text)
        except OSError:
            pass  # a full disk must not stop the tracker

    def last(self, count: int) -> "Generator[None, None, list[str]]":
        """The newest `count` lines, oldest first, found in short steps."""
        lines = self.waiting[-count:]
        for name in ("log.0", "log.1"):
            if len(lines) >= count:
                break
            yield
            try:
                with open(name, "rb") as file:
                    # From the end, a line's worth at a time: a small heap has no room for the whole file.
                    end, torn = file.seek(0, 2), True  # what follows the last line end is a torn line
                    while len(lines) < count and end > len(_HEADER):
                        yield
                        first = file.seek(max(0, end - _WINDOW_BYTES))
                        text = file.read(end - first)
                        start = text.rfind(b"\n") + 1
                        if not torn:
                            lines.insert(0, text[start:].decode())
                        end, torn = first + start - 1, not start
            except (OSError, UnicodeError):
                pass
        return lines
