"""MicroPython's `tls`, on the PC's `ssl`. Like mbedTLS on the chips it speaks TLS 1.2, a record at a time."""

import errno
import ssl
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeVar

from sunward_sim.fakes.chip import module

Result = TypeVar("Result")
_HEADER = 5


class Context:
    def __init__(self, protocol: int) -> None:
        self._context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        self._context.maximum_version = ssl.TLSVersion.TLSv1_2

    def load_verify_locations(self, certificate: bytes) -> None:
        """DER only: the Pico W's build reads no PEM."""
        try:
            self._context.load_verify_locations(cadata=certificate)
        except ssl.SSLError:
            raise ValueError("invalid cert") from None

    def wrap_socket(self, stream: Any, server_hostname: str, do_handshake_on_connect: bool) -> "Socket":
        if do_handshake_on_connect:
            raise NotImplementedError("a handshake that blocks")
        return Socket(self._context, stream, server_hostname)


class Socket:
    def __init__(self, context: ssl.SSLContext, stream: Any, host: str) -> None:
        self._stream = stream
        self._incoming, self._outgoing = ssl.MemoryBIO(), ssl.MemoryBIO()
        self._session = context.wrap_bio(self._incoming, self._outgoing, server_hostname=host)
        self._record = self._unsent = b""

    def read(self, count: int) -> bytes | None:
        return self._try(lambda: self._session.read(count))

    def write(self, data: bytes) -> int | None:
        return self._try(lambda: self._session.write(data))

    def close(self) -> None:
        self._incoming.write_eof()

    def _try(self, operation: Callable[[], Result]) -> Result | None:
        while True:
            try:
                return operation()
            except ssl.SSLWantReadError:
                pass
            except ssl.SSLCertVerificationError as error:
                raise ValueError(error.verify_message) from None
            finally:
                self._flush()
            if not self._fetch_record():
                return None

    def _flush(self) -> None:
        self._unsent += self._outgoing.read()
        if self._unsent:
            self._unsent = self._unsent[self._stream.write(self._unsent) or 0 :]

    def _fetch_record(self) -> bool:
        while True:
            have = len(self._record)
            size = _HEADER + (int.from_bytes(self._record[3:_HEADER]) if have >= _HEADER else 0)
            if have == size:
                self._incoming.write(self._record)
                self._record = b""
                return True
            buffer = bytearray(size - have)
            count = self._stream.readinto(buffer)
            if count is None:
                return False
            if not count:
                raise OSError(errno.ECONNRESET, "ECONNRESET")
            self._record += buffer[:count]


def build() -> ModuleType:
    return module("tls", SSLContext=Context, PROTOCOL_TLS_CLIENT=0, CERT_REQUIRED=2)
