"""The headers of the two boards, seen from the chip's side, from the top down."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Board:
    name: str
    prefix: str  # of a GPIO's name
    left: list[int | str]  # a number is a GPIO
    right: list[int | str]
    usb_on_top: bool
    led: int  # the GPIO of the board's own LED

    def pin_name(self, pin: int | str) -> str:
        return pin if isinstance(pin, str) else f"{self.prefix}{pin}"


def _header(names: str) -> list[int | str]:
    return [int(name) if name.isdigit() else name for name in names.split()]


BOARDS = {
    "rp2040": Board(
        "Raspberry Pi Pico",
        "GP",
        _header("0 1 GND 2 3 4 5 GND 6 7 8 9 GND 10 11 12 13 GND 14 15"),
        _header("VBUS VSYS GND 3V3_EN 3V3 VREF 28 GND 27 26 RUN 22 GND 21 20 19 18 GND 17 16"),
        usb_on_top=True,
        led=25,
    ),
    "esp32": Board(
        "ESP32 DevKit V1, 30 pins",
        "GPIO",
        _header("EN 36 39 34 35 32 33 25 26 27 14 12 13 GND VIN"),
        _header("23 22 TX0 RX0 21 19 18 5 17 16 4 2 15 GND 3V3"),
        usb_on_top=False,
        led=2,
    ),
}
