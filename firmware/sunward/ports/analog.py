"""A voltage on a pin, in whole millivolts."""

from machine import ADC, Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Analog:
    """Outside `lowest_mv` to `highest_mv` a reading is bent or clipped."""

    def __init__(self, pin: int) -> None:
        converter: Any = ADC
        # An ESP32's raw readings are far from linear. `read_uv` applies the chip's own calibration.
        self._calibrated = hasattr(ADC, "read_uv")
        if self._calibrated:
            self._adc = converter(Pin(pin), atten=converter.ATTN_11DB)
            self.lowest_mv, self.highest_mv = 150, 2450
        else:
            self._adc = converter(Pin(pin))
            self.lowest_mv, self.highest_mv = 30, 3270

    def millivolts(self) -> int:
        """The mean of four readings."""
        total = 0
        for _ in range(4):
            total += self._adc.read_uv() if self._calibrated else self._adc.read_u16() * 5035 // 100
        return (total + 2000) // 4000
