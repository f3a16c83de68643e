"""The DS3231: a temperature-compensated clock on I2C."""

from sunward.clocks.i2c_rtc import I2cRtc

_CONTROL = 0x0E
_STATUS = 0x0F
_STOP = 0x80  # in control: stop on battery. In status: the oscillator has stopped since the last setting.


class Clock(I2cRtc):
    PPM = 2.0
    MEMORY = 0x07  # its two alarms

    def read(self) -> int:
        status = self.fetch()[_STATUS]
        if status & 0x70:
            raise OSError("garbled")  # these bits always read as 0
        if status & _STOP:
            raise ValueError("the clock is unset or its battery is flat")
        return self.decode()

    def write(self, t: int) -> None:
        super().write(t)
        control, status = self.get(_CONTROL, bytearray(2))
        self.put(_CONTROL, bytes((control & ~_STOP, status & ~_STOP)))
