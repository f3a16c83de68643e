"""An I2C bus that any number of parts share, and that frees itself when one of them holds it."""

from time import sleep_us

from machine import Pin

from sunward.ports import own

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_buses: "dict[int, Bus]" = {}


def shared(sda: int, scl: int) -> "Bus":
    if sda not in _buses:
        _buses[sda] = Bus(sda, scl)
    return _buses[sda]


class Bus:
    """Every transfer raises OSError if it fails."""

    def __init__(self, sda: int, scl: int) -> None:
        self._pins = sda, scl
        self._sda = Pin(sda, Pin.IN, Pin.PULL_UP)
        self._i2c: I2C | None = None

    def _ready(self) -> "I2C":
        """A part that was cut off in mid-byte holds SDA low until it is clocked out."""
        if self._i2c and self._sda.value():
            return self._i2c
        self._i2c = None
        sda, scl = self._pins
        self._sda = Pin(sda, Pin.IN, Pin.PULL_UP)
        clock = Pin(scl, Pin.OPEN_DRAIN, Pin.PULL_UP, value=1)
        for _ in range(10):
            sleep_us(5)
            if self._sda.value():
                i2c: I2C = own().i2c(sda, scl)
                self._i2c = i2c
                return i2c
            clock.value(0)
            sleep_us(5)
            clock.value(1)
        raise OSError("the bus is stuck")

    # The controller is kept only if a transfer works, so the one after a failure starts afresh.

    def read_into(self, address: int, register: "int | None", buffer: bytearray) -> None:
        i2c, self._i2c = self._ready(), None
        if register is None:
            i2c.readfrom_into(address, buffer)
        else:
            i2c.readfrom_mem_into(address, register, buffer)
        self._i2c = i2c

    def write(self, address: int, register: "int | None", data: "bytes | bytearray") -> None:
        i2c, self._i2c = self._ready(), None
        if register is None:
            i2c.writeto(address, data)
        else:
            i2c.writeto_mem(address, register, data)
        self._i2c = i2c

    def receive(self, address: int, buffer: bytearray) -> None:
        self.read_into(address, None, buffer)

    def send(self, address: int, data: "bytes | bytearray") -> None:
        self.write(address, None, data)

    def scan(self) -> "list[int]":
        return self._ready().scan()
