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
        self.check_due = False
        self.drift: float | None = None
        self.target: float | None = None
        self.moving = False
        self.nudging = self._creeping = False
        self.tripped: Switch | None = None  # the switch that ended the last leg
        self.problem: str | None = None
        self.retry_at = 0  # uptime; 0 with a problem means that it is latched
        self._failures = self._failed_at = self._way = self._old_origin = 0
        self._open_at_start: Switch | None = None
        self._legs: Legs | None = None

    def restore(self, kept: "Config | None", with_position: bool) -> None:
        if kept:
            self.problem = kept["fault"]
            if kept["at"] and with_position and self.stays_put:
                self.drive.position, self.origin, self.count = kept["at"]
                self.known = self.estimated = True
        if not self.known:
            self.lose()

    def saved(self, with_position: bool) -> "Config":
        keep = with_position and self.known and self.stays_put
        return {
            "fault": None if self.retry_at else self.problem,
            "at": [self.drive.position, self.origin, self.count] if keep else None,
        }

    def turn(self) -> int:
        """End a wait to try again if it is over. Returns the uptime at which one ends."""
        if self.retry_at and self._clock.uptime >= self.retry_at:
            self.problem, self.retry_at = None, 0
        return self.retry_at or NEVER

    def hurry(self, urgent: bool) -> None:
        """A stow waits neither for a motor to cool nor for the next try."""
        if urgent and not self.drive.urgent:
            self.retry_at = self.retry_at and 1
        self.drive.urgent = urgent

    def check(self, due: bool = True) -> None:
        """Have the next move that may check the count go by way of home."""
        self.check_due = due and self.can_home

    def can_move(self) -> bool:
        return not self.problem

    def angle(self) -> "float | None":
        return self.drive.angle(self._follow()) if self.known else None

    def near(self, checking: bool) -> float:
        """Where the next move will start from: beside the home switch, if it homes first."""
        if self.known and not (checking and self.check_due):
            return self.drive.angle(self.count)
        if self.drive.absolute:
            return float((self.low + self.high) / 2)
        return float(self.low if self.home_way < 0 else self.high)

    def beside_home(self, angle: float) -> bool:
        return bool(self.home_switch) and abs(angle - self.config["home_angle"]) < _BESIDE_DEGREES

    def must_move(self, angle: float, checking: bool) -> bool:
        return not self.known or (checking and self.check_due) or self.drive.counts(angle) != self.count

    def go(self, angle: float, checking: bool = False) -> None:
        """Set off for `angle`, by way of home if the position is unknown or `checking` and a check is due."""
        if self.nudging:
            self._nudge(angle)
            return
        self.target = angle = self.low if angle < self.low else self.high if angle > self.high else angle
        self.moving = True
        if self.known and not (checking and self.check_due):
            self._head_for(angle)
        elif self.can_home:
            self._old_origin = self.origin
            self._legs = self._find_home(self)
            self._next_leg()
        else:
            self.drive.position = self.count = self.drive.counts(angle)
            self.origin, self.known, self._way = 0, True, 1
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
            if switch.active and (self.drive.angle(self.count) - limit) * way < 0.25:
                self.fail(switch.name + " switch is open away from its place")
                return
        self._leg(self.drive.counts(angle), self._creeping)

    def _leg(self, count: int, slow: bool) -> None:
        way = self._way = (count > self.count) - (count < self.count)
        self.tripped = self._open_at_start = None
        for switch, side in self._switches:
            if switch.active:
                self._open_at_start = switch
                if side == way * self.drive.sense:
                    self.tripped, self._way = switch, 0
        if self._way:
            self.drive.searching = not self.known
            self.drive.move(count + self.origin + (self._backlash if way > 0 else 0), slow)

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
        if self._legs:
            self._next_leg()
            return 0
        self.moving = False
        if self.drive.stalled:
            self.drive.stalled = False
            self.fail(*self.drive.stall_fault())
        elif self.tripped and self.known:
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
            self.known = self.estimated = True
            self.check_due = False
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
        self.target = None
        if at_once:
            self.drive.halt()
        else:
            self.drive.stop()

    def lose(self) -> None:
        """The position is no longer sure. An axis that cannot find it again says so and waits."""
        self.known = False
        if not (self.can_home or self.drive.absolute or self.problem):
            self.problem, self.retry_at = _UNKNOWN % self.name, 0

    def fail(self, reason: str, final: bool = False) -> None:
        """Stop now. It tries again after a while, unless that is `final`."""
        self.stop(True)
        now = self._clock.uptime
        self._failures = self._failures + 1 if now - self._failed_at < _FORGIVEN_SECONDS else 1
        self._failed_at = now
        self.known, self.target, self.problem = False, None, reason
        final = final or not self.can_home or self._failures > self.config["retries"]
        self.retry_at = 0 if final else now + _RETRY_SECONDS[min(self._failures, 3) - 1]
        self._log.add("fault" if final else "retry", self.name + ": " + reason)

    def clear(self) -> None:
        """Forget a fault, and the count that went with it."""
        if self.problem:
            self.problem, self._failures, self.retry_at, self.estimated = None, 0, 0, False
            self.lose()

    def declare(self, angle: float) -> None:
        self.clear()
        self.rezero(self.drive.counts(angle))
        self.known, self.problem = True, None
