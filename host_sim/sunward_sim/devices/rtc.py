"""Real-time clocks, and the DS3231 and DS1307 register by register, from their datasheets."""

from calendar import timegm
from time import gmtime

from sunward_sim.rig.wires import I2cDevice
from sunward_sim.timeline import SECOND, Timeline

YEAR_2000 = 946684800
_BCD = bytes(number // 10 << 4 | number % 10 for number in range(100))


class Crystal:
    """A count of seconds that runs `ppm` fast."""

    def __init__(self, timeline: Timeline, ppm: float = 0.0, offset: float = 0.0) -> None:
        self._timeline, self._rate = timeline, (1 + ppm * 1e-6) / SECOND
        self.running = True
        self.set(timeline.unix() + offset)

    def set(self, t: float) -> None:
        self._value, self._set_at = t, self._timeline.now

    def seconds(self) -> float:
        return self._value + (self._timeline.now - self._set_at) * self._rate * self.running

    def stop(self) -> None:
        self.set(self.seconds())
        self.running = False

    def restore(self, t: float) -> None:
        """Somebody mends it and sets it."""
        self.running = True
        self.set(t)

    def lose_time(self) -> None:
        self.set(YEAR_2000)


class I2cClock(Crystal, I2cDevice):
    address = 0x68
    SIZE = 0
    MEMORY = range(0)  # the registers that hold anything at all after a flat battery

    def __init__(self, timeline: Timeline, ppm: float = 0.0, offset: float = 0.0) -> None:
        super().__init__(timeline, ppm, offset)
        self.registers = bytearray(self.SIZE)  # the first seven are refreshed on each transfer
        self.twelve_hour = self.century = False
        self.glitches: list[int] = []  # seconds by which each of the next readings is wrong
        self._pointer = 0

    def _refresh(self, error: int = 0) -> None:
        year, month, day, hour, minute, second, weekday, *_ = gmtime(self.seconds() + error)
        hours = 0x40 | (hour >= 12) << 5 | _BCD[hour % 12 or 12] if self.twelve_hour else _BCD[hour]
        months = _BCD[month] | self.century << 7
        self.registers[:7] = (
            _BCD[second],
            _BCD[minute],
            hours,
            weekday + 1,
            _BCD[day],
            months,
            _BCD[year % 100],
        )

    def read(self, count: int) -> bytes:
        if self._pointer == 0:  # the time is latched, so that it cannot roll over during a transfer
            self._refresh(self.glitches.pop(0) if self.glitches else 0)
        first, self._pointer = self._pointer, (self._pointer + count) % self.SIZE
        return bytes((self.registers * (2 + count // self.SIZE))[first : first + count])

    def write(self, data: bytes) -> None:
        """A register's number, and then the values for it and those that follow."""
        first = self._pointer = data[0] % self.SIZE
        if len(data) == 1:
            return
        if first < 7:
            self._refresh()
        for value in data[1:]:
            self._store(self._pointer, value)
            self._pointer = (self._pointer + 1) % self.SIZE
        if first < 7:
            self._take_time()

    def lose_time(self) -> None:
        super().lose_time()
        for register in self.MEMORY:
            self.registers[register] = (self.registers[register] * 5 + 37 * register) & 0xFF

    def _store(self, register: int, value: int) -> None:
        self.registers[register] = value

    def _take_time(self) -> None:
        r = self.registers
        self.twelve_hour, self.century = bool(r[2] & 0x40), bool(r[5] & 0x80)
        masked = (
            r[6],
            r[5] & 0x1F,
            r[4] & 0x3F,
            r[2] & (0x1F if self.twelve_hour else 0x3F),
            r[1],
            r[0] & 0x7F,
        )
        year, month, day, hour, minute, second = (10 * (bcd >> 4) + (bcd & 15) for bcd in masked)
        if self.twelve_hour:
            hour = hour % 12 + (12 if r[2] & 0x20 else 0)
        self.set(timegm((2000 + year, month, day, hour, minute, second)))


class DS3231(I2cClock):
    SIZE, MEMORY = 0x13, range(0x07, 0x0E)
    _STATUS, _STOPPED = 0x0F, 0x80

    def _store(self, register: int, value: int) -> None:
        if register == self._STATUS:  # its flags can be cleared but not set
            value = value & 0x08 | value & self.registers[register] & 0x83
        self.registers[register] = value

    def lose_time(self) -> None:
        """As at first power-up: it counts on from 2000, with the oscillator-stop flag set."""
        super().lose_time()
        self.registers[self._STATUS] |= self._STOPPED

    def restore(self, t: float) -> None:
        super().restore(t)
        self.registers[self._STATUS] &= ~self._STOPPED


class DS1307(I2cClock):
    SIZE, MEMORY = 0x40, range(0x08, 0x40)
    _HALTED = 0x80

    def _refresh(self, error: int = 0) -> None:
        super()._refresh(error)
        self.registers[0] |= 0 if self.running else self._HALTED

    def _take_time(self) -> None:
        super()._take_time()
        self.running = not self.registers[0] & self._HALTED

    def lose_time(self) -> None:
        """As at first power-up: halted at 2000."""
        super().lose_time()
        self.running = False
