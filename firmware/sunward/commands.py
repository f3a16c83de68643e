"""The command table that the console and MQTT share. A command refuses by raising ValueError."""

import gc

from sunward import VERSION
from sunward.civil import parse_time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Sequence

    from sunward.axis import Axis
    from sunward.controller import Tracker
    from sunward.hints import Config, Reply

    Steps = Generator[None, None, Reply]
    Command = Callable[..., Reply | Steps]
    Table = dict[str, tuple[Command, str]]  # with its usage

# Each is a method of that name. The words before the first bracket are required.
_USAGE = {
    "aim": "UTC",
    "clear": "",
    "estop": "",
    "goto": "ANGLE [ANGLE]",
    "help": "",
    "home": "",
    "jog": "AXIS DEGREES",
    "log": "[LINES]",
    "mode": "[track|seasonal|noon|fixed [TILT]]",
    "position": "AXIS ANGLE",
    "probe": "",
    "resume": "",
    "status": "",
    "stop": "",
    "stow": "[wind|night|safe|snow|clean]",
    "sun": "UTC",
    "time": "[UTC]",
}
_REMOTE = ("status", "mode", "stow", "stop", "resume")
_LONGEST_NUDGE = 10


def number(text: str, low: float, high: float) -> float:
    try:
        if low <= float(text) <= high:  # false for nan
            return float(text)
    except ValueError:
        pass
    raise ValueError("%s is not a number from %g to %g" % (text, low, high))


def _rounded(value: "float | None") -> "float | None":
    return None if value is None else round(value, 3)


class Interpreter:
    """Runs lines against a table. On its own it serves a board whose config was refused."""

    def __init__(self, identity: "Config") -> None:
        self._identity = identity
        self.table: Table = {}  # the commands of other modules

    def run(self, line: str, remote: bool = False) -> "Reply":
        steps = self.steps(line, remote)
        try:
            while True:
                next(steps)
        except StopIteration as done:
            reply: Reply = done.value
            return reply

    def steps(self, line: str, remote: bool = False) -> "Steps":
        """`run`, with a pause wherever a slow command lets the loop have a turn."""
        words = line.lower().split()
        name = words.pop(0) if words else ""
        try:
            function, usage = self._find(name)
            if not function:
                raise ValueError(self._identity.get("problem") or "unknown command: try help")
            if remote and name not in _REMOTE:
                raise ValueError("not allowed over the network")
            if not len(usage.split("[")[0].split()) <= len(words) <= len(usage.split()):
                raise ValueError("usage: %s %s" % (name, usage))
            result = function(*words)
            reply: Reply = result if isinstance(result, dict) else (yield from result)
        except (ValueError, OSError) as error:
            return {"ok": False, "error": str(error)}
        reply["ok"] = True
        return reply

    def _find(self, name: str) -> "tuple[Command | None, str]":
        if name in _USAGE:
            return getattr(self, name, None), _USAGE[name]
        return self.table.get(name, (None, ""))

    def help(self) -> "Steps":
        lines = []
        for name in sorted(list(_USAGE) + list(self.table)):
            yield
            function, usage = self._find(name)
            if function:
                lines.append("- %s %s" % (name, usage))
        return {"lines": lines}

    def status(self) -> "Reply":
        return {
            "version": VERSION,
            "state": "bad_config",
            "reason": self._identity["problem"],
            "moving": False,
        }

    def probe(self) -> "Reply":
        return dict(self._identity)


class Commands(Interpreter):
    def __init__(self, identity: "Config", tracker: "Tracker") -> None:
        super().__init__(identity)
        self._tracker = tracker
        self._sun: Sequence[float] | None = None
        self._wanted: list[float | None] = []
        self.table.update(tracker.calibration.table)

    def status(self) -> "Reply":
        tracker = self._tracker
        clock, site, t = tracker.clock, tracker.site, tracker.clock.now()
        if t is None or not site:
            self._sun = None
        elif not tracker.moving:  # a move has no time for it, so the last one stands
            self._sun = [round(angle, 3) for angle in tracker.sun.position(t)]
        anemometer = tracker.inputs.anemometer
        return {
            "version": VERSION,
            "state": tracker.state,
            "reason": self._reason(),
            "mode": tracker.mode,
            "time": t,
            "uptime": clock.uptime,
            "clock_error": None if t is None else clock.drift.expected_error(t),
            "sun": self._sun,
            "site": site and [site["latitude"], site["longitude"]],
            "axes": tracker.mount.names,
            "angles": [_rounded(axis.angle()) for axis in tracker.axes],
            "targets": [_rounded(axis.target) for axis in tracker.axes],
            "moving": tracker.busy(),
            "wind": anemometer and round(anemometer.speed(), 1),
            "fault": tracker.fault(),
        }

    def _reason(self) -> "str | None":
        tracker = self._tracker
        state = tracker.state
        if state == "estop":
            return "%s: send clear" % tracker.estop
        if state == "fault":
            return tracker.fault()
        if state == "wind":
            return "stowed until the wind has been calm for %g min" % tracker.config["wind"]["calm_minutes"]
        if state == "manual":
            return (
                "%s: send resume" if tracker.manual == "hold" else "%s pose: send resume"
            ) % tracker.manual
        if tracker.clock.problem:
            return tracker.clock.problem + ("" if state == "no_time" else ": running on the chip's ticks")
        return "waiting for a GPS fix" if state == "no_time" and not tracker.site else None

    def probe(self) -> "Reply":
        tracker = self._at_rest()
        gc.collect()
        used, free = gc.mem_alloc(), gc.mem_free()
        tracker.idle.housekeeping = True
        reply = super().probe()
        reply["rtc"], reply["rtc_problem"] = tracker.clock.raw()
        reply["clock"] = tracker.config["clock"]["type"]
        reply["switches"] = {switch.name: switch.active for switch in tracker.inputs.switches}
        reply["limits"] = [[axis.low, axis.high] for axis in tracker.axes]
        reply["drift"] = [_rounded(axis.drift) for axis in tracker.axes]
        reply["heap_free"], reply["heap_used"] = free, used
        reply["longest_pass_ms"], reply["longest_moving_pass_ms"] = tracker.idle.longest_pass
        return reply

    def _at_rest(self) -> "Tracker":
        if self._tracker.moving:
            raise ValueError("moving: wait, or send stop")
        return self._tracker

    def time(self, text: "str | None" = None) -> "Steps":
        clock = self._tracker.clock
        if text:
            drift = yield from clock.setting(parse_time(text), "console")
            return {"drift": drift, "time": clock.now(), "reason": clock.problem}
        raw, problem = clock.raw()
        return {"time": clock.now(), "rtc": raw, "reason": problem or clock.problem}

    def sun(self, text: str) -> "Reply":
        return {"sun": self._at_rest().sun.position(parse_time(text))}

    def log(self, count: str = "10") -> "Steps":
        return {"lines": (yield from self._tracker.log.last(int(number(count, 1, 100))))}

    def mode(self, mode: "str | None" = None, tilt: "str | None" = None) -> "Reply":
        tracker = self._tracker
        if mode:
            if mode not in ("track", "fixed", "seasonal", "noon") or (tilt and mode != "fixed"):
                raise ValueError("usage: mode " + _USAGE["mode"])
            before = tracker.mode, tracker.tilt
            if tilt:
                tracker.tilt = tilt if tilt in ("latitude", "summer", "winter") else number(tilt, -90, 90)
            tracker.mode = mode
            if (tracker.mode, tracker.tilt) != before:
                tracker.saved.dirty = True
                if not tracker.manual:
                    tracker.replan()
        return {"mode": tracker.mode, "tilt": tracker.tilt}

    def _take_over(
        self, manual: "str | None", order: "Callable[[], Sequence[float | None]] | None"
    ) -> "Reply":
        tracker = self._tracker
        if manual != tracker.manual:
            tracker.manual, tracker.saved.dirty = manual, True
            tracker.log.add("manual", manual or "resume")
        tracker.order, tracker.homing_asked = order, False
        tracker.replan()
        tracker.react()
        outranked = tracker.state in ("estop", "fault", "wind")
        return {"state": tracker.state, "reason": self._reason() if outranked else None}

    def _move(self, order: "Callable[[], Sequence[float | None]]") -> "Reply":
        if self._tracker.state in ("estop", "fault", "wind"):
            raise ValueError("not in state %s: %s" % (self._tracker.state, self._reason()))
        self._wanted = []
        return self._take_over("hold", order)

    def _go(self, angles: "list[float | None]") -> "Reply":
        reply = self._move(lambda: angles)
        self._wanted = angles
        return reply

    def goto(self, *words: str) -> "Reply":
        axes = self._tracker.axes
        if len(words) != len(axes):
            raise ValueError("give an angle for each of: " + " ".join(self._tracker.mount.names))
        return self._go([number(word, axis.low, axis.high) for word, axis in zip(words, axes)])

    def jog(self, name: str, text: str) -> "Reply":
        tracker, axis = self._tracker, self._axis(name)
        index = tracker.axes.index(axis)
        # Jogs that overtake each other add up.
        under_way = tracker.state == "manual" and tracker.busy()
        angles: list[float | None] = [None] * len(tracker.axes)
        if under_way and self._wanted:
            angles = list(self._wanted)
        start = axis.angle() if angles[index] is None else angles[index]
        if start is not None:
            angles[index] = start + number(text, axis.low - start, axis.high - start)
            return self._go(angles)
        if axis.drive.absolute:
            raise ValueError("position unknown: send goto first")
        angles[index] = number(text, -_LONGEST_NUDGE, _LONGEST_NUDGE)

        def nudge() -> "list[float | None]":
            axis.nudging = not axis.known
            return angles if axis.nudging else []

        return self._move(nudge)

    def _axis(self, name: str) -> "Axis":
        for axis, section in zip(self._tracker.axes, ("primary", "secondary")):
            if name in (axis.name, section):
                return axis
        raise ValueError("the axes are: " + " ".join(self._tracker.mount.names))

    def aim(self, text: str) -> "Reply":
        tracker, t = self._tracker, parse_time(text)
        return self._move(lambda: tracker.mount.follow(tracker.sun.apparent(t), tracker.near()))

    def home(self) -> "Reply":
        tracker = self._tracker
        if not any(axis.can_home for axis in tracker.axes):
            raise ValueError("no axis has a home switch")

        def beside_home() -> "list[float | None]":
            for axis in tracker.axes:
                axis.check_due = axis.can_home
            return [axis.near(True) if axis.can_home else None for axis in tracker.axes]

        reply = self._move(beside_home)
        tracker.homing_asked = True
        return reply

    def stow(self, pose: str = "wind") -> "Reply":
        if pose not in self._tracker.config["poses"]:
            raise ValueError("usage: stow " + _USAGE["stow"])
        if self._tracker.estop:
            raise ValueError("not in state estop: %s" % self._reason())
        return self._take_over(pose, None)

    def stop(self) -> "Reply":
        return self._take_over("hold", None)

    def resume(self) -> "Reply":
        return self._take_over(None, None)

    def estop(self) -> "Reply":
        tracker = self._tracker
        if not tracker.estop:
            tracker.latch_estop("emergency stop by command")
        tracker.react()
        return {"state": tracker.state}

    def clear(self) -> "Reply":
        tracker = self._tracker
        if tracker.inputs.estop and tracker.inputs.estop.active:
            raise ValueError("the emergency stop circuit is still open")
        if tracker.estop or tracker.fault():
            tracker.estop, tracker.saved.restarts, tracker.saved.dirty = None, 0, True
            for axis in tracker.axes:
                axis.clear()
            tracker.log.add("clear", "by command")
            tracker.react()
        return {"state": tracker.state, "fault": tracker.fault()}

    def position(self, name: str, text: str) -> "Reply":
        tracker, axis = self._at_rest(), self._axis(name)
        if axis.can_home or axis.drive.absolute:
            raise ValueError("this axis finds its own position: send home")
        axis.declare(number(text, axis.low - 5, axis.high + 5))
        tracker.saved.dirty = True
        tracker.log.add("position", axis.name + " " + text)
        tracker.replan()
        return {}
