"""Walks someone through one sighting."""

from collections.abc import Sequence

from sunward_sim.errors import UserError
from sunward_tools.calibrate.stored import ask_at_rest
from sunward_tools.connection import Connection, Reply, printable

_CLOCK_SLACK = 10  # seconds: 0.04 degrees of the sun's path
_PIN = "Stand a pin square on the panel, 100 mm or longer, and jog until "
_GOALS = {
    1: _PIN
    + "its shadow runs in line with the axis\n(straight up or down the panel, if the axis is upright).",
    2: _PIN + "it casts no shadow.",
}


def check_clock(board: Connection) -> None:
    """A wrong clock turns the sky just as a crooked post does, so it would be fitted unnoticed."""
    reply = board.require("time")
    if reply["time"] is None:
        raise UserError("the tracker has no valid time: run `sunward set-time`")
    ahead = reply["time"] - board.now()
    if abs(ahead) <= _CLOCK_SLACK:
        return
    zone = round(ahead / 900) / 4
    if 1 <= abs(zone) <= 14 and abs(ahead - zone * 3600) < 180:
        problem = f"holds local time (UTC{zone:+g}) instead of UTC"
    else:
        problem = f"is {abs(ahead):.0f} s {'ahead of' if ahead > 0 else 'behind'} this PC's"
    raise UserError(
        f"the tracker's clock {problem}: run `sunward set-time`, and `sunward send unmark all` if marks were "
        "made with it so. If it is this PC that is wrong, add --force"
    )


def take_mark(board: Connection) -> bool:
    """Let the user jog and mark, then hand the tracker back as it was. False if they gave up."""
    status = board.wait_until_still()
    if status["state"] not in ("tracking", "night", "manual"):
        why = printable(status["reason"] or "see `sunward status`")
        raise UserError(f"the tracker cannot be jogged in state {printable(status['state'])}: {why}")
    axes = [printable(axis) for axis in status["axes"]]
    if status["state"] == "night":
        print(
            "By its clock and site the sun is down. If it is up, check the signs of latitude and longitude."
        )
    print("Each run takes one mark. Six are best: two early, two about noon and two late in the day.")
    print(_GOALS[len(axes)])
    print(_keys(axes))
    board.require("stop")
    try:
        return _converse(board, axes)
    finally:
        if status["state"] != "manual":
            board.require("resume")


def _keys(axes: Sequence[str]) -> str:
    jogs = [(f"{axis[0]} DEGREES", f"jog {axis}, as in `{axis[0]} -0.5`") for axis in axes]
    keys = [
        *jogs,
        ("Enter", "repeat the last jog"),
        ("m", "mark, straight after the last jog"),
        ("q", "quit"),
    ]
    return "\n".join(f"  {key:10} {meaning}" for key, meaning in keys)


def _converse(board: Connection, axes: Sequence[str]) -> bool:
    last: list[str] = []
    while True:
        try:
            words = input(_prompt(board.wait_until_still(), axes)).lower().split() or last
        except EOFError:
            words = ["q"]
        if words in (["q"], ["quit"]):
            print("No mark was taken.")
            return False
        if words in (["m"], ["mark"]):
            print(f"Mark {ask_at_rest(board, 'mark')['mark']} is on the board.")
            return True
        if jog := _jog_command(words, axes):
            last, reply = words, board.ask(jog)
            if not reply["ok"]:
                print("Refused:", printable(reply["error"]))
        else:
            print(_keys(axes))


def _prompt(status: Reply, axes: Sequence[str]) -> str:
    angles = ["unknown" if angle is None else f"{angle:.2f}°" for angle in status["angles"]]
    return "  ".join(f"{axis} {angle}" for axis, angle in zip(axes, angles, strict=True)) + " > "


def _jog_command(words: Sequence[str], axes: Sequence[str]) -> str | None:
    named = [axis for axis in axes if len(words) == 2 and axis.startswith(words[0])]
    try:
        return f"jog {named[0]} {float(words[1].replace(',', '.')):g}" if named else None
    except ValueError:
        return None
