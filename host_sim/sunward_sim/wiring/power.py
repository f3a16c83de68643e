"""The motors' power, which no GPIO touches: fuses, the emergency stop's second contact, and end stops."""

from collections.abc import Iterator

from sunward_sim.config_file import Config
from sunward_sim.wiring.part import named_axes
from sunward_sim.wiring.shapes import FAINT, INK, PANEL, POWER, box, dot, line, text

WIDTH = 780
_DC = ("actuator", "slew")
_SUPPLIES = {
    "step_dir": "12 V supply for the motors",
    "four_wire": "5 V supply for the motors",
    "servo": "5 V supply for the servos",
    "actuator": "supply at the motors' voltage",
    "slew": "supply at the motors' voltage",
}
_DRIVERS = {"step_dir": "driver", "four_wire": "ULN2003", "servo": "servo"}
_BRANCH = 110  # the height of one motor's circuit


def power_items(config: Config) -> Iterator[str]:
    """What to buy for it."""
    for supply, axes in _circuits(config).items():
        yield supply
        yield from ["fuse and holder, rated for the wire"] * (1 + len(axes) * (len(axes) > 1))
        if not config["estop"]:
            yield "switch for the motors' power"
        for _, axis in axes:
            if axis["drive"] not in ("servo", "actuator"):
                yield from ["end stop: a normally closed switch, rated for the motor's current"] * 2
            if axis["drive"] == "slew":
                yield from ["diode, rated for the motor's stall current"] * 2


def power_shapes(config: Config) -> tuple[list[str], int]:
    """The drawing, from (0, 0), and its height."""
    shapes, y = [text(0, 10, "Motor power", size=16, bold=True)], 70
    for supply, axes in _circuits(config).items():
        shapes += _trunk(y, supply, bool(config["estop"]), len(axes))
        for name, axis in axes:
            y += _BRANCH
            shapes += _branch(y, name, axis, own_fuse=len(axes) > 1)
        y += _BRANCH
    y -= _BRANCH // 3
    for remark in _remarks(config):
        shapes.append(text(0, y, remark, size=12))
        y += 20
    return shapes, y


def _circuits(config: Config) -> dict[str, list[tuple[str, Config]]]:
    """The axes on each supply."""
    circuits: dict[str, list[tuple[str, Config]]] = {}
    for name, axis in named_axes(config):
        circuits.setdefault(_SUPPLIES[axis["drive"]], []).append((name.capitalize(), axis))
    return circuits


def _remarks(config: Config) -> Iterator[str]:
    drives = {axis["drive"] for _, axis in named_axes(config)}
    yield "Power the board by USB, or by a 5 V converter on supply +, so that it stays on through a stop."
    if drives - {"servo", "actuator"}:
        yield "Each end stop must open beyond the firmware's own switch or limit, before the frame hits."
    if drives & {"step_dir", "four_wire"}:
        yield "To leave an end stop, turn the motor by hand. Never put a switch in a stepper's coil wires."
    if "slew" in drives:
        yield "A diode lets the motor back off its stop. Press each stop as the motor runs toward it:"
        yield "if the motor runs on, turn that diode round."


def _trunk(y: int, supply: str, estop: bool, branches: int) -> list[str]:
    """From the supply, through its fuse and the stop, round to the left of the first branch."""
    cut = "emergency stop's second NC contact" if estop else "motor power switch, within reach"
    return [
        line([(210, y), (620, y), (620, y + 48), (20, y + 48), (20, y + branches * _BRANCH)], POWER),
        line([(210, y + 22), (240, y + 22)], INK),
        text(245, y + 22, "GND", size=12, bold=True),
        box(0, 210, y - 16, 52, PANEL, INK),
        text(10, y + 11, supply.capitalize().replace(" v ", " V "), size=13),
        text(204, y, "+", -1, 14, POWER, bold=True),
        text(204, y + 22, "−", -1, 14, bold=True),
        *_fuse(280, y),
        dot(350, y, POWER),
        text(350, y - 20, "supply +", 0, 12, POWER, bold=True),
        *_switch(510, y, POWER),
        text(510, y - 24, cut, 0, 12),
    ]


def _branch(y: int, name: str, axis: Config, own_fuse: bool) -> list[str]:
    drive = axis["drive"]
    left = {"servo": 300, "actuator": 190, "slew": 190}.get(drive, 420)
    shapes = [line([(20, y), (left, y)], POWER), dot(20, y, POWER), *(_fuse(75, y) if own_fuse else ())]
    shapes.append(text(left - 8, y - 12, "fused +", -1, 12, POWER, bold=True))
    if drive in _DC:
        shapes += _dc_loop(y, left + 160, drive == "actuator")
    elif drive != "servo":
        for x, end in ((180, "low"), (290, "high")):
            shapes += [*_switch(x, y, POWER), text(x, y - 24, f"end stop, {end}", 0, 12)]
        shapes += [line([(left + 160, y + step), (680, y + step)], FAINT, 1.2) for step in (-6, -2, 2, 6)]
        shapes += _motor(690, y)
    title = f"{name} {_DRIVERS.get(drive, 'H-bridge')}"
    shapes += [box(left, left + 160, y - 18, 56 if drive in _DC else 36, PANEL, INK)]
    shapes += [text(left + 74, y + 10 * (drive in _DC), title, 0, 13, bold=True)]
    if drive in _DC:
        shapes += [text(left + 154, y + step, output, -1, 12) for output, step in (("A", -4), ("B", 26))]
    return shapes


def _dc_loop(y: int, start: int, built_in: bool) -> list[str]:
    """From output A through both end stops and the motor, back to B. A positive turns it forward."""
    top, bottom = y - 4, y + 26
    shapes = [line([(start, top), (700, top), (700, bottom), (start, bottom)], INK), *_motor(700, y + 11)]
    ends = ("extended", "retracted") if built_in else ("forward", "reverse")
    # Open, the first must block current from A, and the second current toward it.
    for x, end, way in ((440, ends[0], -1), (585, ends[1], 1)):
        shapes += [*_switch(x, top, INK), *_diode(x, top, way), text(x, top + 17, f"end stop, {end}", 0, 12)]
    if built_in:
        corners = [(375, y - 44), (730, y - 44), (730, y + 42), (375, y + 42), (375, y - 44)]
        shapes += [line(corners, FAINT, 1, dashed=True), text(725, y - 33, "in the actuator", -1, 11, FAINT)]
    return shapes


def _fuse(x: int, y: int) -> list[str]:
    return [box(x - 20, x + 20, y - 7, 14, "none", INK), text(x, y - 20, "fuse", 0, 12)]


def _switch(x: int, y: int, colour: str) -> list[str]:
    """A closed contact, with the plunger that opens it."""
    return [
        box(x - 15, x + 15, y - 4, 8, "white"),
        line([(x - 19, y + 5), (x + 19, y + 5)], colour),
        line([(x, y + 5), (x, y - 12)], colour, 1.5),
        line([(x - 6, y - 12), (x + 6, y - 12)], colour, 1.5),
        *(dot(x + side * 15, y, "white", 3.5, colour) for side in (-1, 1)),
    ]


def _diode(x: int, y: int, way: int) -> list[str]:
    """Across the switch at x, passing current toward `way`."""
    above, tip, tail = y - 27, x + 7 * way, x - 7 * way
    return [
        line([(x - 36, y), (x - 36, above), (x + 36, above), (x + 36, y)], INK, 1.5),
        line([(tail, above - 7), (tip, above), (tail, above + 7), (tail, above - 7)], INK, 1, INK),
        line([(tip, above - 8), (tip, above + 8)], INK),
        *(dot(x + side * 36, y, INK, 3.5) for side in (-1, 1)),
    ]


def _motor(x: int, y: int) -> list[str]:
    return [dot(x, y, "white", 13, INK), text(x, y, "M", 0, 13, bold=True)]
