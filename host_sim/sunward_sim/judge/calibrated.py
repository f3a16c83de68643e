"""A run's board and rig, as an exported calibration found the real ones."""

from dataclasses import replace
from typing import Any

from sunward_sim.alignment.exported import Exported
from sunward_sim.errors import UserError
from sunward_sim.scenario import Scenario
from sunward_sim.world import World

_CROOKED = ("base_tilt", "azimuth_offset", "primary_offset", "secondary_offset")
_TRIES = 5  # a board refuses a calibration while an axis moves
_LONGEST_START = 3600  # seconds


def crooked_scenario(calibration: Exported, scenario: Scenario) -> tuple[Scenario, str]:
    """`scenario` with the calibration's rig, unless its own is crooked; and a note of which."""
    note = "The board has the calibration, and the rig is as crooked as {} says."
    if any(getattr(scenario.rig, key) for key in _CROOKED):
        return scenario, note.format("the scenario")
    return replace(scenario, rig=calibration.crooked(scenario.rig)), note.format("that")


def stored_files(calibration: Exported, config: dict[str, Any], time: int) -> dict[str, bytes]:
    """What the firmware writes to flash when it is given the calibration, so that a run can start with it."""
    with World(config, time) as world:
        for _ in range(_TRIES):
            world.settle(_LONGEST_START)
            if (reply := world.ask(calibration.alignment.command()))["ok"]:
                files = world.board.flash.files
                return {name: files[name] for name in files if name.startswith("calibration")}
    raise UserError(f"--calibration: the simulated board refused it: {reply['error']}")
