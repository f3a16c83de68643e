"""One thing that is wired to the board."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from sunward.mount import AXIS_NAMES
from sunward_sim.config_file import Config

RESISTOR = "10 kΩ resistor"
LOGIC_POWER = {"VCC": "3V3", "GND": "GND"}


@dataclass(frozen=True)
class Part:
    title: str
    signals: dict[str, int]  # terminal -> GPIO
    others: dict[str, str]  # terminal -> where it goes
    items: list[str]  # what to buy for it
    notes: list[str] = field(default_factory=list)
    pulled_up: bool = False  # it only ever pulls its pins to GND


def contact(title: str, pin: int, section: Config, item: str) -> Part:
    closed = section["normally_closed"]
    bought = f"{item}, normally {'closed' if closed else 'open'}"
    return Part(title, {"NC" if closed else "NO": pin}, {"COM": "GND"}, [bought], pulled_up=True)


def bus_pins(config: Config, section: Config) -> dict[str, int]:
    """An I2C part's pins, which are the clock's unless it has its own."""
    bus = section if section.get("sda") is not None else config["clock"]
    return {"SDA": bus["sda"], "SCL": bus["scl"]}


def named_axes(config: Config) -> Iterator[tuple[str, Config]]:
    """Each axis's name, such as "tilt", and its section."""
    return zip(AXIS_NAMES[config["mount"]["type"]], (config["primary"], config["secondary"]), strict=False)
