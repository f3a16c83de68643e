"""Each axis's direction, homing and scale."""

from collections.abc import Iterator

from sunward_tools.bench.observers import Observer
from sunward_tools.bench.verdict import FAIL, PASS, SKIP, Verdict, judge
from sunward_tools.bench.waiting import come_to_rest, probe
from sunward_tools.connection import Connection, Reply
from sunward_tools.status import describe_state

ALL_AXES = "axes"
OUTRANKING = ("estop", "fault", "wind")  # states in which the tracker takes no orders

_NUDGE = 5  # degrees: enough to see, and little harm if it goes the wrong way
_NUDGE_ON_A_SWITCH = 2  # the hard stop is close behind it
_SWING = 30
_SCALE_SLACK = 0.05  # about what a protractor or a phone's level can tell
_LOST_DEGREES = 1
SECTIONS = ("primary", "secondary")
_UNSEEN = "run bench without --yes, and watch it"
# The positive way, then the negative one.
_WAYS = {
    "azimuth": ("clockwise, seen from above", "anticlockwise, seen from above"),
    "tilt": ("so that the panel's front edge (the equator's side) dips", "so that the front edge rises"),
    "roll": ("toward the west", "toward the east"),
    "hour": ("toward the west", "toward the east"),
    "declination": ("toward the north", "toward the south"),
    "rotation": ("to the right, looking along axis_azimuth (west, for 180)", "to the left (east, for 180)"),
}
_FAULT_HINTS = (
    ("position unknown", "measure the angle, then `sunward send position AXIS ANGLE`"),
    ("reversed", "if it set off away from its home switch, change `invert`; else check the switch's wires"),
    ("no pulses", "check the motor's supply, the H-bridge, the reed sensor's wires and pulses_per_mm"),
    ("did not come", "if the axis turned, check the home switch and gear_ratio; if not, the motor's supply"),
    ("switch opened", "the axis turns further than it should: check gear_ratio, microsteps and the limits"),
    ("", "check the motor's supply, the driver's wires and current limit, and that the axis turns freely"),
)


def check_axes(board: Connection, observer: Observer) -> Iterator[Verdict]:
    status = board.require("status")
    question = f"The tracker's state is {describe_state(status)}. Clear that, to try the axes?"
    if status["state"] in ("estop", "fault") and observer.present and observer.agrees(question):
        board.ask("clear")
        status = come_to_rest(board)
    if status["state"] in OUTRANKING:
        yield blocked(ALL_AXES, status)
        return
    if not observer.agrees("The axes will move now. Is everything clear of them?"):
        yield Verdict(ALL_AXES, SKIP, "not moved")
        return
    if None in status["angles"] and board.ask("jog primary 0").get("error", "").endswith("goto first"):
        # A servo tells nothing of where it is until it has been sent somewhere.
        middles = [f"{(low + high) / 2:g}" for low, high in probe(board)["limits"]]
        _move(board, "goto " + " ".join(middles))

    count = len(status["axes"])
    # Homing drives an axis its whole way, so it waits until each is known to turn the right way.
    steps = [_direction(board, observer, axis) for axis in range(count)]
    steps += [_homing(board), *(_scale(board, observer, axis) for axis in range(count))]
    for step in steps:
        for verdict in step:
            yield verdict
            if verdict.outcome == FAIL:
                return


def blocked(part: str, status: Reply) -> Verdict:
    """The verdict on a move that the tracker would not make, or finish."""
    reason = f"{status['state']}: {status['reason']}"
    if status["state"] == "wind":
        return Verdict(part, SKIP, reason, "run bench again when it is calm")
    if status["state"] == "estop":
        return Verdict(part, FAIL, reason, "close the emergency stop circuit, then `sunward send clear`")
    return Verdict(part, FAIL, reason, next(hint for words, hint in _FAULT_HINTS if words in reason))


def _direction(board: Connection, observer: Observer, axis: int) -> Iterator[Verdict]:
    name, degrees = _roomier_way(board, axis, _NUDGE)
    part = f"{name} direction"
    observer.watch(axis, f"Watch the {name} axis: it will turn {abs(degrees):g}°.")
    if trouble := _move(board, f"jog {name} {degrees:g}"):
        yield blocked(part, trouble)
        return
    way = _WAYS[name][degrees < 0]
    right = observer.turned(axis, 1 if degrees > 0 else -1, way)
    if right is None:
        yield Verdict(part, SKIP, f"should have turned {way}; nobody watched", _UNSEEN)
        return
    hint = (
        f"if it turned the other way, change {SECTIONS[axis]}.invert and deploy again; "
        "if it did not turn, check the motor's supply and wires"
    )
    yield judge(part, right, f"{'turned' if right else 'did not turn'} {way}", hint)


def _homing(board: Connection) -> Iterator[Verdict]:
    reply = board.ask("home")
    if not reply["ok"] and "no axis" in reply["error"]:
        return
    status = come_to_rest(board)
    if status["state"] in OUTRANKING:
        yield blocked("homing", status)
        return
    drift = max((abs(each) for each in probe(board)["drift"] if each is not None), default=None)
    detail = "found home" + ("" if drift is None else f", {drift:.2f}° from where it was expected")
    hint = "steps or pulses get lost: lower speed and acceleration, or raise the driver's current"
    yield judge("homing", drift is None or drift <= _LOST_DEGREES, detail, hint)


def _scale(board: Connection, observer: Observer, axis: int) -> Iterator[Verdict]:
    name, degrees = _roomier_way(board, axis, _SWING)
    part, asked = f"{name} scale", abs(degrees)
    observer.watch(axis, f"Mark where the {name} axis is, or lay a level on it: it will turn {asked:g}°.")
    if trouble := _move(board, f"jog {name} {degrees:g}"):
        yield blocked(part, trouble)
        return
    seen = observer.degrees(axis)
    if seen is None:
        yield Verdict(part, SKIP, f"should have turned {asked:g}°; nobody measured it", _UNSEEN)
        return
    detail = f"turned {seen:.1f}° for {asked:g}°"
    if abs(seen - asked) <= max(1, _SCALE_SLACK * asked):
        yield Verdict(part, PASS, detail)
    elif seen < 0.01:
        yield Verdict(part, FAIL, detail, _FAULT_HINTS[-1][1])
    else:
        hint = (
            f"multiply {SECTIONS[axis]}.gear_ratio by {asked / seen:.2f} and deploy again (a factor of 2 "
            "or 4 points to the driver's microstep pins). For a servo, divide `travel` by that; "
            "for an actuator, check pulses_per_mm and the lengths"
        )
        yield Verdict(part, FAIL, detail, hint)


def _roomier_way(board: Connection, axis: int, most: float) -> tuple[str, float]:
    """The axis's name, and a turn that leaves room for the scale to be wrong."""
    status = come_to_rest(board)
    probed = probe(board)
    name, angle, (low, high) = status["axes"][axis], status["angles"][axis], probed["limits"][axis]
    size = round(min(most, (high - low) / 4), 1)
    if angle is None:
        on_home, on_limit = (probed["switches"].get(f"{name} {end}") for end in ("home", "limit"))
        size = min(size, _NUDGE_ON_A_SWITCH) if on_home or on_limit else size
        return name, -size if on_limit else size
    return name, size if high - angle >= angle - low else -size


def _move(board: Connection, line: str) -> Reply | None:
    """Make a move. Returns the status if something stopped it."""
    reply = board.ask(line)
    status = come_to_rest(board)
    if status["state"] in OUTRANKING:
        return status
    return None if reply["ok"] else {"state": status["state"], "reason": reply["error"]}
