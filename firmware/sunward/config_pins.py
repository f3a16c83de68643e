"""Which chip this is, and what each chip's pins can do."""

import sys

from sunward.schema_base import ConfigError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Config

CHIPS = ("rp2040", "rp2350", "esp32", "esp32s3", "esp32c3")
PIN_KINDS = ("out", "in", "rx", "led", "adc", "pwm", "sda", "scl")  # "in" has a pull-up, "rx" only listens
BRIDGE_PINS = ("extend_pin", "retract_pin", "forward_pin", "reverse_pin", "pwm_pin")

# For each ESP32: its name, its GPIOs, those of its console and of its flash, then ADC1 and ADC2.
_ESP32S = {
    "esp32": ("ESP32", "0-19 21-23 25-27 32-39", "1 3", "6-11", "32-39", "0 2 4 12-15 25-27"),
    "esp32s3": ("ESP32-S3", "0-21 26-48", "19 20 43 44", "26-32", "1-10", "11-18"),
    "esp32c3": ("ESP32-C3", "0-21", "18-21", "11-17", "0-4", ""),
}
_PICO_W_RADIO_PINS = (23, 24, 25, 29)


def chip_named(machine: str) -> str:
    """`board.chip` for a `sys.implementation._machine`, such as "Generic ESP32S3 module with ESP32-S3"."""
    name = machine.split(" with ")[-1].lower().replace("-", "")
    if name.startswith("esp32"):  # a family is a letter and a digit: "ESP32-PICO-D4" is the classic chip
        return name[:7] if name[6:7].isdigit() and name[5] != "d" else "esp32"
    return name[:6] if name.startswith("rp") else name


def this_chip() -> str:
    return chip_named(getattr(sys.implementation, "_machine", sys.platform))


def most_edges(config: "Config") -> int:
    """The edges a second that the config's chip can count from one axis's sensor."""
    chip = config["board"]["chip"]
    return 60 if chip == "esp32c3" else 500 if chip in _ESP32S else 1000


def can_drive(chip: str, pin: "Any") -> bool:
    """Whether it is a GPIO that may be an output on any board with this chip."""
    config = {"board": {"chip": chip}, "network": True}
    return type(pin) is int and chip in CHIPS and not _pin_problem(config, "out", pin)


def check_pins(config: "Config", pins: "list[tuple[str, str, Any]]") -> None:
    """Refuse a pin that is used twice, or that cannot do its job on the config's chip."""
    buses = _buses(config)
    users: dict[Any, str] = {}
    for key, kind, pin in pins:
        problem = _pin_problem(config, kind, pin)
        if problem:
            raise ConfigError(key, "GPIO %s %s" % (pin, problem))
        if pin in users and not _same_wire(buses, key, users[pin]):
            raise ConfigError(key, "GPIO %s is already used by %s: give each its own pin" % (pin, users[pin]))
        users[pin] = key
    if users.get("LED") and 25 in users:
        raise ConfigError(users[25], "GPIO 25 is already used by board.led: give each its own pin")
    if config["board"]["chip"] not in _ESP32S:
        _check_rp2_buses(config, buses)
        _check_rp2_pwm(config)


def _buses(config: "Config") -> "dict[str, tuple[int, int]]":
    """(sda, scl) by the name of each section that has them."""
    buses = {}
    for name, section in config.items():
        if isinstance(section, dict):
            sda, scl = section.get("sda"), section.get("scl")
            if sda is not None and scl is not None:
                buses[name] = sda, scl
            elif sda is not None or scl is not None:
                raise ConfigError(name + ".sda", "goes with scl: give both, or neither")
    return buses


def _same_wire(buses: "dict[str, tuple[int, int]]", key: str, other: str) -> bool:
    bus = buses.get(key[:-4])
    return key[-4:] == other[-4:] in (".sda", ".scl") and bus == buses.get(other[:-4])


def _among(pin: "Any", spans: str) -> bool:
    for span in spans.split():
        ends = span.split("-")
        if pin != "LED" and int(ends[0]) <= pin <= int(ends[-1]):
            return True
    return False


def _pin_problem(config: "Config", kind: str, pin: "Any") -> "str | None":
    chip, radio = config["board"]["chip"], config["network"] or config.get("web")
    if chip not in _ESP32S:
        if pin != "LED" and not 0 <= pin <= 29:
            return "does not exist on the %s: use 0 to 29" % chip.upper()
        if radio and pin in _PICO_W_RADIO_PINS:
            return 'belongs to the Pico W radio: use another pin, or "LED" for the LED'
        return "cannot measure a voltage: use 26, 27 or 28" if kind == "adc" and pin < 26 else None
    name, gpios, console, flash, adc1, adc2 = _ESP32S[chip]
    if _among(pin, console):
        return "carries the %s's USB console: use another pin" % name
    if _among(pin, flash):
        return "is wired to the %s's flash: use another pin" % name
    if not _among(pin, gpios):
        return "does not exist on the %s: use another pin" % name
    if kind == "adc":
        if not _among(pin, adc1) and (radio or not _among(pin, adc2)):
            when = " with Wi-Fi on" if _among(pin, adc2) else ""
            return "cannot measure a voltage%s: use %s" % (when, adc1.replace("-", " to "))
    elif chip == "esp32" and pin >= 34:
        if kind not in ("in", "rx"):
            return "is input-only on the ESP32: use a pin below 34"
        if kind == "in" and not config["board"]["external_pullups"]:
            return (
                "has no pull-up on the ESP32: use a pin below 34, or fit one and set board.external_pullups"
            )
    return None


def _check_rp2_buses(config: "Config", buses: "dict[str, tuple[int, int]]") -> None:
    chip, gps = config["board"]["chip"].upper(), config["gps"]
    controllers: dict[int, str] = {}
    for name in sorted(buses, key=lambda name: (name != "clock", name)):
        sda, scl = buses[name]
        if sda % 2:
            raise ConfigError(name + ".sda", "must be an even GPIO on the " + chip)
        if scl % 4 != sda % 4 + 1:
            raise ConfigError(name + ".scl", "is not SCL on the same I2C bus as sda: use %d" % (sda + 1))
        first = controllers.setdefault(sda % 4, name)
        if buses[first] != buses[name]:
            problem = "needs the I2C controller that %s.sda has: share its pins, or use %d and %d"
            raise ConfigError(name + ".sda", problem % (first, sda ^ 2, scl ^ 2))
    if gps:
        if gps["rx"] % 4 != 1:
            raise ConfigError("gps.rx", "must be a UART RX pin on the %s: 1, 5, 9, 13, 17 or 21" % chip)
        if gps["tx"] % 4 or (gps["tx"] + 4) & 8 != (gps["rx"] + 4) & 8:
            raise ConfigError("gps.tx", "is not TX on the same UART as rx: use %d" % (gps["rx"] - 1))


def _check_rp2_pwm(config: "Config") -> None:
    """GPIOs 16 apart are one channel, and an even one and the next have one frequency."""
    taken: list[tuple[str, int, Any]] = []
    for name in ("primary", "secondary"):
        axis = config[name] or {}
        for key in BRIDGE_PINS if axis.get("bridge") == "two_pwm" else ("pin", "pwm_pin"):
            pin, hertz = axis.get(key), axis.get("pwm_hz")
            if pin is None:
                continue
            for other, other_pin, other_hertz in taken:
                apart = (pin ^ other_pin) % 16
                if apart == 0 or (apart == 1 and hertz != other_hertz):
                    what = "frequency" if apart else "channel"
                    raise ConfigError(
                        name + "." + key, "shares a PWM %s with %s: use another pin" % (what, other)
                    )
            taken.append((name + "." + key, pin, hertz))
