"""The parts that a config implies, and where each terminal goes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from sunward.mount import AXIS_NAMES
from sunward_sim.wiring.pinouts import BOARDS

Config = dict[str, Any]

_RESISTOR = "10 kΩ resistor"
# Which of the three mode pins go high: on an A4988, and on a DRV8825.
_MODE_PINS = {
    2: "MS1 (A4988) or M0 (DRV8825)",
    4: "MS2 (A4988) or M1 (DRV8825)",
    8: "MS1, MS2 (A4988) or M0, M1 (DRV8825)",
    16: "MS1, MS2, MS3 (A4988) or M2 (DRV8825)",
    32: "M2 and M0 (DRV8825)",
}
_SUPPLIES = {
    "step_dir": "12 V supply for the motors, with a fuse",
    "four_wire": "5 V supply for the motors",
    "servo": "5 V supply for the servos",
    "actuator": "supply at the actuators' voltage, with a fuse",
}


@dataclass(frozen=True)
class Part:
    title: str
    signals: dict[str, int]  # terminal -> GPIO
    others: dict[str, str]  # terminal -> where it goes
    items: list[str]  # what to buy for it
    notes: list[str] = field(default_factory=list)


def wired_parts(config: Config) -> list[Part]:
    """Everything that a validated config connects to a GPIO, except the board's own LED."""
    parts: list[Part] = []
    for name, section in zip(AXIS_NAMES[config["mount"]["type"]], ("primary", "secondary"), strict=False):
        axis, name = config[section], name.capitalize()
        parts.append(_DRIVES[axis["drive"]](name, axis))
        parts.extend(_axis_sensors(name, axis))
    parts.extend(_accessories(config))
    if config["board"]["chip"] == "esp32":
        parts = [_with_pull_up(part) for part in parts]
    return parts


def parts_list(config: Config) -> list[tuple[int, str]]:
    """(how many, what), for the electronics."""
    board = BOARDS[config["board"]["chip"]].name
    wireless = " W" if config["network"] and config["board"]["chip"] == "rp2040" else ""
    items = Counter([f"{board}{wireless}, with a USB data cable"])
    items.update(item for part in wired_parts(config) for item in part.items)
    items.update(
        sorted({_SUPPLIES[axis["drive"]] for axis in (config["primary"], config["secondary"]) if axis})
    )
    return [(number, item) for item, number in items.items()]


def _step_dir(name: str, axis: Config) -> Part:
    signals = {"STEP": axis["step_pin"], "DIR": axis["dir_pin"]}
    others = {"VDD, RESET, SLEEP": "3V3", "GND": "GND", "VMOT": "supply +", "coils": "motor"}
    items = [
        f"bipolar stepper motor, {axis['steps_per_rev']:g} steps a turn",
        "A4988 or DRV8825 driver board" if axis["microsteps"] <= 16 else "step/dir driver board",
        "100 µF capacitor, for VMOT",
    ]
    notes = ["100 µF from VMOT to GND"]
    if axis["gear_ratio"] != 1:
        items.insert(1, f"{axis['gear_ratio']:g}:1 {'worm gear' if axis['self_locking'] else 'gear'}")
    if axis["enable_pin"] is not None:
        signals["ENABLE"] = axis["enable_pin"]
        items.append(_RESISTOR)
        notes[0] += f"; 10 kΩ from ENABLE to {'3V3' if axis['enable_active_low'] else 'GND'}"
    if axis["microsteps"] in _MODE_PINS:
        notes.append(f"to 3V3: {_MODE_PINS[axis['microsteps']]}")
    return Part(f"{name} driver, 1/{axis['microsteps']} step", signals, others, items, notes)


def _four_wire(name: str, axis: Config) -> Part:
    signals = {f"IN{number}": pin for number, pin in enumerate(axis["pins"], 1)}
    others = {"+": "supply +", "−": "GND", "socket": "motor"}
    return Part(f"{name} ULN2003", signals, others, ["28BYJ-48 motor, 5 V, with its ULN2003 board"])


def _servo(name: str, axis: Config) -> Part:
    others = {"red": "supply +", "brown or black": "GND"}
    return Part(f"{name} servo", {"signal": axis["pin"]}, others, [f"hobby servo, {axis['travel']:g}°"])


def _actuator(name: str, axis: Config) -> Part:
    sensor = " and a pulse sensor" if axis["pulse_pin"] is not None else ""
    return Part(
        f"{name} H-bridge",
        {"extend": axis["extend_pin"], "retract": axis["retract_pin"]},
        {"power": "supply +", "GND": "GND", "outputs": "actuator"},
        [
            f"linear actuator, {axis['stroke_mm']:g} mm stroke, with end switches{sensor}",
            "H-bridge with 3.3 V inputs, rated for the actuator's stall current",
            *[_RESISTOR] * 2,
        ],
        [f"10 kΩ from each input to {'3V3' if axis['active_low'] else 'GND'}"],
    )


_DRIVES = {"step_dir": _step_dir, "four_wire": _four_wire, "servo": _servo, "actuator": _actuator}


def _contact(title: str, pin: int, section: Config, item: str) -> Part:
    closed = section["normally_closed"]
    bought = f"{item}, normally {'closed' if closed else 'open'}"
    return Part(title, {"NC" if closed else "NO": pin}, {"COM": "GND"}, [bought])


def _axis_sensors(name: str, axis: Config) -> Iterator[Part]:
    for kind in ("home", "limit"):
        if (pin := axis.get(f"{kind}_switch")) is not None:
            yield _contact(f"{name} {kind} switch", pin, axis, "microswitch")
    if axis.get("pulse_pin") is not None:
        yield Part(f"{name} actuator's sensor", {"pulse": axis["pulse_pin"]}, {"common": "GND"}, [])


def _accessories(config: Config) -> Iterator[Part]:
    clock, wind, gps, led = config["clock"], config["wind"], config["gps"], config["board"]["led"]
    if "sda" in clock:
        chip, five_volts = clock["type"].upper(), clock["type"] == "ds1307"
        yield Part(
            f"{chip} clock",
            {"SDA": clock["sda"], "SCL": clock["scl"]},
            {"VCC": "5 V" if five_volts else "3V3", "GND": "GND"},
            [f"{chip} module, with its battery"],
            ["move its pull-ups on SDA and SCL from 5 V to 3V3"] if five_volts else [],
        )
    if wind["type"] == "anemometer":
        yield Part("Anemometer", {"reed": wind["pin"]}, {"common": "GND"}, ["anemometer with a reed contact"])
    elif wind["type"] == "contact":
        yield _contact("Wind alarm", wind["pin"], wind, "wind alarm with a dry contact")
    if config["estop"]:
        yield _contact("Emergency stop", config["estop"]["pin"], config["estop"], "emergency stop button")
    if gps:
        signals = {"TX": gps["rx"], "RX": gps["tx"]}
        yield Part("GPS", signals, {"VCC": "3V3", "GND": "GND"}, ["NMEA GPS module, 3.3 V"])
    if led not in (None, "LED", BOARDS[config["board"]["chip"]].led):
        yield Part("LED", {"anode": led}, {"cathode, through 470 Ω": "GND"}, ["LED", "470 Ω resistor"])


def _with_pull_up(part: Part) -> Part:
    """The ESP32's GPIO34 to GPIO39 have none of their own."""
    bare = [pin for pin in part.signals.values() if pin >= 34]
    if not bare or part.title == "GPS":
        return part
    return replace(part, items=[*part.items, _RESISTOR], notes=[f"10 kΩ from GPIO{bare[0]} to 3V3"])
