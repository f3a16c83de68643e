"""Holds the firmware to its promises, by what the rig and the flash truly do."""

import json
from binascii import crc32
from collections import Counter

import numpy as np

from sunward_sim.campaign import promises
from sunward_sim.campaign.faults import CLOCK_JUMP, NEED_A_VISIT
from sunward_sim.judge.ideal import ideal_angles
from sunward_sim.judge.true_sun import TrueSun
from sunward_sim.kinematics import separation, surface_normal
from sunward_sim.rig.dc_motor import DcMotor
from sunward_sim.scenario import Event
from sunward_sim.world import World

# All in seconds.
_BOOTED = 10
_LOOK = 2.5
_RECOVERED = 2 * 3600  # past the calm hold, the last retry and a restart loop's hour
_WATCHED = 610  # that a visitor waits before trusting a sensor that jumped
_REVIVED = 30 * 3600  # past the next day's tries

_MOST_REFUSALS = 10
_SENSOR_DEGREES = 0.3  # that an angle sensor adds to the tolerance
_HIGH_SUN = 0.1  # the sine of its altitude


class Broken(Exception):
    """A promise was not kept."""


class Referee:
    def __init__(self, world: World, checks: Counter[str]) -> None:
        self._world, self._checks = world, checks
        self._sun = TrueSun(world.site)
        # A slew drive turns a degree a second, and rests as long as it runs.
        self._longest_move = 1800 if world.config["primary"]["drive"] == "slew" else 600
        world.settle(self._longest_move)
        # Both copies of each record exist from here on, so that "one of them is whole" means something.
        for _ in range(2):
            self._clear_calibration()

    def _clear_calibration(self) -> None:
        for _ in range(_MOST_REFUSALS):
            reply = self._world.ask("calibration clear")  # refused if a correction has just begun
            self._world.settle(self._longest_move)
            if reply["ok"]:
                return
        raise Broken(f"`calibration clear` is refused at rest: {reply}")

    def _require(self, promise: str, kept: bool, detail: object = "") -> None:
        self._checks[promise] += 1
        if not kept:
            raise Broken(f"{promise}: {detail}")

    def watch(self, episode: list[Event]) -> None:
        world, deployed = self._world, self._world.deployed
        witness = promises.Witness(world, episode)
        estop = promises.EmergencyStop(witness, self._require)
        others = [kind(witness, self._require) for kind in (promises.Hang, promises.Hold, promises.Wind)]
        for event in episode:
            self._add(event)
        for moment in _moments(episode, witness.coast):
            world.run_until(moment)
            witness.look()
            for promise in (estop, *others):
                promise.look()
        world.settle(self._longest_move)
        self._judge_memory(episode, estop.latched)
        self._recover(episode, witness)
        self._inspect(witness, deployed, any(event.kind == "config_edit" for event in episode))

    def _add(self, event: Event) -> None:
        world = self._world
        if event.kind == CLOCK_JUMP:
            jump = event.value or 0
            world.timeline.at(world.timeline.micros(event.at), lambda: world.clock.set(world.now + jump))
        else:
            world.add(event)

    def _judge_memory(self, episode: list[Event], latched: bool) -> None:
        world, kinds = self._world, Counter(event.kind for event in episode)
        if latched:
            self._require("the emergency stop stays latched", world.state == "estop", world.state)
        if not kinds["flicker"] and not kinds[CLOCK_JUMP]:
            return
        status = world.ask("status")
        if kinds["flicker"]:
            self._require("flickers are no restart loop", status["fault"] != "restart loop")
        if kinds[CLOCK_JUMP]:
            error = (status["time"] or world.now) - world.now
            self._require("a rejected clock is not believed", abs(error) < 60, f"{error:.0f} s ahead")

    def _recover(self, episode: list[Event], witness: promises.Witness) -> None:
        """Somebody comes only for a manual pose, a wrong clock, and the faults that need a visit."""
        world, kinds = self._world, {event.kind for event in episode}
        if CLOCK_JUMP in kinds:
            world.ask(f"time {round(world.now)}")
        if kinds & NEED_A_VISIT:
            world.ask("clear")
        world.ask("resume")
        if kinds & {"sensor_jump", "push"}:
            world.run(_WATCHED)
            world.settle(self._longest_move)
            world.ask("sensor trust")
        if any(witness.slipped):  # lost counts are found by the nightly check
            self._run_until_sun(_HIGH_SUN, 1)
            self._run_until_sun(-1, -0.05)
        give_up = world.now + (_REVIVED if "motor_supply" in kinds else _RECOVERED)
        while world.state not in ("tracking", "night") and world.now < give_up:
            world.run(60)
        self._run_until_sun(_HIGH_SUN, 1)
        world.settle(self._longest_move)
        self._require("tracking again", world.state == "tracking", world.state)
        config, times = world.deployed, np.array([world.now])
        ideal = ideal_angles(config, self._sun, times, self._sun.apparent(times))[0]
        error = separation(world.normal(), surface_normal(config["mount"], self._sun.latitude, ideal))
        sensed = any(section.get("sensor") for section in witness.sections)
        tolerance = config["tracking"]["tolerance"] + _SENSOR_DEGREES * sensed
        self._require("back within tolerance", bool(error <= tolerance), f"{error:.3f} degrees off")

    def _run_until_sun(self, low: float, high: float) -> None:
        times = np.arange(0, 2 * 86400, 900, dtype=np.float64) + self._world.now
        up = self._sun.apparent(times)[:, 2]
        self._world.run_until(times[np.argmax((low <= up) & (up <= high))])

    def _inspect(self, witness: promises.Witness, config: object, edited: bool) -> None:
        world, files = self._world, self._world.board.flash.files
        self._require("the firmware does not crash", not world.board.crashes, world.board.crashes[:1])
        self._require("no hard stop is hit", not world.hard_stop_hits)
        for axis, section in zip(world.rig.axes, witness.sections, strict=True):
            if isinstance(axis, DcMotor):
                self._require("one side of a bridge at a time", not axis.shoot_throughs)
                pause = axis.shortest_reversal
                self._require("dead time on reversal", pause >= section["dead_time"] - 0.001, pause)
        whole = [
            any(_is_whole(files[f"{name}.{slot}"]) for slot in "01") for name in ("state", "calibration")
        ]
        readable = all(whole) and (world.deployed == config or edited)
        self._require("config, state and calibration are readable", readable)


def _moments(episode: list[Event], coast: float) -> list[float]:
    """Regular looks, and close ones around each beginning and end."""
    edges = [event.at + lasts for event in episode for lasts in (0, event.seconds or 0)]
    for event in episode:
        if event.kind == "flicker":
            edges.extend(np.linspace(event.at, event.at + (event.seconds or 0), 4 * (event.count or 0) + 1))
    deadlines = promises.STOP + coast, promises.PRESS, promises.STORED, promises.HEARTBEAT + coast
    close = {edge + after + 0.001 for edge in edges for after in (-0.002, -0.001, *deadlines)}
    # Nothing happens between a clock's jump and its rejection.
    first = min(event.at for event in episode if event.kind != CLOCK_JUMP)
    return sorted(close.union(np.arange(first, max(edges) + 2 * _BOOTED, _LOOK)))


def _is_whole(record: bytes) -> bool:
    checksum, _, body = record.partition(b" ")
    return checksum == b"%08x" % crc32(body) and isinstance(json.loads(body.split(b" ", 2)[2]), dict)
