"""The manual's drawing of each mount. `python -m tests.support.mount_pictures` rewrites them.

A mount here is a chain of hinges, which shares nothing with `sunward.mount`: a test compares the two.
Vectors are (east, north, up), and a positive angle is right-handed about its hinge.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

IMAGES = Path(__file__).parents[2] / "docs" / "images"
LATITUDE = 40
EAST, NORTH, UP = np.eye(3)

_WIDTH, _HEIGHT, _SCALE = 270, 292, 62
_POST = 1.15
_COLOURS = ("#c2410c", "#047857")
_INK = "#1f2937"
_CAMERA = Rotation.from_euler("xz", [-27, -28], degrees=True)  # above the south-south-west


def _turn(hinge, degrees):
    return Rotation.from_rotvec(np.asarray(hinge) * degrees, degrees=True)


@dataclass
class Machine:
    hinges: dict  # by name, where each lies when every angle is 0
    views: list  # of (angles, caption)
    lean: float = 0  # the panel's tilt toward the south when every angle is 0
    size: tuple = (0.8, 0.55)  # half the panel, east-west and north-south

    def carried(self, angles):
        """The turn of each hinge in order, and last that of the panel."""
        turns = [Rotation.identity()]
        for hinge, angle in zip(self.hinges.values(), angles, strict=True):
            turns.append(turns[-1] * _turn(hinge, angle))
        return [*turns[:-1], turns[-1] * _turn(EAST, self.lean)]

    def normal(self, angles):
        return self.carried(angles)[-1].apply(UP)


MACHINES = {
    "single-axis": Machine(
        {"rotation": -NORTH},
        [((-30,), "faces east"), ((0,), "flat"), ((30,), "faces west")],
        size=(0.5, 0.95),
    ),
    "tilt-roll": Machine(
        {"tilt": EAST, "roll": -NORTH},
        [((0, 0), "flat"), ((30, 0), "faces south"), ((30, 35), "faces south-west")],
        size=(0.55, 0.8),
    ),
    "az-el": Machine(
        {"azimuth": -UP, "tilt": EAST},
        [((0, 0), "flat"), ((0, 45), "faces south"), ((55, 45), "faces south-west")],
    ),
    "polar": Machine(
        {"hour": _turn(EAST, LATITUDE).apply(-NORTH), "declination": -EAST},
        [((0, 0), "faces south"), ((0, 23), "faces south, higher"), ((35, 0), "faces south-west")],
        lean=LATITUDE,
        size=(0.55, 0.8),
    ),
    "vertical-axis": Machine(
        {"azimuth": -UP},
        [((-45,), "faces south-east"), ((0,), "faces south"), ((55,), "faces south-west")],
        lean=LATITUDE,
    ),
    "tilt-only": Machine(
        {"tilt": EAST},
        [((-15,), "faces north"), ((0,), "flat"), ((40,), "faces south")],
        size=(0.95, 0.5),
    ),
}


def _seen(point):
    across, _, up = _CAMERA.inv().apply(point)
    return _WIDTH / 2 + _SCALE * across, 122 - _SCALE * up


def _shape(tag, points, style):
    corners = " ".join("{:.0f},{:.0f}".format(*_seen(point)) for point in points)
    return f'<{tag} points="{corners}" {style}/>'


def _line(points, colour, more=""):
    return _shape("polyline", points, f'fill="none" stroke="{colour}" {more}')


def _text(x, y, words, colour=_INK):
    return f'<text x="{x:.0f}" y="{y + 5:.0f}" fill="{colour}">{words}</text>'


def _circle(centre, hinge, start, degrees):
    return [centre + _turn(hinge, angle).apply(start) for angle in degrees]


def _ground():
    foot = -_POST * UP
    yield _shape("polygon", _circle(foot, UP, 1.3 * EAST, range(0, 360, 10)), 'fill="#ecefe6"')
    for letter, way in zip("NESW", (NORTH, EAST, -NORTH, -EAST), strict=True):
        yield _line([foot, foot + 1.3 * way], "#a8b09c")
        yield _text(*_seen(foot + 1.55 * way), letter, "#57604a")
    yield _line([foot, 0 * UP], "#6b7280", 'stroke-width="7"')


def _hinge(hinge, number):
    """The axis, and round its nearer end an arrow the positive way, with a gap at the back."""
    colour, toward_us = _COLOURS[number], _CAMERA.apply(-NORTH)
    end = hinge * np.sign(hinge @ toward_us)
    yield _line([-1.4 * end, 1.65 * end], colour, 'stroke-width="2" stroke-dasharray="7 4"')
    front = toward_us - end * (toward_us @ end)
    arrow = _circle(1.35 * end, hinge, 0.3 * front / np.linalg.norm(front), range(-130, 131, 10))
    yield _line(arrow, colour, f'stroke-width="2.5" marker-end="url(#head{number})"')


def _view(machine, angles, caption):
    *carriers, panel = machine.carried(angles)
    yield from _ground()
    corners = [(x * machine.size[0], y * machine.size[1], 0) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    yield _shape("polygon", panel.apply(corners), 'fill="#bfdbfe" stroke="#1e40af" stroke-width="2"')
    for number, (hinge, carrier) in enumerate(zip(machine.hinges.values(), carriers, strict=True)):
        yield from _hinge(carrier.apply(hinge), number)
    yield _line([0 * UP, 0.95 * panel.apply(UP)], _INK, 'stroke-width="2" marker-end="url(#head2)"')
    readings = [
        f'<tspan fill="{colour}">{name} {f"{angle:+}" if angle else 0}°</tspan>'.replace(" -", " −")
        for name, angle, colour in zip(machine.hinges, angles, _COLOURS, strict=False)
    ]
    yield _text(_WIDTH / 2, _HEIGHT - 34, f'<tspan font-weight="bold">{", ".join(readings)}</tspan>')
    yield _text(_WIDTH / 2, _HEIGHT - 14, caption)


def draw(kind):
    machine = MACHINES[kind]
    width = _WIDTH * len(machine.views)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{_HEIGHT}" '
        f'viewBox="0 0 {width} {_HEIGHT}" font-family="sans-serif" font-size="15" text-anchor="middle">',
        f"<title>The {kind} mount, north of the equator</title>",
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    parts += [
        f'<marker id="head{number}" markerWidth="5" markerHeight="5" refX="2" refY="2.5" orient="auto">'
        f'<path d="M0 0L5 2.5L0 5z" fill="{colour}"/></marker>'
        for number, colour in enumerate((*_COLOURS, _INK))
    ]
    for place, view in enumerate(machine.views):
        parts += [f'<g transform="translate({place * _WIDTH})">', *_view(machine, *view), "</g>"]
    return "\n".join([*parts, "</svg>\n"])


if __name__ == "__main__":
    for kind in MACHINES:
        (IMAGES / f"mount-{kind}.svg").write_text(draw(kind), encoding="utf-8")
