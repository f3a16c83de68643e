"""Readies the radio and the listening socket. Slow, so it runs at rest, and it is dropped afterwards."""

import socket
import sys

import network

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Config

_CYW43_WPA2 = 0x400004  # with AES alone. MicroPython names only the mode that allows WPA too


def interface(config: "Config") -> "Any":
    """The station, which the network link joins to the home network; or else an access point."""
    web, on_pico = config["web"], sys.platform == "rp2"
    if config["network"]:
        return network.WLAN(network.STA_IF)
    wlan: Any = network.WLAN(network.AP_IF)
    if not on_pico:
        wlan.active(True)  # an ESP32 takes no settings before. Nothing listens yet
    try:
        wlan.config(ssid=web["name"], key=web["password"], security=_CYW43_WPA2 if on_pico else wlan.SEC_WPA2)
    except Exception:
        wlan.active(False)  # never an open network
        raise
    wlan.active(True)
    return wlan


def listener(port: int) -> "Any":
    sock = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
    try:
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        sock.setblocking(False)
        sock.bind(socket.getaddrinfo("0.0.0.0", port)[0][-1])
        sock.listen(2)
    except Exception:
        sock.close()
        raise
    return sock
