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

    def will(self, request: str) -> bool:
        """Ask for something to be done by hand."""
        return False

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

    def will(self, request: str) -> bool:
        return self.agrees(f"{request} Ready?")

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
    """Reads the simulated rig's true angles, as a person would a protractor."""

    def __init__(self, world: "World") -> None:
        self._axes = world.rig.axes
        self._before = 0.0

    def watch(self, axis: int, warning: str) -> None:
        self._before = self._axes[axis].angle

    def turned(self, axis: int, sign: int, way: str) -> bool | None:
        return bool((self._axes[axis].angle - self._before) * sign > 0.1)

    def degrees(self, axis: int) -> float | None:
        return float(abs(self._axes[axis].angle - self._before))
