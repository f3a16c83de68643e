"""The pose that perfect control would give, for every mount and mode. It shares no code with the firmware."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pvlib import tracking

from sunward_sim import kinematics
from sunward_sim.arrays import Array, Flags
from sunward_sim.judge.true_sun import TrueSun
from sunward_sim.kinematics import UP, direction, equator_bearing, surface_normal, tilt_and_azimuth
from sunward_sim.radiation import rule_tilts
from sunward_sim.radiation.horizon import Horizon
from sunward_sim.radiation.trig import floats
from sunward_sim.sections import SECTIONS
from sunward_sim.weather.days import calendar_date

# The seasonal mode's calendar, as month x 100 + day: the sun is far north, and far south.
_NORTHERN_SUMMER = (409, 903)
_NORTHERN_WINTER = (1013, 301)
_TIE = 1e-12
_MOST_INCIDENCE = 75  # degrees between the sun and a mirror's normal, past which a heliostat parks
_IN_REACH = 1e-3  # degrees


@dataclass(frozen=True)
class IdealMount:
    """A config's `mount` section at a latitude, with a (min, max) pair for each axis."""

    mount: dict[str, Any]
    latitude: float
    limits: Sequence[tuple[float, float]]

    @classmethod
    def from_config(cls, config: dict[str, Any]) -> "IdealMount":
        axes = [config[name] for name in SECTIONS if config[name]]
        return cls(config["mount"], config["site"]["latitude"], [(axis["min"], axis["max"]) for axis in axes])

    def normal(self, angles: Array) -> Array:
        return surface_normal(self.mount, self.latitude, angles)

    def solve(self, toward: Array) -> Array:
        """The angles (n, axes) of least incidence, within the limits, for unit vectors `toward` (n, 3)."""
        if len(self.limits) == 1:
            cosine, sine, _ = np.einsum("kj,nj->kn", self._harmonics(), toward)
            return _nearest_within(np.degrees(np.arctan2(sine, cosine)), *self.limits[0])[:, None]
        return self._solve_two_axes(toward)

    def follow(self, sun: Array) -> Array:
        """`solve`, with backtracking where the mount has it. With the sun down it lies as flat as it can."""
        toward = np.where(sun[:, 2:] > 0, sun, UP)
        if not self.mount.get("backtrack"):
            return self.solve(toward)
        keys = ("axis_tilt", "axis_azimuth", "cross_axis_tilt", "gcr")
        row = tracking.singleaxis(
            *tilt_and_azimuth(toward), max_angle=self.limits[0], **{key: self.mount[key] for key in keys}
        )
        return np.asarray(row["tracker_theta"])[:, None]

    def _harmonics(self, *second: float) -> Array:
        """Rows A, B and C such that the normal is A cos(first angle) + B sin(first angle) + C."""
        ahead, aside, behind = self.normal(np.array([[first, *second] for first in (0, 90, 180)]))
        centre = (ahead + behind) / 2
        return np.array([ahead - centre, aside - centre, centre])

    def _solve_two_axes(self, toward: Array) -> Array:
        # The second axis is square to the normal, so any normal is a mix of those at 0 and at 90 degrees.
        harmonics = np.array([self._harmonics(0), self._harmonics(90)])
        terms = np.einsum("skj,nj->skn", harmonics, toward)
        cosine, sine, _ = terms[np.argmax(np.linalg.norm(harmonics[:, 0], axis=-1))]
        facing = np.degrees(np.arctan2(sine, cosine))
        best, best_fit = np.zeros((len(toward), 2)), np.full(len(toward), -np.inf)
        # At the optimum the first axis faces the target, has its back to it, or stands at a limit.
        for wanted in (facing, facing + 180, *np.array(self.limits[0], dtype=float)[:, None]):
            first = _nearest_within(wanted, *self.limits[0])
            turn = np.radians(first)
            at_0, at_90 = terms[:, 0] * np.cos(turn) + terms[:, 1] * np.sin(turn) + terms[:, 2]
            second = _nearest_within(np.degrees(np.arctan2(at_90, at_0)), *self.limits[1])
            fit = at_0 * np.cos(np.radians(second)) + at_90 * np.sin(np.radians(second))
            better = fit > best_fit + _TIE
            best = np.where(better[:, None], np.stack(np.broadcast_arrays(first, second), axis=-1), best)
            best_fit = np.where(better, fit, best_fit)
            if best_fit.min(initial=1) > 1 - _TIE:
                break
        return best


def _nearest_within(angle: Array, low: float, high: float) -> Array:
    """The angle from `low` to `high` that is nearest to `angle` round the circle."""
    middle = (low + high) / 2
    return np.asarray(np.clip(middle + (angle - middle + 180) % 360 - 180, low, high))


def held_tilt(mode: str, tilt: str | float, sun: TrueSun, times: Array) -> Array:
    """Degrees toward the equator at `times` in the fixed, seasonal and noon modes."""
    tilts, north = rule_tilts(sun.latitude), sun.latitude >= 0
    if mode == "fixed":
        return np.full(len(times), tilts[tilt] if isinstance(tilt, str) else float(tilt))
    if mode == "noon":
        return floats(np.minimum(90, abs(sun.latitude) - sun.noon_declination(times) * (1 if north else -1)))
    _, month, day = calendar_date(sun.solar_day(times))
    date = month * 100 + day
    sun_north = (date >= _NORTHERN_SUMMER[0]) & (date <= _NORTHERN_SUMMER[1])
    sun_south = (date >= _NORTHERN_WINTER[0]) | (date <= _NORTHERN_WINTER[1])
    seasons = [sun_north, sun_south] if north else [sun_south, sun_north]
    return np.select(seasons, [tilts["summer"], tilts["winter"]], tilts["latitude"])


def toward_equator(tilt: Array | float, latitude: float) -> Array:
    """The normal of a surface at `tilt` toward the equator. A negative tilt leans toward the pole."""
    return direction(tilt, equator_bearing(latitude))


def baseline_tilts(latitude: float) -> dict[str, float]:
    """The fixed surfaces that a tracker is compared with."""
    return {"horizontal": 0.0, **rule_tilts(latitude)}


def _mirror_normals(config: dict[str, Any], toward_sun: Array) -> Array:
    return kinematics.bisector(toward_sun, kinematics.toward(*config["tracking"]["target"]))


def aiming(config: dict[str, Any], toward_sun: Array) -> Flags:
    """False where the tracker should rest: the sun is behind its horizon, or a mirror cannot serve."""
    settings, free = config["tracking"], np.ones(len(toward_sun), bool)
    if settings.get("horizon") and settings["mode"] in ("track", "heliostat"):
        free &= ~Horizon(settings["horizon"]).hides(*tilt_and_azimuth(toward_sun))
    if settings["mode"] == "heliostat":
        mount, wanted = IdealMount.from_config(config), _mirror_normals(config, toward_sun)
        free &= toward_sun[:, 2] > 0
        free &= np.sum(wanted * toward_sun, axis=-1) >= np.cos(np.radians(_MOST_INCIDENCE))
        free &= kinematics.separation(mount.normal(mount.solve(wanted)), wanted) < _IN_REACH
    return free


def ideal_angles(config: dict[str, Any], sun: TrueSun, times: Array, toward_sun: Array) -> Array:
    """The axis angles (n, axes) that the config's mount and mode call for at `times`.

    Where it is not `aiming`, that is as flat as it can lie.
    """
    mount, mode = IdealMount.from_config(config), config["tracking"]["mode"]
    if mode == "track":
        return mount.follow(np.where(aiming(config, toward_sun)[:, None], toward_sun, UP))
    if mode == "heliostat":
        wanted = _mirror_normals(config, toward_sun)
        return mount.solve(np.where(aiming(config, toward_sun)[:, None], wanted, UP))
    tilts, which = np.unique(held_tilt(mode, config["tracking"]["tilt"], sun, times), return_inverse=True)
    return mount.solve(toward_equator(tilts, sun.latitude))[which]
