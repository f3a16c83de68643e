"""Who sees what the tracker really does: a person, the simulator's rig, or nobody."""

import math
import sys
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import typer

from sunward_sim.errors import UserError
from sunward_tools.connection import printable

if TYPE_CHECKING:
    from sunward_sim.world import World


class Observer(ABC):
    """An answer of None means that it could not be seen."""

    present = True  # someone is there to judge whether clearing a fault is safe

    def agrees(self, question: str) -> bool:
        return True

    def will_press(self, switch: str, warning: str = "") -> bool:
        """Ask for a switch to be pressed by hand."""
        return False

    def will_spin(self) -> bool:
        """Ask for the anemometer to be turned by hand."""
        return False

    def is_pressed(self, switch: str) -> bool | None:
        return None

    @abstractmethod
    def watch(self, axis: int, warning: str) -> None:
        """An axis is about to move."""

    @abstractmethod
    def turned(self, axis: int, sign: int, way: str) -> bool | None:
        """Whether it has turned the way that `sign` gives as a number and `way` in words."""

    @abstractmethod
    def degrees(self, axis: int) -> float | None:
        """How far it has turned."""


class Nobody(Observer):
    present = False

    def watch(self, axis: int, warning: str) -> None:
        """Nobody needs warning."""

    def turned(self, axis: int, sign: int, way: str) -> bool | None:
        return None

    def degrees(self, axis: int) -> float | None:
        return None


class Person(Observer):
    def __init__(self) -> None:
        if sys.stdin is None or not sys.stdin.isatty():
            raise UserError("bench asks questions, and this is not a terminal: add --yes to ask none")

    def agrees(self, question: str) -> bool:
        return typer.confirm(printable(question), default=True)

    def will_press(self, switch: str, warning: str = "") -> bool:
        return self.agrees(f"Next, press the {switch} switch for a second and let it go.{warning} Ready?")

    def will_spin(self) -> bool:
        return self.agrees("Next, spin the anemometer gently. Ready?")

    def is_pressed(self, switch: str) -> bool | None:
        return typer.confirm(printable(f"The {switch} switch reads as pressed. Is it?"), default=None)

    def watch(self, axis: int, warning: str) -> None:
        typer.prompt(printable(f"{warning} Press Enter"), default="", show_default=False)

    def turned(self, axis: int, sign: int, way: str) -> bool | None:
        return typer.confirm(f"Did it turn {way}?", default=None)

    def degrees(self, axis: int) -> float | None:
        while True:
            text = typer.prompt("How many degrees did it turn? (Enter skips)", default="", show_default=False)
            if not text.strip():
                return None
            try:
                if math.isfinite(value := float(text.strip().rstrip("°").replace(",", "."))):
                    return abs(value)
            except ValueError:
                pass
            print("Give a number, such as 29.5.")


class RigReader(Observer):
    """Stands by the simulated rig as a person would: reads its true angles and presses its switches."""

    def __init__(self, world: "World") -> None:
        self._world, self._axes = world, world.rig.axes
        self._before = 0.0

    def will_press(self, switch: str, warning: str = "") -> bool:
        pin, pressed_level = self._wiring(switch)
        wires, timeline = self._world.rig.wires, self._world.timeline
        if pin not in wires.forced:  # a cut or shorted wire carries no press
            wires.force(pin, pressed_level)
            timeline.at(timeline.micros(self._world.now + 1), lambda: wires.force(pin, None))
        return True

    def will_spin(self) -> bool:
        from sunward_sim.scenario import Event  # here, as a real board needs none of the simulator

        self._world.add(Event(self._world.now, "wind", 3, self._world.config["wind"]["threshold"] / 3))
        return True

    def is_pressed(self, switch: str) -> bool | None:
        pin, pressed_level = self._wiring(switch)
        return self._world.rig.wires.sources[pin]() == pressed_level

    def _wiring(self, switch: str) -> tuple[int, int]:
        """The pin of "estop", "wind" or "AXIS END", and its level when pressed."""
        owner, _, end = switch.partition(" ")
        if end:
            owner = "primary" if owner == self._axes[0].name else "secondary"
        section = self._world.config[owner]
        return section[f"{end}_switch" if end else "pin"], int(section["normally_closed"])

    def watch(self, axis: int, warning: str) -> None:
        self._before = self._axes[axis].angle

    def turned(self, axis: int, sign: int, way: str) -> bool | None:
        return bool((self._axes[axis].angle - self._before) * sign > 0.1)

    def degrees(self, axis: int) -> float | None:
        return float(abs(self._axes[axis].angle - self._before))
