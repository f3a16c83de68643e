"""The DS1307: a plain crystal clock on I2C."""

from sunward.clocks.i2c_rtc import I2cRtc

_HALTED = 0x80  # in the seconds register; writing the time clears it


class Clock(I2cRtc):
    PPM = 50.0
    MEMORY = 0x08

    def read(self) -> int:
        if self.fetch()[0] & _HALTED:
            raise ValueError("the clock is unset or its battery is flat")
        return self.decode()
