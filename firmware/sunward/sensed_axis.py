"""An axis with an absolute sensor. It never homes.

The drive's count says where the axis should be, and each look at the sensor is weighed against that. So a
motor is never left to wait for a reading, and without a sensor the count alone still finds the stow pose.
"""

from time import ticks_add, ticks_diff, ticks_ms

from sunward.axis import Axis
from sunward.drives.base import AT_REST
from sunward.owner import Owner
from sunward.sensors.look import CALM, ERRATIC, Look
from sunward.sensors.reckoning import Reckoning
from sunward.unload import borrow

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from sunward.hints import Config, Reply
    from sunward.sensors.angle_sensor import AngleSensor

READING_MS = 50
BOOT_READINGS = 8
_MOST_READINGS = 64
_STRIDE_MS = 1500  # of running before the first look, at a degree a second
_TRIES = 2  # runs to one target that bring it little nearer, in a calm
_WATCH_SECONDS, _WARY_SECONDS = 900, 30  # between looks at rest

# In degrees. Shaking widens the first three.
_ARRIVED = 0.5
_SURE = 1  # a difference that noise does not explain
_WINDOW = 1.2  # of running, after which the sensor must have seen some of it
_AGREES = 0.3
_OUT_OF_STOW = 2  # a difference at rest that is worth a closer look
_PROBE = 2.5
_JUMP = 15  # no push is believed to be greater

_NOT_SET_UP = "its sensor is not set up: run `sunward bench`"
_JUMPED = "its sensor jumped: check its fixing, then send `sensor trust`"
_STILL = "does not turn: jammed or unpowered"


class SensedAxis(Axis):
    sensor: "AngleSensor"
    blind: "str | None" = None  # why the sensor is not believed
    _job: "Iterator[int]"
    _looks = 0  # 0 before the first, 1 after a hasty one, and 2 from then on
    _stuck = False  # the motor ran and the reading stood still, and either may be at fault
    _proven = False  # it has been seen to turn the right way
    _remembered = False  # its count is from before a restart, and no look has been weighed against it
    _pushed = 0.0  # degrees that the reading has changed by with no motor running
    _leap = 0.0  # degrees that the last look moved the count by, if it may have seen only part of a jump
    _reckoned = _anchor = _went = 0.0  # after the last look; and a window's first reading, and its running
    _look_at = 0  # uptime

    def __init__(self, *parts: "Any") -> None:
        super().__init__(*parts)
        drive: Any = self.drive
        self.reckoning = Reckoning(drive) if self.config.get("pulse_pin", 0) is None else None
        self._worth_a_start = 0.6 * drive.accuracy / drive.per_degree
        self._stride_ms = min(1800, int(_STRIDE_MS * drive.duty / drive.speed))

    def fit(self, sensor: "AngleSensor", read: "Callable[[], float]", replan: "Callable[[], None]") -> None:
        self.sensor, self._look, self._replan = sensor, Look(read, 25 if sensor.lively else 10), replan
        self.known = self.rough = self._remembered = self.rough and bool(sensor.setup)
        self._reckoned = self._here()

    def restore(self, kept: "Config | None", with_position: bool) -> None:
        super().restore(kept, with_position)
        if kept and self.reckoning and kept.get("learnt"):
            self.reckoning.restore(kept["learnt"])
        jumped, self._pushed = kept.get("doubts", (False, 0)) if kept else (False, 0)
        if jumped and self.rough:
            self.blind, self._looks = _JUMPED, 2

    def saved(self, with_position: bool) -> "Config":
        part = super().saved(with_position)
        if part["fault"] in (self.blind, _NOT_SET_UP):
            part["fault"] = None  # the next boot sees for itself
        part["learnt"] = self.reckoning and self.reckoning.saved()
        part["doubts"] = [self.blind == _JUMPED, self._pushed]
        return part

    def start_afresh(self) -> None:
        """Believe the sensor's next word, whatever it is."""
        if self.problem in (self.blind, _NOT_SET_UP):
            self.problem = None
        self.blind, self._stuck, self._remembered, self._pushed = None, False, False, 0
        self._looks = self._look_at = 0
        self.known = self.rough = self.known and bool(self.sensor.setup)

    def clear(self) -> None:
        if self.problem:
            super().clear()
            self.start_afresh()

    def doubt(self) -> "str | None":
        if not self.sensor.setup:
            return _NOT_SET_UP
        if self._pushed and not self.blind:
            return (
                "it moved %.0f degrees by itself: check its sensor, then send `sensor trust`" % self._pushed
            )
        return self.blind or ("its sensor may be stuck" if self._stuck else None)

    def hurry(self, urgent: bool) -> None:
        if urgent:
            self.look_soon()
        super().hurry(urgent)

    def look_soon(self) -> bool:
        """True if that has brought the next look forward."""
        later = self._look_at
        self._look_at = min(later, self._clock.uptime + _WARY_SECONDS)
        return self._look_at < later

    def can_move(self) -> bool:
        by_count = self.problem == self.blind or (self._stuck and self.drive.urgent)
        return not self.problem or (self.known and by_count)

    def must_move(self, angle: float, checking: bool) -> bool:
        unsure = not self.known or self._stuck or self._look.shake > CALM
        return unsure or abs(self._within_limits(angle) - self._here()) > self._worth_a_start

    def _here(self) -> float:
        return self.drive.angle(self._follow())

    def _within_limits(self, angle: float) -> float:
        """A push may have been the sensor slipping, so keep to what is safe either way. A stow cannot."""
        slip = 0 if self.drive.urgent else self._pushed
        return float(max(self.low + max(0, slip), min(self.high + min(0, slip), angle)))

    def turn(self) -> int:
        due, now = super().turn(), self._clock.uptime
        if self.sensor.setup and now >= self._look_at:
            every = _WARY_SECONDS if self.drive.urgent or self.blind or self._stuck else _WATCH_SECONDS
            self._look_at = now + (every - now % every if self.read() else 1)  # both axes on one wake
        self.problem = self.problem or self.blind
        return min(due, self._look_at) if self.sensor.setup else due

    def go(self, angle: float, checking: bool = False) -> None:
        self._look.begin()
        if self.nudging:
            self._nudge(angle)
            self._job = self._run()
        else:
            self.target, self.moving = self._within_limits(angle), True
            self._job = self._move(self.target)

    def service(self) -> int:
        for wait in self._job:
            return wait
        return self._end_move()

    def _move(self, target: float) -> "Iterator[int]":
        if not self.sensor.setup:
            self.fail(_NOT_SET_UP, True)
            return
        urgent = self.drive.urgent
        if self._leap or not (urgent and self.known and self._looks and abs(target - self._here()) > 5):
            yield from self._stand_and_look()
        if self._stuck:
            yield from self._unstick(target)
        tries, enough, left = 0, self._worth_a_start, abs(target - self._here())
        while self.target is not None and self.known and not (self.tripped or self.drive.stalled):
            if left <= enough + self._look.shake / 48:
                return
            if tries >= _TRIES + self._look.shake // 6:  # shaking hides a jam for longer
                if left > 2 * self._margin():
                    self.fail("misses its target: check speed, backlash and its sensor")
                return
            yield from self._run_to(target)
            before, left, enough = left, abs(target - self._here()), _ARRIVED
            tries += before - left < _PROBE

    def _unstick(self, target: float) -> "Iterator[int]":
        """Run a little way and back, to see if the reading follows. A stow goes all the way, by the count."""
        here = self._here()
        if not self.drive.urgent or abs(target - here) < _PROBE:
            yield from self._run_to(here + (_PROBE if 2 * here < self.low + self.high else -_PROBE))
        if self._stuck and self.target is not None and not self.tripped:
            yield from self._run_to(target if self.drive.urgent else here)
        if self._stuck and self.target is not None:
            self.fail(_STILL + ", or its sensor is stuck")

    def _run_to(self, angle: float) -> "Iterator[int]":
        self._head_for(angle)
        if self.reckoning:
            self.reckoning.set_off(self._way)
        yield from self._run()
        yield from self._stand_and_look(self.target is not None and not self.tripped)
        if self._leap:
            yield from self._stand_and_look()

    def _run(self) -> "Iterator[int]":
        """See the leg that has been started to its end."""
        drive, due = self.drive, ticks_add(ticks_ms(), self._stride_ms)
        while self._way:
            wait = drive.service()
            now = ticks_ms()
            left = ticks_diff(due, now)
            if left <= 0 and wait > 0:
                looks = self.target is not None and drive.powered()
                left = READING_MS if looks and (not self.read() or self._leap) else 2 * self._stride_ms
                due, wait = ticks_add(now, left), drive.service()
            if wait == AT_REST:
                self.count, self._way = self._follow(), 0
            else:
                yield min(wait, max(0, left))

    def _stand_and_look(self, has_coasted: bool = False) -> "Iterator[int]":
        self._look.begin()
        while self.target is not None and not self.read(has_coasted):
            due = ticks_add(ticks_ms(), READING_MS)
            while ticks_diff(due, ticks_ms()) > 0:
                yield max(1, ticks_diff(due, ticks_ms()))

    def _margin(self) -> float:
        return _SURE + self._look.shake / 10

    def read(self, has_coasted: bool = False) -> bool:
        """Take one reading. True if it ends a look."""
        look, here = self._look, self._anchor if self._stuck else self._here()
        agrees = (_AGREES if look.shake < CALM else 0) if self.moving else 0.7 * self._margin()
        try:
            error = look.add(
                here,
                0 if self.blind or self._looks < 2 else agrees,
                _MOST_READINGS if self._looks else BOOT_READINGS,
            )
        except ValueError as trouble:
            self._go_blind(str(trouble))
            return True
        if error is not None:
            self._weigh(here, error, has_coasted)
        return error is not None

    def _go_blind(self, reason: str) -> None:
        if not self.blind:
            self._log.add("fault", self.name + ": " + reason)
            if self.moving and not self.drive.urgent:
                self.stop()
        if not self.blind or reason == _JUMPED:
            self.problem = reason if self.problem in (None, self.blind) else self.problem
            self.blind = reason

    def _weigh(self, here: float, error: float, has_coasted: bool) -> None:
        """The sensor says that the axis is at `here + error`."""
        angle, ran, margin = here + error, here - self._reckoned, self._margin()
        if self._way and not self.reckoning:  # steps and pulses are put right at rest
            if abs(error) > 2 + margin and not (self.blind or self._stuck):
                self.drive.stop()
            return
        leap, self._reckoned, self._leap = self._leap, here, 0
        if self._stuck and abs(angle - self._anchor) < 0.7 * margin:
            return
        slack = self._slack(error, ran)
        unexplained = abs(error) - slack
        settled = self._looks == 2 and not self._stuck
        # A jump in the middle of a look is shared between it and the next.
        jumped = abs(error + leap) - min(slack, abs(ran)) > _JUMP
        if jumped and (settled or (self._remembered and self.blind)):
            self._correct(here - leap)
            self._looks = 2
            self._go_blind(_JUMPED)
            return
        if settled:
            # A reading that has jumped must come well back, and at rest: a blind run may pass by it.
            if self.blind == _JUMPED and (self._way or unexplained > _JUMP / 2):
                return
            # The errors of a reversed motor add up too, so this waits until the motor is proven.
            corrects = (self._proven or abs(ran) < _SURE) if self.moving else unexplained > margin
            if corrects and abs(error) > _PROBE and self._look.shake > CALM:
                self._leap = error
            if unexplained > margin:
                self._note_push(error)
            elif not self.blind:
                if self.moving and (self.reckoning or abs(error) > margin):
                    self._learn(error / ran if abs(ran) > _SURE else -1, self._correct(angle), has_coasted)
                elif self.drive.urgent and abs(error) > _OUT_OF_STOW:
                    self._replan()  # shaking may hide a push, and a move begins with a closer look
                self._judge(angle, ran)
                return
        elif self._remembered and unexplained > _JUMP / 2:
            self._note_push(error)  # by hand, or its sensor slipped, while the power was off
        self._remembered = False
        self._believe(angle)

    def _slack(self, error: float, ran: float) -> float:
        """How much of an error the motor can account for, after it `ran` so many degrees."""
        if not self.blind:
            return 2.2 * min(abs(ran), 5)  # it may be reversed
        # Whatever silenced the sensor may have stopped the motor too.
        return abs(ran) * (1 if error * ran < 0 and self.blind not in (_JUMPED, ERRATIC) else 0.3)

    def _note_push(self, degrees: float) -> None:
        self._log.add("pushed", "%s by %.1f" % (self.name, degrees))
        guarded = len(self._switches) == 2 or self.config["drive"] == "actuator"  # by switches at both ends
        pushed = self._pushed + degrees
        self._pushed = 0 if guarded or abs(pushed) <= 2 * _SURE else pushed

    def _believe(self, angle: float) -> None:
        moved = not self.known or abs(angle - self._here()) > _ARRIVED
        if self.blind or (moved and not self.moving):
            self._replan()
        self._correct(angle)
        self._anchor, self._went = angle, 0
        self._looks = 2 if self._looks or self._look.shake < CALM else 1
        if self.blind:
            self._log.add("sensor", self.name + " reads again")
            self.problem = None if self.problem == self.blind else self.problem
        self.blind, self._stuck, self.known, self.rough = None, False, True, True

    def _correct(self, angle: float) -> int:
        """Returns the counts by which it was out."""
        drive = self.drive
        self.count = self._follow()
        counts = drive.counts(angle) - self.count
        if self.reckoning:
            drive.position += counts  # so that a run under way ends in the right place
            self.count += counts
        else:
            self.rezero(self.count + counts)
        self._reckoned = angle
        return counts

    def _learn(self, gained: float, counts: int, has_coasted: bool) -> None:
        if self.reckoning and self._look.shake < CALM:
            if self._way:
                self.reckoning.learn_pace(gained)
            elif has_coasted:
                self.reckoning.learn_coast(counts)

    def _judge(self, angle: float, ran: float) -> None:
        """Once the motor has run for long enough, the sensor must have seen it."""
        went = self._went = self._went + ran
        if abs(went) < _WINDOW + self._look.shake / 4:
            return
        share, reckoned = (angle - self._anchor) / went, self._anchor + went
        self._anchor, self._went = angle, 0
        if share > 0.25:
            self._proven = True
            return
        if share < -0.4:
            if self._proven or self.drive.urgent:
                self.fail("turns against its motor: it slips, or is pushed")
            else:
                self.fail("turns the wrong way: swap its motor's wires", True)
        elif self.sensor.lively:
            self.fail(_STILL)
        else:
            self._stuck, self._anchor = True, self._look.reading
            self._correct(reckoned)
            self.fail(_STILL + ", or its sensor is stuck")


class Report(Owner):
    def __init__(self, axes: "list[Axis]", wake: "Callable[[], None]") -> None:
        self._axes, self._wake = axes, wake

    def status(self, reply: "Reply") -> None:
        doubts = reply["sensor_problem"] = []
        for axis in self._axes:
            doubts.append(axis.doubt() if isinstance(axis, SensedAxis) else None)
            if isinstance(axis, SensedAxis) and axis.look_soon():  # somebody is watching
                self._wake()

    def probe(self, reply: "Reply") -> None:
        borrow("commands.sensors").describe(self._axes, reply)
