"""PWM for a motor bridge's input."""

from machine import PWM, Pin


class MotorPwm:
    def __init__(self, pin: int, freq: int = 20000, active_low: bool = False) -> None:
        self._off = 65535 if active_low else 0
        self._pwm = PWM(Pin(pin), freq=freq, duty_u16=self._off)

    def duty(self, permille: int) -> None:
        """0 is off and 1000 is full on. It allocates nothing, so an interrupt may call it."""
        self._pwm.duty_u16(permille * 65535 // 1000 ^ self._off)
