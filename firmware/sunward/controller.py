"""The one loop: read, decide, move, say when to wake.

While a motor runs, a pass only serves the drives and the links. Planning, the clock and flash wait for rest.
"""

from time import ticks_diff, ticks_ms, ticks_us

from sunward import policy
from sunward.aim import Aim, pose_angles
from sunward.calibration import Calibration
from sunward.drives.base import AT_REST
from sunward.mount import Mount
from sunward.saved import Saved, stays_put
from sunward.sun import Sun

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence

    from sunward.axis import Axis
    from sunward.eventlog import EventLog
    from sunward.hints import Config
    from sunward.idle import Idle
    from sunward.inputs import Inputs
    from sunward.timekeeper import Timekeeper

_NEVER = 0x3FFFFFFF
_LONGEST_SLEEP_SECONDS = 900
_PLAN_SLICE_MS = 2
_DRIVES_SHARE_US = 900
_LOOPING = 5  # restarts in a row that make a loop
_FROZEN = 10  # and that show that even moving to the safe pose restarts it
_SETTLED_SECONDS = 300
_LOOP_OVER_SECONDS = 3600
_SUN_STATES = ("tracking", "night")


class Tracker:
    def __init__(
        self,
        config: "Config",
        axes: "list[Axis]",
        clock: "Timekeeper",
        inputs: "Inputs",
        idle: "Idle",
        log: "EventLog",
    ) -> None:
        self.config, self.axes, self.clock = config, axes, clock
        self.inputs, self.idle, self.log = inputs, idle, log
        self.site: Config | None = config["site"]
        self.mode, self.tilt = config["tracking"]["mode"], config["tracking"]["tilt"]
        self.state = "starting"
        self.moving = False
        self.estop: str | None = None  # why, while it is latched
        self.windy = False
        self.manual: str | None = None  # "hold", or the name of a pose
        self.order: Callable[[], Sequence[float | None]] | None = None  # gives a manual move's targets
        self.homing_asked = False
        self.once_steady: Callable[[], None] | None = None  # start-up work to leave out of a restart loop
        self.targets: Sequence[float | None] | None = None  # planned, and not started yet
        self._plan: Iterator[None] | None = None
        self._plan_at = self._timers_at = self._checked_night = 0
        self._calm_at = _NEVER
        self._alert = self._gusting = self._checking = self._stow_checked = False
        self._situation: tuple[str, bool, str | None, bool] | None = None
        self._cannot_home = any(stays_put(axis) and not axis.can_home for axis in axes)
        self.saved = Saved(self)
        self.saved.restore()
        self._gusting = self.windy  # so that the calm hold starts again from now
        self.calibration = Calibration(self)
        self.rebuild()

    def rebuild(self) -> None:
        # Until GPS gives a site, the stand-in serves only for poses.
        site = self.site or {"latitude": 0, "longitude": 0, "elevation": 0}
        axes = self.axes
        self.sun = Sun(site["latitude"], site["longitude"], site["elevation"])
        self.mount = Mount(self.config["mount"], site["latitude"], [(axis.low, axis.high) for axis in axes])
        self.calibration.apply()
        step = max(axis.drive.accuracy / axis.drive.per_degree for axis in axes)
        slew = max(int((axis.high - axis.low) / axis.drive.speed) for axis in axes)
        self.aim = Aim(self.sun, self.mount, site, self.config, step, slew)
        self.replan()

    def move_site(self, latitude: float, longitude: float) -> None:
        self.site = {"latitude": latitude, "longitude": longitude, "elevation": 0}
        self.saved.dirty = True
        self.rebuild()

    def count_boot(self, cause: str) -> None:
        """Note this boot in flash before anything that could end it."""
        if not self.frozen():  # a loop that never ends must not wear the flash out
            self.saved.restarts += 1
            self.log.add("boot", cause)
            self.saved.save(self.saved.has_positions)
            self.log.flush()

    def busy(self) -> bool:
        """Whether it is moving, or deciding whether to."""
        return bool(self.moving or self.targets or self._plan or not self._plan_at or self.inputs.changed)

    def frozen(self) -> bool:
        """Whether it leaves the motors and the log alone until this boot has lasted."""
        return self.saved.restarts >= _FROZEN and self.clock.uptime < _SETTLED_SECONDS

    def fault(self) -> "str | None":
        for axis in self.axes:
            if axis.problem:
                return axis.name + ": " + axis.problem + (" (will try again)" if axis.retry_at else "")
        return "restart loop" if self.saved.restarts >= _LOOPING else None

    def alert(self, active: bool) -> None:
        """An outside wind alert. It acts as a gust does."""
        self._alert = active
        self.inputs.changed = True

    def replan(self) -> None:
        """Something has changed: stop gently, and decide again."""
        self._situation = None
        self.inputs.changed = True

    def run(self) -> None:
        clock, inputs, idle = self.clock, self.inputs, self.idle
        late = False
        while True:
            began = ticks_us()
            clock.tick()
            if inputs.changed:
                self.react()
            wait = self._drive() if self.moving else self._rest()
            # After a long turn for the drives, the links wait for the next pass, but no longer.
            late = self.moving and not late and ticks_diff(ticks_us(), began) > _DRIVES_SHARE_US
            for link in idle.links:
                wait = 0 if late else min(wait, link.service())
            idle.wait(wait, self.moving)

    def react(self) -> None:
        """Act on the inputs."""
        inputs = self.inputs
        if inputs.estop and inputs.estop.active and not self.estop:
            self.latch_estop("the emergency stop circuit opened")
        for axis in self.axes:
            axis.guard()
        gusting = self._alert or bool(inputs.wind and inputs.wind.active)
        if gusting != self._gusting:
            self._gusting = gusting
            hold = int(self.config["wind"]["calm_minutes"] * 60)
            self._calm_at = _NEVER if gusting else self.clock.uptime + hold + 1
        if gusting and not self.windy:
            self.windy = self.saved.dirty = True
            self.log.add("wind", "stow on an alert" if self._alert else "stow")
            for axis in self.axes:
                axis.retry_at = axis.retry_at and 1  # an axis that was waiting to try again does so now
        inputs.changed = False
        self._timers_at = 0
        self._review()

    def latch_estop(self, why: str) -> None:
        for axis in self.axes:
            axis.stop(True)
        self.estop, self.saved.dirty = why, True
        self.log.add("estop", why)

    def _review(self) -> None:
        """Work out the state. If the situation is new, stop, so that the next plan starts from rest."""
        fault = self.fault()
        ready = bool(self.site) and self.clock.now() is not None
        state = policy.decide(
            bool(self.estop), bool(fault), self.windy, bool(self.manual), ready, self.aim.day
        )
        if state == "no_time" and self.clock.starting:
            state = "starting"
        situation = state, self.windy, fault, self.frozen()
        if situation == self._situation:
            return
        # Only manual and the sun's states answer to `replan`: a stow that is under way is left alone.
        carry_on = self._situation is None and state == self.state and state in ("fault", "wind")
        self._situation, self._stow_checked = situation, self._stow_checked and carry_on
        self.state = self.idle.state = state
        self._plan = self.targets = None
        self._plan_at = 0
        self.aim.reset()
        if state != "manual":
            self.order = None
        for axis in self.axes:
            if not carry_on:
                axis.stop()
            axis.drive.urgent = self.windy

    def _drive(self) -> int:
        wait = _NEVER
        for axis in self.axes:
            if axis.moving:
                ms = axis.service()
                if ms == AT_REST:
                    if axis.problem:
                        self.saved.dirty = self.inputs.changed = True
                elif not ms:
                    return 0  # it has had a long turn, so the other axis waits for the next pass
                elif ms < wait:
                    wait = ms
        if wait < _NEVER:
            return wait
        self.moving = False
        # Unless there is nothing but sleep to come, it waits for a pass that is not a moving one.
        return 0 if self._keeps_position() or self.inputs.changed or self.log.waiting else self._sleep_ms()

    def _keeps_position(self) -> bool:
        # Between two corrections the position is not worth a write, if homing can find it again.
        return self.state != "tracking" or self.mode != "track" or self._cannot_home

    def _rest(self) -> int:
        if self.targets:
            return self._set_off(self.targets)
        clock = self.clock
        if not self._plan:
            if clock.uptime >= clock.due or clock.changed:
                self._check_clock()
            if clock.uptime >= self._timers_at:
                self._run_timers()
            if clock.uptime >= self._plan_at:
                self._plan = self._think()
        if self._plan:
            began = ticks_ms()
            for _ in self._plan:
                if ticks_diff(ticks_ms(), began) >= _PLAN_SLICE_MS:
                    return 0
            self._plan = None
            return 0  # the inputs get one more look before a motor starts
        keep = self._keeps_position()
        if self.saved.dirty or (keep and not self.saved.has_positions and not self.frozen()):
            self.saved.save(keep)
            return 0
        if self.log.waiting and not self.frozen():
            self.log.flush()
            self.idle.housekeeping = True
        return self._sleep_ms()

    def _sleep_ms(self) -> int:
        clock = self.clock
        if self.saved.dirty:
            return 0
        # While tracking, the clock is checked on a wake that comes anyway.
        check_at = clock.due + (300 if self.state == "tracking" and clock.due > clock.uptime + 2 else 0)
        seconds = min(self._plan_at, self._timers_at, check_at) - clock.uptime
        return max(0, min(seconds, _LONGEST_SLEEP_SECONDS) * 1000 - clock.millis)

    def _check_clock(self) -> None:
        clock = self.clock
        if clock.changed:
            clock.changed, self.saved.dirty = False, True
            self._situation = None
        else:
            clock.check()
        self._review()

    def _run_timers(self) -> None:
        now, saved = self.clock.uptime, self.saved
        if self.windy and now >= self._calm_at:
            self.windy, saved.dirty = False, True
            self.log.add("wind", "calm")
        steady_at = _LOOP_OVER_SECONDS if saved.restarts >= _LOOPING else _SETTLED_SECONDS
        if saved.restarts and now >= steady_at:
            saved.restarts, saved.dirty = 0, True
        if self.once_steady and saved.restarts < _LOOPING and not self.busy():
            start, self.once_steady = self.once_steady, None
            start()
        timers = [self._calm_at if self.windy else _NEVER, steady_at if saved.restarts else _NEVER]
        if self.frozen():
            timers.append(_SETTLED_SECONDS)
        if self.once_steady and saved.restarts < _LOOPING:
            timers.append(now + 1)
        for axis in self.axes:
            if axis.retry_at:
                if now >= axis.retry_at:
                    axis.problem, axis.retry_at = None, 0
                else:
                    timers.append(axis.retry_at)
        self._timers_at = min(timers)
        self._review()

    def _think(self) -> "Iterator[None]":
        """Set `targets` and `_plan_at` for the present state."""
        state, aim, uptime, t = self.state, self.aim, self.clock.uptime, self.clock.now()
        self._checking = state in _SUN_STATES
        if self._checking and t is not None:
            aim.look(t)
            if aim.day != (state == "tracking"):
                self._review()
                return
            # Local midnight serves as the night when the sun does not set.
            since_noon = t + aim.solar_shift + 43200
            if since_noon // 86400 != self._checked_night and (
                not aim.day or 43200 <= since_noon % 86400 < 46800
            ):
                self._checked_night = since_noon // 86400
                for axis in self.axes:
                    axis.check_due = axis.can_home
                aim.reset()
            yield from aim.plan(t, self.mode, self.tilt, self.near)
            self.targets, self._plan_at = aim.target, uptime + aim.wait
            return
        self._plan_at = _NEVER
        if state == "manual" and self.order:
            order, self.order, self._checking = self.order, None, self.homing_asked
            self.targets = order()
            return
        pose = self.manual if state == "manual" else "wind" if self.windy else "safe"
        if state in ("estop", "starting") or pose == "hold" or (self.frozen() and not self.windy):
            return
        targets = self.targets = pose_angles(self.mount, self.config["poses"][pose], self.near())
        if self.windy:
            # A stepper may have lost steps unnoticed. A switch right beside the pose proves the stow.
            for axis, angle in zip(self.axes, targets):
                axis.check_due = axis.beside_home(angle) and (axis.check_due or not self._stow_checked)
            self._checking = self._stow_checked = True

    def near(self) -> "list[float]":
        return [axis.near(self._checking) for axis in self.axes]

    def _set_off(self, targets: "Sequence[float | None]") -> int:
        checking, saved = self._checking, self.saved
        movers = [
            (axis, angle)
            for axis, angle in zip(self.axes, targets)
            if angle is not None and not axis.problem and axis.must_move(angle, checking)
        ]
        if movers and (saved.has_positions or saved.dirty):
            saved.save(False)
            return 0
        self.targets = None
        for axis, angle in movers:
            axis.go(angle, checking)
        self.moving = bool(movers)
        return self._drive() if movers else 0

    def shut_down(self, cleanly: bool) -> None:
        """Motors first. After an exception nothing is saved, as the counts may be half updated."""
        for axis in self.axes:
            axis.drive.halt()
            axis.drive.release()
        if cleanly:
            for axis in self.axes:
                if axis.moving:
                    axis.lose()  # Ctrl-C may have landed between a step and its count
            self.saved.restarts = 0
            self.saved.save(True)
