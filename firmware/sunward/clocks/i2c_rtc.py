"""What the DS3231 and the DS1307 share: an address, seven BCD registers, and a bus that can stick."""

from time import sleep_us

from machine import Pin

from sunward.civil import from_unix, to_unix

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from machine import I2C

    from sunward.hints import Config

_ADDRESS = 0x68


class I2cRtc:
    def __init__(self, config: "Config", port: "Any") -> None:
        self._port, self._sda, self._scl = port, config["sda"], config["scl"]
        self._bus: I2C | None = None
        self.registers = bytearray(16)

    def _open(self) -> "I2C":
        """Free the bus first: a chip that was cut off in mid-byte holds SDA low until it is clocked out."""
        sda = Pin(self._sda, Pin.IN, Pin.PULL_UP)
        scl = Pin(self._scl, Pin.OPEN_DRAIN, Pin.PULL_UP, value=1)
        for _ in range(10):
            sleep_us(5)
            if sda.value():
                bus: I2C = self._port.i2c(self._sda, self._scl)
                return bus
            scl.value(0)
            sleep_us(5)
            scl.value(1)
        raise OSError("the bus is stuck")

    def fetch(self) -> bytearray:
        return self.get(0, self.registers)

    def get(self, register: int, into: bytearray) -> bytearray:
        # The bus is kept only if the transfer works, so the next one after a failure frees it.
        bus, self._bus = self._bus or self._open(), None
        bus.readfrom_mem_into(_ADDRESS, register, into)
        self._bus = bus
        return into

    def put(self, register: int, data: bytes) -> None:
        bus, self._bus = self._bus or self._open(), None
        bus.writeto_mem(_ADDRESS, register, data)
        self._bus = bus

    def decode(self) -> int:
        r = self.registers
        try:
            # Other software may have left the 12-hour bit or the century bit set.
            hour = _number(r[2] & 0x1F) % 12 + (12 if r[2] & 0x20 else 0) if r[2] & 0x40 else _number(r[2])
            return to_unix(
                2000 + _number(r[6]), _number(r[5] & 0x1F), _number(r[4]), hour, _number(r[1]), _number(r[0])
            )
        except ValueError:
            raise OSError("garbled")  # noise on the bus, as the chip cannot count to such a date

    def write(self, t: int) -> None:
        year, month, day, hour, minute, second = from_unix(t)
        fields = (second, minute, hour, (t // 86400 + 3) % 7 + 1, day, month, year - 2000)
        self.put(0, bytes(value // 10 << 4 | value % 10 for value in fields))


def _number(bcd: int) -> int:
    return bcd - 6 * (bcd >> 4) if bcd & 15 < 10 else 255
