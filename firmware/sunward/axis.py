"""One axis in degrees: soft limits, backlash, its switches, and what to do when it fails."""

from sunward.drives.base import AT_REST, AxisFault
from sunward.owner import NEVER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sunward.drives.base import BaseDrive
    from sunward.eventlog import EventLog
    from sunward.hints import Config, Legs
    from sunward.inputs import Inputs, Switch
    from sunward.timekeeper import Timekeeper

_UNKNOWN = "position unknown: measure it and send `position %s ANGLE`"
_BESIDE_DEGREES = 5
_ROUGH_DEGREES = 3  # that a rough position may be out by
_RETRY_SECONDS = (2, 120, 900)
_FORGIVEN_SECONDS = 3600  # failures further apart than this do not add up


class Axis:
    def __init__(
        self,
        name: str,
        config: "Config",
        drive: "BaseDrive",
        inputs: "Inputs",
        clock: "Timekeeper",
        log: "EventLog",
        on_switches: "Callable[[Axis], Legs] | None" = None,
    ) -> None:
        """`on_switches` is how it homes if it has a home switch."""
        self.name, self.config, self.drive = name, config, drive
        self._clock, self._log = clock, log
        self.low, self.high = config["min"], config["max"]
        self.home_switch = inputs.switch(name + " home", config, "home_switch")
        self.limit_switch = inputs.switch(name + " limit", config, "limit_switch")
        home_angle = config.get("home_angle")
        if home_angle is None:
            home_angle = config.get("retracted_angle", self.low)
        self.home_way = -1 if home_angle <= self.low else 1
        pairs = ((self.home_switch, self.home_way), (self.limit_switch, -self.home_way))
        self._switches = [(switch, way) for switch, way in pairs if switch]
        self.can_home = drive.finds_home or bool(self.home_switch)
        self._find_home = on_switches or drive.find_home
        # Whether it is sure to be where it was left after a time without power.
        self.stays_put = bool(config.get("self_locking") or drive.self_locking)
        self._backlash = round(config["backlash"] * drive.per_degree)

        self.count = 0  # where the axis itself is, in the drive's counts
        self.origin = 0  # the drive's position less `count`, with the backlash taken up backward
        self.known = False
        self.estimated = False  # `count` is at least good enough to bound the search for home
        self.rough = False  # `count` is within a few degrees, which is good enough for a stow
        self.homed = False  # ever, with this geometry
        self.check_due = self._was_known = self._slipped = False
        self.travelled = 0.0  # degrees since it last homed
        self.drift: float | None = None
        self.target: float | None = None
        self.moving = False
        self.nudging = self._creeping = False
        self.tripped: Switch | None = None  # the switch that ended the last leg
        self.problem: str | None = None
        self.retry_at = 0  # uptime; 0 with a problem means that it is latched
        self.dormant = False  # latched, but by what a dead motor supply would cause too
        self._failures = self._failed_at = self._way = self._old_origin = 0
        self._open_at_start: Switch | None = None
        self._legs: Legs | None = None
        # A leg goes to `_goal`. In strides, it is `paused` before each, and the last one went to `_reached`.
        self._goal = self._reached = self._stride = 0
        self.paused = self._slow = self._turned = False

    def restore(self, kept: "Config | None", with_position: bool) -> None:
        if kept:
            self.problem, self.dormant = kept["fault"], kept.get("dormant", False)
            self.homed, self.travelled = kept.get("homed", True), kept.get("travelled", 0)
            if kept["at"] and with_position and self.stays_put:
                self.drive.position, self.origin, self.count = kept["at"]
                self.known = self.estimated = True
        if not self.known:
            self.lose()
            if kept and kept["near"] is not None and (self.stays_put or self.drive.absolute):
                self.drive.position = self.count = self.drive.counts(kept["near"])
                self.rough = True
        self.rough = self.rough or self.known

    def saved(self, with_position: bool) -> "Config":
        keep = with_position and self.known and self.stays_put
        return {
            "fault": None if self.retry_at else self.problem,
            "at": [self.drive.position, self.origin, self.count] if keep else None,
            "dormant": self.dormant,
            "homed": self.homed,
            "travelled": int(self.travelled),
        }

    def turn(self) -> int:
        """End a wait to try again if it is over. Returns the uptime at which one ends."""
        if self.retry_at and self._clock.uptime >= self.retry_at:
            self.problem, self.retry_at = None, 0
        return self.retry_at or NEVER

    def revive(self) -> None:
        """Give a dormant axis one more try."""
        if self.dormant:
            self.problem, self.dormant = None, False
            self._failures, self._failed_at = self.config["retries"], self._clock.uptime

    def hurry(self, urgent: bool) -> None:
        """A stow waits neither for a motor to cool nor for the next try."""
        if urgent and not self.drive.urgent:
            self.retry_at = self.retry_at and 1
        self.drive.urgent = urgent

    def check(self) -> None:
        """Have the next move that may check the count go by way of home."""
        self.check_due = self.can_home

    def has_slipped(self) -> bool:
        """Whether it has found its count wrong since this was last asked."""
        slipped, self._slipped = self._slipped, False
        return slipped

    def can_move(self) -> bool:
        return not self.problem or (self._goes_by_rough() and self.problem == _UNKNOWN % self.name)

    def angle(self) -> "float | None":
        return self.drive.angle(self._follow()) if self.known else None

    def place(self, seconds: float = 0) -> "float | None":
        """Its rough angle at this instant, or so many seconds on."""
        drive = self.drive
        count = self._follow() + drive.live() - drive.position
        if self._way:
            count = _toward(count, self._reached, int(seconds * drive.speed / drive.duty * drive.per_degree))
        return self._rough_angle(count)

    def _rough_angle(self, count: int) -> "float | None":
        # A timed count runs on after the rod has stopped, and a stepper's in a jam.
        angle = self.drive.angle(max(0, count) if self.drive.finds_home else count)
        return angle if self.rough and self.low - 30 < angle < self.high + 30 else None

    def grip(self) -> "float | None":
        """The angle for a servo that held before a restart, and has had no pulse since."""
        return self.place() if self.drive.absolute and self.config["hold"] and not self.known else None

    def near(self, checking: bool) -> float:
        """Where the next move will start from: beside the home switch, if it homes first."""
        if (self.rough and self.drive.urgent) or (self.known and not (checking and self.check_due)):
            return self.drive.angle(self.count)
        if self.drive.absolute:
            return float((self.low + self.high) / 2)
        return float(self.low if self.home_way < 0 else self.high)

    def beside_home(self, angle: float) -> bool:
        return bool(self.home_switch) and abs(angle - self.config["home_angle"]) < _BESIDE_DEGREES

    def waits_for_calm(self, angle: float) -> bool:
        """On a new machine, a search for home could turn the panel broadside to a gale."""
        return self.stays_put and not (self.homed or self.known or self.beside_home(angle))

    def _goes_by_rough(self) -> bool:
        return self.rough and self.drive.urgent and not self.drive.absolute

    def _homes_first(self, angle: float, checking: bool) -> bool:
        """A stow does so only if home is on its way, or there is nothing else to go by."""
        if self.known and not (checking and self.check_due):
            return False
        return self.beside_home(angle) or not self._goes_by_rough()

    def must_move(self, angle: float, checking: bool) -> bool:
        if self._homes_first(angle, checking):
            return True
        if self.known:
            return self.drive.counts(angle) != self.count
        return abs(self._within_limits(angle) - self.drive.angle(self.count)) > 1

    def _within_limits(self, angle: float) -> float:
        margin = 0 if self.known or not self._goes_by_rough() or self.beside_home(angle) else _ROUGH_DEGREES
        return float(max(self.low + margin, min(self.high - margin, angle)))

    def go(self, angle: float, checking: bool = False) -> None:
        """Set off for `angle`, by way of home if the position is unknown or `checking` and a check is due."""
        if self.nudging:
            self._nudge(angle)
            return
        self.target = angle = self._within_limits(angle)
        self.moving = True
        if not self._homes_first(angle, checking):
            self.travelled += abs(angle - self.drive.angle(self.count))
            self._head_for(angle)
        elif self.can_home:
            self._old_origin, self._was_known = self.origin, self.known
            self._legs = self._find_home(self)
            self._next_leg()
        else:
            self.drive.position = self.count = self.drive.counts(angle)
            self.origin, self.known, self.rough, self._way = 0, True, True, 1
            self.drive.move(self.count, False)

    def nudge_next(self) -> bool:
        """Make the next `go` a move by so many degrees, without homing, if the position is unknown."""
        self.nudging = not self.known
        return self.nudging

    def creep_next(self) -> None:
        """Make the next `go` a slow one."""
        self._creeping = True

    def _nudge(self, degrees: float) -> None:
        """Move an axis that has not homed yet, to see which way it turns."""
        self.target, self.moving, self.nudging = None, True, False
        way = -1 if self.drive.angle(1) < self.drive.angle(0) else 1
        self._leg(self.count + way * round(degrees * self.drive.per_degree), self._creeping)

    def _head_for(self, angle: float) -> None:
        for switch, way in self._switches:
            limit = self.high if way > 0 else self.low
            if switch.active and (self.drive.angle(self.count) - limit) * way < (
                0.25 if self.known else -2 * _ROUGH_DEGREES
            ):
                self.fail(switch.name + " switch is open away from its place")
                return
        self._leg(self.drive.counts(angle), self._creeping)

    def _leg(self, count: int, slow: bool) -> None:
        self._goal, self._reached, self._slow, self._turned = count, self.count, slow, True
        if self._stride:
            self.paused, self.tripped = True, None
        else:
            self._run_to_count(count)

    def has_turned(self) -> bool:
        """Whether a leg has begun since this was last asked."""
        turned, self._turned = self._turned, False
        return turned

    def take_strides(self, degrees: int) -> None:
        """From now on, be `paused` every so many degrees, or with 0 never. A leg under way pauses at once."""
        self._stride = int(degrees * self.drive.per_degree)
        if self._stride and self._way and self._reached == self._goal:
            self._reached = self._follow()
            self.drive.stop()

    def mid_stride(self) -> "float | None":
        """Its rough angle, half-way through the stride that it is paused before."""
        stop = _toward(self._reached, self._goal, self._stride) if self.paused else self.count
        return self._rough_angle((self.count + stop) // 2)

    def resume(self) -> None:
        if self.paused:
            self.paused = False
            self._run_to_count(_toward(self._reached, self._goal, self._stride))

    def _run_to_count(self, count: int) -> None:
        self._reached = count
        way = self._way = (count > self.count) - (count < self.count)
        self.tripped = self._open_at_start = None
        for switch, side in self._switches:
            if switch.active:
                self._open_at_start = switch
                if side == way * self.drive.sense:
                    self.tripped, self._way = switch, 0
        if self._way:
            self.drive.searching = not self.known
            self.drive.move(count + self.origin + (self._backlash if way > 0 else 0), self._slow)

    def _follow(self) -> int:
        """Where the motor has pushed the axis to: it trails by the backlash when going forward."""
        motor = self.drive.position - self.origin
        return max(motor - self._backlash, min(motor, self.count))

    def service(self) -> int:
        """Carry on. Returns the milliseconds until the next call, or AT_REST."""
        if self._way:
            wait = self.drive.service()
            if wait != AT_REST:
                return wait
            self.count, self._way = self._follow(), 0
        if self._reached != self._goal and not (self.tripped or self.drive.stalled):
            self.paused = True
            return 0
        if self._legs:
            self._next_leg()
            return 0
        self.moving = False
        if self.drive.stalled:
            self.drive.stalled = False
            self.fail(*self.drive.stall_fault())
        elif self.tripped and (self.known or self.target is not None):
            self.fail("%s switch opened at %.1f" % (self.tripped.name, self.drive.angle(self.count)))
        elif self.drive.miscounted:
            self.lose()
        self.tripped, self.drive.miscounted = None, False
        return AT_REST

    def _next_leg(self) -> None:
        assert self._legs and self.target is not None
        try:
            self._leg(*next(self._legs))
            return
        except StopIteration:
            self._end_homing()
            note = self.name
            if self.estimated:
                moved = self.origin - self._old_origin
                self.drift = self.drive.angle(self.count + moved) - self.drive.angle(self.count)
                note += " drift %.2f" % self.drift
            self._log.add("homed", note)
            self._slipped = (
                self._was_known
                and bool(self.home_switch)
                and (not self.estimated or abs(self.drift or 0) > 1)
            )
            self.known = self.estimated = self.rough = self.homed = True
            self.check_due, self.travelled = False, 0
            self._head_for(self.target)
        except AxisFault as fault:
            self._end_homing()
            self.fail(*fault.args)

    def _end_homing(self) -> None:
        self._legs = self.tripped = None
        self.drive.stalled = self.drive.miscounted = False

    def rezero(self, count: int) -> None:
        """The axis is at `count`, whatever was believed."""
        self.origin += self.count - count
        self.count = count

    def guard(self) -> None:
        """Halt if a switch has opened, other than the one that this leg is leaving."""
        for switch, _ in self._switches:
            if self._way and switch.active and switch is not self._open_at_start and not self.tripped:
                self.tripped = switch
                self.drive.halt()

    def stop(self, at_once: bool = False) -> None:
        self.nudging = self._creeping = False
        if not self.moving:
            return
        if self._legs:
            self.known = self.known and not self.tripped  # the switch may have shown the count to be wrong
            self._end_homing()
        self.target, self.paused, self._goal = None, False, self._reached
        if at_once:
            self.drive.halt()
        else:
            self.drive.stop()

    def lose(self) -> None:
        """The position is no longer sure. An axis that cannot find it again says so and waits."""
        self.known, self.rough = False, self.rough and not self.drive.absolute
        if not (self.can_home or self.drive.absolute or self.problem):
            self.problem, self.retry_at = _UNKNOWN % self.name, 0

    def fail(self, reason: str, final: bool = False) -> None:
        """Stop now. It tries again after a while, unless that is `final`."""
        self.stop(True)
        now = self._clock.uptime
        self._failures = self._failures + 1 if now - self._failed_at < _FORGIVEN_SECONDS else 1
        self._failed_at = now
        self.known, self.target, self.problem = False, None, reason
        self.rough, self._slipped = self.rough and self.drive.sensed, not self.drive.sensed
        retries = self.config["retries"] if self.can_home and not final else 0
        final = self._failures > retries
        self.dormant = final and retries > 0
        self.retry_at = 0 if final else now + _RETRY_SECONDS[min(self._failures, 3) - 1]
        self._log.add("fault" if final else "retry", self.name + ": " + reason)

    def clear(self) -> None:
        """Forget a fault, and the count that went with it."""
        if self.problem:
            self.problem, self._failures, self.retry_at, self.estimated = None, 0, 0, False
            self.dormant = False
            self.lose()

    def declare(self, angle: float) -> None:
        self.clear()
        self.rezero(self.drive.counts(angle))
        self.known = self.rough = self.homed = True
        self.problem = None


def _toward(start: int, goal: int, most: int) -> int:
    return max(start - most, min(start + most, goal))
