"""The optional parts that the simulator has. A new one is a file in this folder and a line here."""

from sunward_sim.devices.part import Part, Surroundings

PARTS: tuple[type[Part], ...] = ()


def attach(around: Surroundings) -> list[Part]:
    """Make and wire every part that the config names."""
    return [part(around, section) for part in PARTS for section in part.fitted(around.config)]
