"""Goes after net_chip.py in an emulated Pico's boot.py: a listening socket, and callers that follow a script.

Once pin 23 is high, a phone loads the page, logs in, reads and holds a jog button, while strangers send
too much or nothing. It prints `called:` and each reply's status when the phone has done.
"""
# ruff: noqa: F821

import io

from machine import Pin

GO = Pin(23, Pin.IN)

HEAD = (
    b" HTTP/1.1\r\nHost: 192.0.2.10\r\nConnection: keep-alive\r\n"
    b"User-Agent: Mozilla/5.0 (Linux; Android 10; K) "
    b"AppleWebKit/537.36 (KHTML, like Gecko) Chrome/130.0.0.0 Mobile Safari/537.36\r\nAccept: */*\r\n"
    b"Content-Type: text/plain;charset=UTF-8\r\nOrigin: http://192.0.2.10\r\nReferer: http://192.0.2.10/\r\n"
    b"Accept-Encoding: gzip, deflate\r\nAccept-Language: en-GB,en;q=0.9\r\n"
)
ASKED = (b"status", b"log 40", b"calibration export") + (b"drive primary +", b"status") * 3 + (b"stop",)
STRANGERS = (b"Cookie: aaaaaaaa", b"A: b\r\n", b"")  # each is sent without end


def posted(path, body, token=b""):
    size = str(len(body)).encode()
    own = b"Authorization: Bearer " + token + b"\r\nContent-Length: " + size
    return b"POST " + path + HEAD + own + b"\r\n\r\n" + body


class Caller(io.IOBase):
    token = b""

    def __init__(self, first, again=b"", then=None):
        self.unread, self.again, self.then = first, again, then

    def setblocking(self, blocking):
        pass

    def ioctl(self, request, flags):
        return flags & bool(self.unread)

    def read(self, count):
        data, self.unread = self.unread[:count], self.unread[count:] or self.again * 8
        return data or None

    def write(self, data):
        if self.then is not None and data.startswith(b"HTTP"):
            Listener.statuses.append(int(data[9:12]))
            if b'"token"' in data:
                at = data.index(b'"token"') + 10
                Caller.token = data[at : at + 32]
            if self.then:
                self.unread = posted(b"/command", self.then.pop(0), Caller.token)
            elif len(Listener.statuses) > len(ASKED):
                Listener.calling = False
                print("called:", *Listener.statuses)
        return len(data)

    def close(self):
        Listener.phone_idle |= self.then is not None


class Listener(io.IOBase):
    calling = phone_idle = True
    made = False
    statuses, strangers = [], 0

    def setblocking(self, *ignored):
        pass

    setsockopt = bind = listen = setblocking

    def ioctl(self, request, flags):
        return flags & (
            GO.value() and Listener.calling and (Listener.phone_idle or len(Listener.statuses) > 6)
        )

    def accept(self):
        if not Listener.phone_idle:
            Listener.strangers += 1
            return Caller(b"GET / HTTP/1.1\r\n", STRANGERS[Listener.strangers % 3]), None
        Listener.phone_idle = False
        if not Listener.statuses:
            return Caller(b"GET /" + HEAD + b"\r\n", then=[]), None
        if not Caller.token:
            return Caller(posted(b"/login", b"not-a-real-one"), then=[]), None
        return Caller(posted(b"/command", ASKED[0], Caller.token), then=list(ASKED[1:])), None


def new_socket(module, family, kind):
    """The page's link starts first, so the first stream is its listener."""
    if kind == Sockets.SOCK_STREAM and not Listener.made:
        Listener.made = True
        return Listener()
    return Socket(family, kind)


def no_route(sock, data, peer):
    raise OSError(113)


Socket.sendto = no_route
Sockets.socket, Sockets.SOL_SOCKET, Sockets.SO_REUSEADDR = new_socket, 1, 4
Radio.AP_IF, Radio.PM_NONE, Radio.PM_PERFORMANCE = 1, 0, 1
Radio.hostname = Radio.config = lambda *words, **options: None
