"""Holds the firmware to its promises, by what the rig and the flash truly do."""

import json
from binascii import crc32
from collections import Counter

import numpy as np

from sunward_sim.judge.ideal import ideal_angles
from sunward_sim.judge.true_sun import TrueSun
from sunward_sim.kinematics import separation, surface_normal
from sunward_sim.rig import SECTIONS
from sunward_sim.rig.actuator import COAST, Actuator
from sunward_sim.rig.servo import Servo
from sunward_sim.rig.steppers import Stepper
from sunward_sim.scenario import Event
from sunward_sim.timeline import SECOND
from sunward_sim.world import World

# All in seconds.
_STOP = 0.02
_GUST_NOTICED = 5
_STOWED = 300  # to home from the far end and come back
_BOOTED = 10
_SAVED = 5
_LOOK = 2.5
_RECOVERED = 2 * 3600  # past the calm hold, the last retry and a restart loop's hour

_FLAT_DEGREES = 2.5
_HIGH_SUN = 0.1  # the sine of its altitude


class Broken(Exception):
    """A promise was not kept."""


class Referee:
    def __init__(self, world: World, checks: Counter[str]) -> None:
        self._world, self._checks = world, checks
        self._sun = TrueSun(world.site)
        self._config_file = world.board.flash.files["config.json"]
        self._sections = [world.config[name] for name in SECTIONS if world.config[name]]
        self._coast = COAST / SECOND * any(isinstance(axis, Actuator) for axis in world.rig.axes)
        world.settle()
        # Both copies of each record exist from here on, so that "one of them is whole" means something.
        for _ in range(2):
            world.ask("calibration clear")
            world.settle()
        self._begin()

    def _begin(self) -> None:
        self._still_at: list[float] | None = None  # each axis's travel when the emergency stop took hold
        self._latched = False
        self._open_since = self._gust_since = self._estop_since = self._hung_at = -np.inf
        self._was_open = False
        self._able_since = [self._world.now] * len(self._sections)
        self._slipped = [False] * len(self._sections)

    def _require(self, promise: str, kept: bool, detail: object = "") -> None:
        self._checks[promise] += 1
        if not kept:
            raise Broken(f"{promise}: {detail}")

    def watch(self, episode: list[Event]) -> None:
        world = self._world
        self._begin()
        for event in episode:
            world.add(event)
        edges = [event.at + lasts for event in episode for lasts in (0, event.seconds or 0)]
        moments = {edge + after for edge in edges for after in (-0.001, 0, _STOP + self._coast + 0.001)}
        for moment in sorted(moments.union(np.arange(min(edges), max(edges) + 2 * _BOOTED, _LOOK))):
            world.run_until(moment)
            self._look()
        self._recover(episode)
        self._inspect()

    def _look(self) -> None:
        world = self._world
        if world.board.chip.hung:
            self._hung_at = world.now
        for index, axis in enumerate(world.rig.axes):
            uncounted = self._sections[index].get("pulse_pin") in world.rig.wires.forced
            self._slipped[index] |= axis.jammed or uncounted
        self._look_at_estop()
        self._look_at_wind()

    def _look_at_estop(self) -> None:
        world, now = self._world, self._world.now
        is_open = world.rig.read(world.config["estop"]["pin"]) == 1
        if is_open and not self._was_open:
            self._open_since = now
        self._was_open = is_open
        if world.state != "estop" or world.board.chip.hung:  # the latch needs time to reach flash
            self._estop_since = now
        self._latched |= now - self._estop_since > _SAVED
        # Software that has hung stops nothing until its watchdog bites.
        holds = self._latched or (is_open and now - self._open_since > _STOP + self._coast)
        if not holds or now - self._hung_at < _BOOTED:
            self._still_at = None
            return
        # A servo that is freed from a jam springs to the place that it was holding.
        travels = [
            0 if isinstance(axis, Servo) and slipped else axis.travel
            for axis, slipped in zip(world.rig.axes, self._slipped, strict=True)
        ]
        if self._still_at is not None:
            moved = max(travel - before for travel, before in zip(travels, self._still_at, strict=True))
            self._require("no motion during an emergency stop", moved <= 0, f"{moved:.3f} degrees")
        self._still_at = travels

    def _look_at_wind(self) -> None:
        world, now, tracker = self._world, self._world.now, self._world.board.tracker
        blowing = bool(world.wind.gusts) and tracker is not None and not world.board.chip.hung
        if not blowing:
            self._gust_since = now + _LOOK  # it may begin just before the next look
        elif now - self._gust_since >= _GUST_NOTICED:
            self._require("a gust is noticed", tracker.windy)
        for index, axis in enumerate(world.rig.axes):
            if not blowing or world.state == "estop" or axis.jammed or tracker.axes[index].problem:
                self._able_since[index] = now
            # Steps lost in a jam show only at a switch, and a single axis has none at the flat pose.
            unprovable = self._slipped[index] and isinstance(axis, Stepper) and axis.name == "rotation"
            if axis.name != "azimuth" and not unprovable and now - self._able_since[index] > _STOWED:
                self._require("stowed in wind", abs(axis.angle) < _FLAT_DEGREES, f"{axis.name} {axis.angle}")

    def _recover(self, episode: list[Event]) -> None:
        """Somebody comes only for a manual pose, an emergency stop, a jam or a cut wire."""
        world = self._world
        needs_visit = any(event.kind in ("estop", "jam", "cut_wire") for event in episode)
        world.settle()
        if self._latched:
            self._require("the emergency stop stays latched", world.state == "estop", world.state)
        if needs_visit:
            world.ask("clear")
        world.ask("resume")
        give_up = world.now + _RECOVERED
        while world.state not in ("tracking", "night") and world.now < give_up:
            world.run(60)
        if any(self._slipped):  # lost counts are found by the nightly check
            self._run_until_sun(_HIGH_SUN, 1)
            self._run_until_sun(-1, -0.05)
        self._run_until_sun(_HIGH_SUN, 1)
        world.settle()
        self._require("tracking again", world.state == "tracking", world.state)
        times = np.array([world.now])
        ideal = ideal_angles(world.config, self._sun, times, self._sun.apparent(times))[0]
        error = separation(world.normal(), surface_normal(world.config["mount"], self._sun.latitude, ideal))
        tolerance = world.config["tracking"]["tolerance"]
        self._require("back within tolerance", bool(error <= tolerance), f"{error:.3f} degrees off")

    def _run_until_sun(self, low: float, high: float) -> None:
        times = np.arange(0, 2 * 86400, 900, dtype=np.float64) + self._world.now
        up = self._sun.apparent(times)[:, 2]
        self._world.run_until(times[np.argmax((low <= up) & (up <= high))])

    def _inspect(self) -> None:
        world, files = self._world, self._world.board.flash.files
        self._require("the firmware does not crash", not world.board.crashes, world.board.crashes[:1])
        self._require("no hard stop is hit", not world.hard_stop_hits)
        for axis, section in zip(world.rig.axes, self._sections, strict=True):
            if isinstance(axis, Actuator):
                self._require("one side of a bridge at a time", not axis.shoot_throughs)
                pause = axis.shortest_reversal
                self._require("dead time on reversal", pause >= section["dead_time"] - 0.001, pause)
        whole = [
            any(_is_whole(files[f"{name}.{slot}"]) for slot in "01") for name in ("state", "calibration")
        ]
        readable = all(whole) and files["config.json"] == self._config_file
        self._require("config, state and calibration are readable", readable)


def _is_whole(record: bytes) -> bool:
    checksum, _, body = record.partition(b" ")
    return checksum == b"%08x" % crc32(body) and isinstance(json.loads(body.split(b" ", 2)[2]), dict)
