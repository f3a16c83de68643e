"""The promises that must hold at every moment of an episode. Each is judged by what the rig truly does."""

from collections.abc import Callable
from math import inf

from sunward_sim.kinematics import UP, separation
from sunward_sim.rig import SECTIONS
from sunward_sim.rig.dc_motor import DcMotor
from sunward_sim.rig.servo import Servo
from sunward_sim.rig.steppers import Stepper
from sunward_sim.scenario import Event
from sunward_sim.timeline import SECOND
from sunward_sim.world import World

Require = Callable[[str, bool, object], None]  # the promise, whether it was kept, and what was seen

# All in seconds.
STOP = 0.02
PRESS = 0.05  # the shortest that must latch
STORED = 0.2  # from a press to its latch in flash, behind a write that was under way
HEARTBEAT = 0.5
SLOWED = 2  # from `stop` to rest
_GUST_NOTICED = 5
_STOWED = 300  # to home from the far end and come back

_FLAT_DEGREES = 2.5
_ROUGHLY_FLAT_DEGREES = 10  # by a rough position
_FURTHER_DEGREES = 5


class Witness:
    """What has befallen the machine in this episode, as far as the promises depend on it."""

    def __init__(self, world: World, episode: list[Event]) -> None:
        self.world, self.episode = world, episode
        self.sections = [world.config[name] for name in SECTIONS if world.config[name]]
        self.coast = max(axis.coast / SECOND if isinstance(axis, DcMotor) else 0 for axis in world.rig.axes)
        self.slipped = [False] * len(self.sections)  # the axis may not be where anything says that it is
        self.running_since = -inf  # the firmware, with no hang or restart. Infinite while it does not
        self.hung_since = inf
        self.memory_lost = False
        self._boots = world.board.boots

    def lasting(self, *kinds: str) -> list[Event]:
        now = self.world.now
        events = [event for event in self.episode if event.kind in kinds]
        return [event for event in events if event.at - 0.001 <= now <= event.at + (event.seconds or 0.001)]

    def look(self) -> None:
        world, board, now = self.world, self.world.board, self.world.now
        self.hung_since = min(self.hung_since, now) if board.chip.hung else inf
        running = board.tracker and board.powered and not board.chip.hung
        self.running_since = min(self.running_since, now) if running and board.boots == self._boots else inf
        self.memory_lost |= self.running_since == inf and bool(self.lasting("bus_fault", "clock_lost"))
        self._boots = board.boots
        for index, (axis, section) in enumerate(zip(world.rig.axes, self.sections, strict=True)):
            cut = set(world.rig.wires.forced)
            uncounted = {section.get("pulse_pin"), section.get("pulse_b_pin")} & cut
            self.slipped[index] |= bool(axis.jammed or world.rig.supply < 1 or uncounted)

    def travels(self) -> list[float]:
        """A servo that is freed from a jam springs to the place that it was holding, so that is left out."""
        pairs = zip(self.world.rig.axes, self.slipped, strict=True)
        return [0 if isinstance(axis, Servo) and slipped else axis.travel for axis, slipped in pairs]


class Promise:
    def __init__(self, witness: Witness, require: Require) -> None:
        self._witness, self._world, self._require = witness, witness.world, require
        self._still_at: list[float] | None = None

    def look(self) -> None:
        raise NotImplementedError

    def _keep_still(self, promise: str, applies: bool) -> None:
        travels = self._witness.travels() if applies and not self._witness.lasting("push") else None
        if travels and self._still_at:
            moved = max(travel - before for travel, before in zip(travels, self._still_at, strict=True))
            self._require(promise, moved <= 0, f"{moved:.3f} degrees")
        self._still_at = travels


class EmergencyStop(Promise):
    latched = False
    _open_since = _pressed_at = _still_from = inf

    def look(self) -> None:
        witness, world, now = self._witness, self._world, self._world.now
        is_open = world.rig.read(world.config["estop"]["pin"]) == 1
        self._open_since = min(self._open_since, now) if is_open else inf
        if now - self._open_since >= PRESS and witness.running_since <= self._open_since:
            self._pressed_at = self._open_since
        seen = witness.running_since <= self._pressed_at <= now - STORED
        self.latched |= seen or world.state == "estop"
        # In a hang it is the heartbeat that stops the motors.
        cut_at = max(self._open_since + STOP, witness.hung_since + HEARTBEAT if world.board.chip.hung else 0)
        if self.latched:
            self._still_from = min(self._still_from, now, cut_at)
        still = now - min(self._still_from, cut_at) > witness.coast
        self._keep_still("no motion during an emergency stop", still)


class Hang(Promise):
    def look(self) -> None:
        stopped = self._world.now - self._witness.hung_since > HEARTBEAT + self._witness.coast
        self._keep_still("a hang stops every motor", stopped)


class Hold(Promise):
    """After `stop`, only the wind may move the panel."""

    _still_from = inf
    _blown = False

    def look(self) -> None:
        witness, now = self._witness, self._world.now
        for event in witness.episode:
            if event.line == "stop" and witness.running_since <= event.at < now - STORED:
                self._still_from = event.at + SLOWED
        self._blown |= bool(self._world.wind.gusts)
        self._keep_still("no motion after stop", now > self._still_from and not self._blown)


class Wind(Promise):
    """The campaign's wind pose is flat."""

    def __init__(self, witness: Witness, require: Require) -> None:
        super().__init__(witness, require)
        self._gust_since = self._flattest = inf
        self._able_since = [self._world.now] * len(witness.sections)

    def look(self) -> None:
        world, now, tracker = self._world, self._world.now, self._world.board.tracker
        running = self._witness.running_since < inf
        self._gust_since = min(self._gust_since, now) if world.wind.gusts and running else inf
        if now - self._gust_since >= _GUST_NOTICED:
            self._require("a gust is noticed", tracker.windy, "")
        if world.wind.gusts and (self._flattest < inf or not tracker or tracker.windy):
            self._look_at_tilt()
        else:
            self._flattest = inf
        self._look_at_stow(self._gust_since < inf)

    def _look_at_tilt(self) -> None:
        witness, tilt = self._witness, float(separation(self._world.normal(), UP))
        self._flattest = min(self._flattest, tilt)
        # Without its position an axis must find a switch, wherever that is. See "Limits" in safety.md.
        pairs = zip(self._world.rig.axes, witness.slipped, strict=True)
        lost = witness.memory_lost or any(
            slipped and not isinstance(axis, DcMotor) for axis, slipped in pairs
        )
        if not lost:
            seen = f"{self._flattest:.1f} degrees, then {tilt:.1f}"
            self._require("never further from the wind pose", tilt <= self._flattest + _FURTHER_DEGREES, seen)

    def _look_at_stow(self, blowing: bool) -> None:
        witness, world, now = self._witness, self._world, self._world.now
        for index, axis in enumerate(world.rig.axes):
            stuck = axis.jammed or world.rig.supply < 1
            if not blowing or world.state == "estop" or stuck or world.board.tracker.axes[index].problem:
                self._able_since[index] = now
            # Steps lost in a jam show only at a switch, and a single axis has none at the flat pose.
            unprovable = witness.slipped[index] and isinstance(axis, Stepper) and axis.name == "rotation"
            if axis.name != "azimuth" and not unprovable and now - self._able_since[index] > _STOWED:
                rough = world.board.tracker.axes[index].angle() is None
                within = _ROUGHLY_FLAT_DEGREES if rough else _FLAT_DEGREES
                self._require("stowed in wind", abs(axis.angle) < within, f"{axis.name} {axis.angle}")
