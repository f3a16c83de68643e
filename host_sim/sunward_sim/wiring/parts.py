"""The parts that a config implies, and where each terminal goes."""

from collections import Counter
from dataclasses import replace

from sunward_sim.config_file import Config
from sunward_sim.wiring.accessories import accessories
from sunward_sim.wiring.axes import axis_parts
from sunward_sim.wiring.part import RESISTOR, Part, named_axes
from sunward_sim.wiring.pinouts import BOARDS
from sunward_sim.wiring.power import power_items


def wired_parts(config: Config) -> list[Part]:
    """Everything that a validated config connects to a GPIO, except the board's own LED."""
    parts = [
        part for name, axis in named_axes(config) for part in axis_parts(config, name.capitalize(), axis)
    ]
    parts.extend(accessories(config))
    if config["board"]["chip"] == "esp32":
        parts = [_with_pull_up(part) for part in parts]
    return parts


def parts_list(config: Config) -> list[tuple[int, str]]:
    """(how many, what), for the electronics."""
    board = BOARDS[config["board"]["chip"]].name
    wireless = (
        " W" if (config["network"] or config.get("web")) and config["board"]["chip"].startswith("rp") else ""
    )
    items = Counter([f"{board}{wireless}, with a USB data cable"])
    items.update(item for part in wired_parts(config) for item in part.items)
    items.update(power_items(config))
    return [(number, item) for item, number in items.items()]


def _with_pull_up(part: Part) -> Part:
    """The ESP32's GPIO34 to GPIO39 have none of their own."""
    bare = [pin for pin in part.signals.values() if pin >= 34 and part.pulled_up]
    notes = [f"10 kΩ from GPIO{pin} to 3V3" for pin in bare]
    return replace(part, items=[*part.items, *[RESISTOR] * len(bare)], notes=[*part.notes, *notes])
