"""Serves an emulated Pico's USB console on a loopback port, for mpremote and the `sunward` command."""

import select
import socket
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

from tests.support.emulator import Pico

_SLICE = 0.01


@contextmanager
def served(pico: Pico, hang_up_on_reset: bool = True) -> Iterator[str]:
    """Run `pico` in a thread and yield its `socket://` address. Leave `pico` alone inside the block.

    Emulated time never outruns the PC's, so a watchdog gives a program as long as it would on a desk.
    A reset closes the connection, as it makes a real board's port vanish.
    """
    done = threading.Event()
    with socket.create_server(("127.0.0.1", 0)) as server, ThreadPoolExecutor(1) as thread:
        running = thread.submit(_Bridge(pico, server, hang_up_on_reset).run, done)
        try:
            yield f"socket://127.0.0.1:{server.getsockname()[1]}"
        finally:
            done.set()
            running.result()


class _Bridge:
    def __init__(self, pico: Pico, server: socket.socket, hang_up_on_reset: bool) -> None:
        self._pico, self._server, self._hang_up_on_reset = pico, server, hang_up_on_reset
        self._client: socket.socket | None = None

    def run(self, done: threading.Event) -> None:
        pico = self._pico
        try:
            while not done.is_set():
                began, emulated, resets = time.monotonic(), pico.now, len(pico.resets)
                pico.run_briefly(_SLICE)
                self._send(pico.read())
                if self._hang_up_on_reset and len(pico.resets) > resets:
                    self._hang_up()
                ahead = max(0.0, pico.now - emulated - (time.monotonic() - began))
                if pico.usb.connected:
                    self._receive(ahead)
        finally:
            self._hang_up()

    def _send(self, data: bytes) -> None:
        if self._client and data:
            with suppress(ConnectionError):  # the next read finds that it has gone
                self._client.sendall(data)

    def _receive(self, wait: float) -> None:
        if not select.select([self._client or self._server], [], [], wait)[0]:
            return
        if not self._client:
            self._client = self._server.accept()[0]
            self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return
        data = b""
        with suppress(ConnectionError):
            data = self._client.recv(4096)
        if data:
            self._pico.usb.write(data)
        else:
            self._hang_up()

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
            self._client = None
