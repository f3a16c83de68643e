"""Reading a user's text file, however it was saved."""

import codecs
import io
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TextIO

from sunward_sim.errors import UserError

MEGABYTE = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's, which it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (
    (b"PK\x03\x04", "is a zip archive or a workbook: unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "is an Excel or Word file: save it as CSV or plain text"),
    (b"\x1f\x8b", "is compressed with gzip: unpack it"),
    (b"{\\rtf", "is rich text: save it as plain text"),
)


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Falling back byte by byte lets a large file be read once, without knowing its encoding first.
codecs.register_error("sunward-cp1252", _as_windows_text)


def _encoding(path: Path, head: bytes) -> tuple[str, str]:
    """The codec and the error handler for a file that starts with `head`."""
    for signature, problem in _NOT_TEXT:
        if head.startswith(signature):
            raise UserError(f"{path}: {problem}")
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name, "replace"
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 8 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be", "replace"
    if b"\0" in head.rstrip(b"\0"):
        raise UserError(f"{path}: is not a text file: check the name, or save it as plain text")
    return "utf-8-sig", "sunward-cp1252"


@contextmanager
def open_binary(path: str | Path, limit: int, advice: str = "check the name") -> Iterator[IO[bytes]]:
    """A file of more than `limit` bytes is refused unread, with `advice`. Even a pipe's stream can seek."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            facts = os.fstat(file.fileno())
            piped = None if stat.S_ISREG(facts.st_mode) else file.read(limit + 1)
            if (facts.st_size if piped is None else len(piped)) > limit:
                raise UserError(f"{path}: is over the limit of {limit / MEGABYTE:g} MB: {advice}")
            yield file if piped is None else io.BytesIO(piped)
    except FileNotFoundError:
        raise UserError(f"{path}: there is no such file: check the name") from None
    except IsADirectoryError:
        raise UserError(f"{path}: is a folder: name a file") from None
    except OSError as error:
        raise UserError(f"{path}: cannot be read: {error.strerror}") from None


def as_text(raw: IO[bytes], path: str | Path) -> TextIO:
    """UTF-8, UTF-16, UTF-32, Latin-1 or Windows-1252 text, with every line ending read as "\\n"."""
    encoding, errors = _encoding(Path(path), raw.read(4096))
    raw.seek(0)
    return io.TextIOWrapper(raw, encoding, errors)


def is_in_code_page(path: Path) -> bool:
    """Whether some of a small file's letters are read as Windows-1252, which is a guess."""
    data = path.read_bytes() if path.is_file() else b""
    return _encoding(path, data[:4096])[0] == "utf-8-sig" and data.decode(errors="ignore").encode() != data


def read_text(path: str | Path, limit: int = 4 * MEGABYTE) -> str:
    """The whole of a small file. See `open_binary` and `as_text`."""
    with open_binary(path, limit) as raw, as_text(raw, path) as stream:
        # Some editors add a second byte-order mark, and DOS ends a file with Ctrl-Z.
        return stream.read().lstrip("\ufeff").rstrip("\x1a\0")


def strict_json(text: str) -> str:
    """JSON without comments above it, a code fence round it or commas after last items. No line moves."""
    text = re.sub(r"\A(?:\s*+(?://|```).*\n)*", lambda lead: "\n" * lead[0].count("\n"), text)
    return re.sub(r",(?=\s*+[]}])", "", text.rstrip("` \n"))
