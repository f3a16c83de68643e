"""Finds how a mount is misaligned from sightings of the sun."""

from sunward_sim.alignment.fit import NOISE, Fit, Term, fit_marks, next_mark_time, other_marks_wanted
from sunward_sim.alignment.model import Alignment, Mark, Setup

__all__ = [
    "NOISE",
    "Alignment",
    "Fit",
    "Mark",
    "Setup",
    "Term",
    "fit_marks",
    "next_mark_time",
    "other_marks_wanted",
]
