"""Tracking for motors that wear with each start: it spends its moves where the light is. Pure.

A miss costs its square times the light, so the allowance is widest at a low sun. The plan goes by where the
axes are and not by where they were sent, so a pose that will do is never traded for a better one.
"""

from math import radians, tan

from sunward.aim import SECONDS_PER_RADIAN, Aim, apart
from sunward.mount import flattened

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from sunward.aim import Near
    from sunward.hints import Angles, Vector

_HIGH_SUN_SHARE = 0.6  # of the tolerance, from 30 degrees up
_GRAZING = 0.085  # the sine of 5 degrees: lower down, it lets the miss grow to twice the tolerance
_SKY_PULL = 0.98  # up to 0.6 degrees flatter than the sun: the sky that it gains pays for part of the miss
_SHORTEST_SECONDS = 120
_LONGEST_SECONDS = 900


class SparingAim(Aim):
    def __init__(self, *parts: "Any") -> None:
        super().__init__(*parts)
        self._widest = self.limit
        self._after_sunrise = int(1.2 * self.limit * SECONDS_PER_RADIAN)

    def face(self, sun: "Vector", near: "Angles") -> "tuple[Angles, Vector]":
        # Backtracking needs the true sun.
        return super().face(flattened(sun, _SKY_PULL) if len(near) > 1 else sun, near)

    def _allowance(self, t: int) -> float:
        # Past 14 hours or so, a longer day gets wider steps and no more of them.
        long_day = 0.82 + 0.6 * tan(radians(self._latitude)) * tan(radians(self.sun.declination(t)))
        share = _HIGH_SUN_SHARE * max(1, long_day)
        return self._widest * min(1, share + (1 - _HIGH_SUN_SHARE) * max(0, 1 - 2 * self._toward[2]))

    def _track(self, t: int, near: "Near") -> "Iterator[None]":
        sun, limit = self._toward, self._allowance(t)
        self.limit, self.wait = limit, _SHORTEST_SECONDS
        standing = self.target = near()  # a target all the same, so that a lost axis homes
        yield
        here, facing = (t, sun) + self.steer(sun, standing), self.mount.normal(standing)
        miss = apart(facing, here[3])
        yield
        if sun[2] < _GRAZING and miss < 2 * limit:
            return
        ahead = (yield from self._reach(here, facing)) if miss < limit else None
        if not ahead or ahead[0] - t <= _SHORTEST_SECONDS:
            lead = (yield from self._reach(here, here[3])) or here
            self.target = lead[2]
            ahead = (yield from self._reach(lead, lead[3])) or lead
        self.wait = max(2, min(ahead[0] - t, _LONGEST_SECONDS))
