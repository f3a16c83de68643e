"""What a config says is connected where: as a list of parts, and as a picture."""

from sunward_sim.wiring.part import Part
from sunward_sim.wiring.parts import parts_list, wired_parts
from sunward_sim.wiring.picture import SIGNATURE, draw
from sunward_sim.wiring.pinouts import BOARDS

__all__ = ("BOARDS", "SIGNATURE", "Part", "draw", "parts_list", "wired_parts")
