"""The optional parts that the simulator has. A new one is a file in this folder and a line here."""

from sunward_sim.devices.buttons import Buttons
from sunward_sim.devices.current import CurrentSensor
from sunward_sim.devices.light import LightSensor
from sunward_sim.devices.part import Part, Surroundings
from sunward_sim.devices.supply import SupplyDivider

PARTS: tuple[type[Part], ...] = (Buttons, CurrentSensor, LightSensor, SupplyDivider)


def attach(around: Surroundings) -> list[Part]:
    """Make and wire every part that the config names."""
    return [part(around, section) for part in PARTS for section in part.fitted(around.config)]
