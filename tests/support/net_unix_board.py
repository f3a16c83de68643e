"""Boots the firmware under the Unix MicroPython, with real sockets and real time.

Run it in a folder that holds config.json. An input pin is high while a file `pinN` is there, and `events`
gets a line for each servo pulse and each new longest wait of the watchdog.
"""

import errno
import os
import socket
import sys
import time

events = open("events", "w")  # noqa: SIM115


def record(kind, value):
    events.write(f"{kind} {time.time_ns() // 1000000} {value}\n")
    events.flush()


class Pin:
    IN, OUT, PULL_UP = 0, 1, 1

    def __init__(self, number, mode=IN, pull=None):
        self.number = number

    def value(self, level=None):
        try:
            return int(bool(os.stat(f"pin{self.number}")))
        except OSError:
            return 0


class PWM:
    def __init__(self, pin, freq, duty_u16):
        self.name = f"pulse{pin.number}"

    def duty_ns(self, width):
        record(self.name, width // 1000)


class WDT:
    def __init__(self, timeout):
        self.fed, self.longest = time.ticks_ms(), 0

    def feed(self):
        now = time.ticks_ms()
        if time.ticks_diff(now, self.fed) > self.longest:
            self.longest = time.ticks_diff(now, self.fed)
            record("unfed", self.longest)
        self.fed = now


class RTC:
    ahead = 1609459200 - int(time.time())  # a Pico wakes up in 2021

    def datetime(self, fields=None):
        if fields:
            RTC.ahead = to_unix(*(fields[:3] + fields[4:7])) - int(time.time())
        year, month, day, hour, minute, second, weekday = time.gmtime(int(time.time()) + RTC.ahead)[:7]
        return year, month, day, weekday, hour, minute, second, 0


class Radio:
    PM_NONE, PM_PERFORMANCE = 0, 1
    joined = False

    def config(self, pm):
        pass

    def active(self, on):
        pass

    def connect(self, ssid, key):
        self.joined = True

    def isconnected(self):
        return self.joined

    def ifconfig(self):
        return "127.0.0.1", "255.0.0.0", "127.0.0.1", None  # a test names its own DNS server


class StateMachine:
    """It counts nothing and never interrupts."""

    def __init__(self, index, program, **options):
        pass

    def __getattr__(self, name):
        return lambda *arguments, **options: 0


class Datagrams:
    """Real ones, but for the page's test of the send memory, for which a Pico W has no route."""

    def __init__(self):
        self._real = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)

    def sendto(self, data, peer):
        if isinstance(peer, tuple):
            raise OSError(errno.EHOSTUNREACH)
        return self._real.sendto(data, peer)

    def __getattr__(self, name):
        return getattr(self._real, name)


class Namespace:
    def __init__(self, **members):
        for name, member in members.items():
            setattr(self, name, member)


def on_loopback(host, port):
    """The page listens on every address."""
    return socket.getaddrinfo("127.0.0.1" if host == "0.0.0.0" else host, port)


sockets = {name: getattr(socket, name) for name in dir(socket) if not name.startswith("_")}
sockets["getaddrinfo"] = on_loopback
sockets["socket"] = lambda family, kind: (
    Datagrams() if kind == socket.SOCK_DGRAM else socket.socket(family, kind)
)
sys.path.insert(0, sys.argv[1])
sys.modules.update(
    socket=Namespace(**sockets),
    machine=Namespace(
        **dict.fromkeys(("I2C", "UART", "lightsleep")),
        Pin=Pin,
        PWM=PWM,
        WDT=WDT,
        RTC=RTC,
        WDT_RESET=3,
        reset_cause=lambda: 1,
    ),
    rp2=Namespace(
        asm_pio=lambda **_: lambda program: program,
        PIO=Namespace(OUT_LOW=2, SHIFT_RIGHT=1),
        StateMachine=StateMachine,
    ),
    sys=Namespace(
        platform="rp2",
        implementation=Namespace(_machine="Raspberry Pi Pico W with RP2040"),
        **{name: getattr(sys, name) for name in ("modules", "stdin", "stdout", "print_exception")},
    ),
    network=Namespace(
        WLAN=lambda _: Radio(),
        hostname=lambda name: None,
        STA_IF=0,
        STAT_WRONG_PASSWORD=-3,
        STAT_NO_AP_FOUND=-2,
    ),
)

from sunward import app  # noqa: E402
from sunward.civil import to_unix  # noqa: E402

app.run()
