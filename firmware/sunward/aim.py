"""Where to point, and when to look again. Pure.

It aims one tolerance ahead of the sun and lets the sun pass through, which halves the motor starts.
Planning is a generator that pauses after each sun position, so that no pass of the loop is long.
"""

from math import radians, sqrt

from sunward.mount import direction
from sunward.policy import held_tilt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator
    from typing import Any

    from sunward.hints import Angles, Config, Vector
    from sunward.mount import Mount
    from sunward.sun import Sun

    Near = Callable[[], Angles]  # where the axes are
    Look = tuple[int, Vector, Angles, Vector]  # time, sun, ideal angles, ideal normal

_SECONDS_PER_RADIAN = 13750  # the sun climbs no faster than the Earth turns
_LONGEST_SECONDS = 600
_TRIES = 4


def pose_angles(mount: "Mount", pose: "Any", near: "Angles") -> "Angles":
    """Axis angles for a pose from the config."""
    if pose == "steep":
        return mount.steepest(near)
    return mount.solve(direction(0, 0) if pose == "flat" else direction(*pose), near)


class Aim:
    def __init__(
        self, sun: "Sun", mount: "Mount", site: "Config", config: "Config", step: float, slew: int
    ) -> None:
        """`step` is the drives' resolution in degrees, and `slew` the seconds of their longest move."""
        self._sun, self._mount, self._latitude = sun, mount, site["latitude"]
        self.solar_shift = round(site["longitude"] * 240)
        self._night_pose = config["poses"]["night"]
        tolerance = config["tracking"]["tolerance"]
        # A margin is kept for the clock's whole seconds and for rounding to a step.
        self._limit = radians(max(0.6 * tolerance, 0.99 * tolerance - 0.005 - 0.6 * step))
        self._longest = max(_LONGEST_SECONDS, int(self._limit * _SECONDS_PER_RADIAN * 1.5))
        self._guess = 60.0
        self._dawn_lead = 300 + slew
        self.day = False
        self.target: Angles | None = None  # the plan's result: None to stay put
        self.wait = 0  # and the seconds until the next plan
        self._toward: Vector = (0, 0, 1)
        self.reset()

    def reset(self) -> None:
        """Something else has moved the panel, or may have."""
        self._aimed: Look | None = None
        self._ahead: Look | None = None
        self._held: str | float | None = None

    def look(self, t: int) -> None:
        """Find whether it is day. Call this before `plan`."""
        ahead = self._ahead
        if ahead and abs(ahead[0] - t) > 1:
            ahead = self._ahead = None
        self._toward = ahead[1] if ahead else self._sun.apparent(t)
        self.day = self._toward[2] > 0

    def plan(self, t: int, mode: str, tilt: "str | float", near: "Near") -> "Iterator[None]":
        self.target = None
        if mode != "track":
            return self._hold_tilt(t, mode, tilt, near)
        return self._track(t, near) if self.day else self._park(t, near)

    def _track(self, t: int, near: "Near") -> "Iterator[None]":
        here = self._ahead
        if not here:
            angles = self._mount.follow(self._toward, near())
            here = t, self._toward, angles, self._mount.normal(angles)
            yield
        aimed = self._aimed
        if not aimed or _apart(aimed[3], here[3]) > 0.7 * self._limit:
            aimed = self._aimed = here = (yield from self._reach(here, here[3])) or here
            self.target = aimed[2]
        ahead = self._ahead = yield from self._reach(here, aimed[3])
        self.wait = (ahead[0] if ahead else here[0] + 2) - t

    def _reach(self, start: "Look", origin: "Vector") -> "Generator[None, None, Look | None]":
        """The last moment after `start` at which the ideal pose is still within the limit of `origin`."""
        limit, mount = self._limit, self._mount
        good, low, low_error = None, 0, 0.0
        high, high_error = 0, 0.0
        seconds = self._guess
        for _ in range(_TRIES):
            whole = max(low + 1, min(int(seconds), self._longest))
            t = start[0] + whole
            toward = self._sun.apparent(t)
            angles = mount.follow(toward, start[2])
            normal = mount.normal(angles)
            error = _apart(origin, normal)
            yield
            if error > limit:
                high, high_error = whole, error
            else:
                good, low, low_error = (t, toward, angles, normal), whole, error
            if high:
                seconds = low + (high - low) * (0.97 * limit - low_error) / (high_error - low_error)
            else:
                seconds = whole * 0.98 * limit / (error + 1e-6)
            if low_error > 0.88 * limit or low >= self._longest or high == low + 1:
                break
        self._guess = min(seconds, self._longest)
        return good

    def _park(self, t: int, near: "Near") -> "Iterator[None]":
        yield
        soon = self._sun.apparent(t + self._dawn_lead)
        yield
        if soon[2] <= 0:
            self.wait = max(30, int(-soon[2] * _SECONDS_PER_RADIAN))
            if self._held != "night":
                self._held, self.target = "night", pose_angles(self._mount, self._night_pose, near())
            return
        below = -self._toward[2]
        self.wait = max(10, int(below * _SECONDS_PER_RADIAN))
        if self._held != "dawn":
            sunrise = t + int(self._dawn_lead * below / (below + soon[2]))
            self._held, self.target = "dawn", self._mount.follow(self._sun.apparent(sunrise), near())

    def _hold_tilt(self, t: int, mode: str, tilt: "str | float", near: "Near") -> "Iterator[None]":
        yield
        solar_time = t + self.solar_shift
        tilt = held_tilt(mode, tilt, self._latitude, solar_time, self._sun, t)
        yield
        if tilt != self._held:
            self._held = tilt
            self.target = self._mount.solve(direction(tilt, 180 if self._latitude >= 0 else 0), near())
        to_horizon = max(30, int(abs(self._toward[2]) * _SECONDS_PER_RADIAN))
        self.wait = min(to_horizon, 86401 - solar_time % 86400)


def _apart(a: "Vector", b: "Vector") -> float:
    # The chord: for small angles it is the angle, and unlike a dot product it keeps its digits in 32 bits.
    east, north, up = a[0] - b[0], a[1] - b[1], a[2] - b[2]
    return sqrt(east * east + north * north + up * up)
