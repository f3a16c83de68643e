"""The flash file system, at its worst.

littlefs changes a file only when it is closed. Here opening empties it and a write lands in two halves,
as on FAT, so firmware that survives a power cut here does not depend on the board's format.
"""

from collections.abc import Callable
from errno import EINVAL, ENOENT, ENOSPC
from os import urandom
from types import ModuleType
from typing import Any, Self

from sunward_sim.fakes.chip import Chip, module

_ERASE, _PROGRAM = 45_000, 1_000  # microseconds


class Flash:
    def __init__(self, chip: Chip) -> None:
        self._chip = chip
        self.files: dict[str, bytes] = {}
        self.writes = 0  # files opened for writing
        self.full = False
        self.erase_micros = _ERASE  # typical. A worn sector takes up to 400 ms
        self.on_operation: Callable[[], None] = lambda: None  # called as each one begins

    def operate(self, micros: int) -> None:
        self.on_operation()
        self._chip.masked = True  # the handlers are in the flash too
        try:
            self._chip.sleep(micros)
        finally:
            self._chip.unmask()

    def _existing(self, path: str) -> str:
        name = path.lstrip("/")
        if name not in self.files:
            raise OSError(ENOENT)
        return name

    def open(self, path: str, mode: str = "r") -> "File":
        if mode[0] == "r":
            return File(self, self._existing(path), mode)
        if self.full:
            raise OSError(ENOSPC)
        name = path.lstrip("/")
        self.operate(self.erase_micros)
        self.writes += 1
        self.files[name] = self.files.get(name, b"") if mode[0] == "a" else b""
        return File(self, name, mode)

    def stat(self, path: str) -> tuple[int, ...]:
        return (0x8000, 0, 0, 0, 0, 0, len(self.files[self._existing(path)]), 0, 0, 0)

    def remove(self, path: str) -> None:
        name = self._existing(path)
        self.operate(_PROGRAM)
        del self.files[name]

    def rename(self, old: str, new: str) -> None:
        name = self._existing(old)
        self.operate(_PROGRAM)
        self.files[new.lstrip("/")] = self.files.pop(name)

    def os_module(self) -> ModuleType:
        calls = {"stat": self.stat, "remove": self.remove, "rename": self.rename, "urandom": urandom}
        return module("os", listdir=lambda path="": sorted(self.files), **calls)


class File:
    def __init__(self, flash: Flash, name: str, mode: str) -> None:
        self._flash, self._name, self._mode = flash, name, mode
        self._place = 0

    def read(self, count: int = -1) -> bytes | str:
        data = self._flash.files[self._name][self._place :]
        data = data if count < 0 else data[:count]
        self._place += len(data)
        return data if "b" in self._mode else data.decode()

    def seek(self, offset: int, whence: int = 0) -> int:
        place = offset + (0, self._place, len(self._flash.files[self._name]))[whence]
        if place < 0:
            raise OSError(EINVAL)
        self._place = place
        return place

    def write(self, data: bytes | str) -> int:
        raw = data.encode() if isinstance(data, str) else bytes(data)
        for half in (raw[: len(raw) // 2], raw[len(raw) // 2 :]):
            self._flash.operate(_PROGRAM)
            self._flash.files[self._name] += half
        return len(raw)

    def close(self) -> None:
        if self._mode[0] != "r":
            self._flash.operate(_PROGRAM)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: Any) -> None:
        self.close()
