"""The marks and calibrations that a board holds."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from sunward.civil import iso
from sunward_sim.alignment import Alignment, Mark, Setup
from sunward_sim.errors import UserError
from sunward_tools.connection import Connection, Reply

EXPORT_FORMAT = 1


@dataclass(frozen=True)
class Revision:
    number: int
    time: int | None
    alignment: Alignment | None  # None: it was cleared
    fits_geometry: bool


@dataclass(frozen=True)
class Stored:
    setup: Setup
    marks: Sequence[Mark]
    stale_marks: Sequence[Mark]  # made before the config's geometry changed
    revisions: Sequence[Revision]  # the newest last

    def holds(self, alignment: Alignment) -> bool:
        """Whether that is the calibration in use."""
        if not self.revisions or not self.revisions[-1].fits_geometry:
            return False
        current = self.revisions[-1].alignment
        return current is not None and current.command() == alignment.command()

    def exported(self) -> dict[str, Any]:
        setup = self.setup
        return {
            "format": EXPORT_FORMAT,
            "site": {"latitude": setup.latitude, "longitude": setup.longitude, "elevation": setup.elevation},
            "mount": setup.mount,
            "axes": setup.axes,
            "marks": [
                {
                    "number": mark.number,
                    "time": iso(mark.time),
                    "angles": mark.angles,
                    "stale": mark not in self.marks,
                }
                for mark in sorted([*self.marks, *self.stale_marks], key=lambda mark: mark.number)
            ],
            "calibrations": [
                {
                    "revision": one.number,
                    "time": one.time and iso(one.time),
                    "stale": not one.fits_geometry,
                    "terms": one.alignment and asdict(one.alignment),
                    "command": one.alignment.command() if one.alignment else "calibration clear",
                }
                for one in self.revisions
            ],
        }


def ask_at_rest(board: Connection, line: str) -> Reply:
    """A tracking board moves every so often, and refuses calibration commands while it does."""
    for _ in range(20):
        reply = board.ask(line)
        if reply["ok"]:
            return reply
        if not reply["error"].startswith("moving"):
            break
        board.wait_until_still()
    return board.require(line)


def read_stored(board: Connection) -> Stored:
    data = ask_at_rest(board, "calibration export")
    if not data["site"]:
        raise UserError("the tracker has no site yet: wait for its GPS fix, or deploy a config with [site]")
    latitude, longitude, elevation = data["site"]
    setup = Setup(
        data["mount"], latitude, longitude, elevation, [(low, high) for low, high in data["limits"]]
    )
    marks: list[Mark] = []
    stale: list[Mark] = []
    for number, (geometry, time, *angles) in enumerate(data["marks"], 1):
        (marks if geometry == data["setup"] else stale).append(Mark(number, time, _degrees(angles)))
    revisions = [
        Revision(fit["revision"], fit["time"], _alignment(fit["terms"]), fit["setup"] == data["setup"])
        for fit in data["fits"]
    ]
    return Stored(setup, marks, stale, revisions)


def _degrees(thousandths: Sequence[int]) -> tuple[float, ...]:
    return tuple(part / 1000 for part in thousandths)


def _alignment(terms: Sequence[int]) -> Alignment | None:
    if not terms:
        return None
    lean, toward, bearing, *zeros = _degrees(terms)
    return Alignment(lean, toward, bearing, tuple(zeros))
