"""What each chip's pins can do."""

from sunward.schema_base import ConfigError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Config

CHIPS = ("rp2040", "esp32")
PIN_KINDS = ("out", "in", "rx", "led")  # "out" drives, "in" has a pull-up, "rx" only listens
_ESP32_PINS = (0, 2, 4, 5, 12, 13, 14, 15, 16, 17, 18, 19, 21, 22, 23, 25, 26, 27) + tuple(range(32, 40))
_PICO_W_RADIO_PINS = (23, 24, 25, 29)


def check_pins(config: "Config", pins: "list[tuple[str, str, Any]]") -> None:
    """Refuse a pin that is used twice, or that cannot do its job on the config's chip."""
    users: dict[Any, str] = {}
    for key, kind, pin in pins:
        problem = _pin_problem(config, kind, pin)
        if problem:
            raise ConfigError(key, "GPIO %s %s" % (pin, problem))
        if pin in users:
            raise ConfigError(key, "GPIO %s is already used by %s: give each its own pin" % (pin, users[pin]))
        users[pin] = key
    if users.get("LED") and 25 in users:
        raise ConfigError(users[25], "GPIO 25 is already used by board.led: give each its own pin")
    if config["board"]["chip"] == "rp2040":
        _check_rp2040_functions(config)


def _pin_problem(config: "Config", kind: str, pin: "Any") -> "str | None":
    if config["board"]["chip"] == "rp2040":
        if pin != "LED" and not 0 <= pin <= 29:
            return "does not exist on the RP2040: use 0 to 29"
        if config["network"] and pin in _PICO_W_RADIO_PINS:
            return 'belongs to the Pico W radio: use another pin, or "LED" for the LED'
    elif pin in (1, 3):
        return "carries the ESP32's USB console: use another pin"
    elif pin in (6, 7, 8, 9, 10, 11):
        return "is wired to the ESP32's flash: use another pin"
    elif pin not in _ESP32_PINS:
        return "does not exist on the ESP32: use another pin"
    elif pin >= 34 and kind in ("out", "led"):
        return "is input-only on the ESP32: use a pin below 34"
    elif pin >= 34 and kind == "in" and not config["board"]["external_pullups"]:
        return "has no pull-up on the ESP32: use a pin below 34, or fit one and set board.external_pullups"
    return None


def _check_rp2040_functions(config: "Config") -> None:
    clock, gps = config["clock"], config["gps"]
    if "sda" in clock:
        if clock["sda"] % 2:
            raise ConfigError("clock.sda", "must be an even GPIO on the RP2040")
        if clock["scl"] % 4 != clock["sda"] % 4 + 1:
            raise ConfigError(
                "clock.scl", "is not SCL on the same I2C bus as sda: use %d" % (clock["sda"] + 1)
            )
    if gps:
        if gps["rx"] % 4 != 1:
            raise ConfigError("gps.rx", "must be a UART RX pin on the RP2040: 1, 5, 9, 13, 17 or 21")
        if gps["tx"] % 4 or (gps["tx"] + 4) & 8 != (gps["rx"] + 4) & 8:
            raise ConfigError("gps.tx", "is not TX on the same UART as rx: use %d" % (gps["rx"] - 1))
    first, second = config["primary"].get("pin"), (config["secondary"] or {}).get("pin")
    if first is not None and second is not None and first % 16 == second % 16:
        raise ConfigError("secondary.pin", "shares a PWM channel with primary.pin: use another pin")
