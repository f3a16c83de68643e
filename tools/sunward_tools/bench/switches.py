"""Each switch at rest and pressed, and the wind sensor."""

from collections.abc import Callable, Iterator

from sunward_tools.bench.observers import Observer
from sunward_tools.bench.verdict import FAIL, PASS, SKIP, Verdict, judge
from sunward_tools.connection import Connection

_WAIT_SECONDS = 20
_OPEN_HINT = (
    "unless it is being pressed, its wire is open: wire it from its pin to GND through the NC contact, "
    "or set normally_closed = false for an NO contact"
)
_DEAD_HINT = "check that it is on the pin that the config names, and that nothing shorts that pin to GND"
_UNPRESSED_HINT = "run bench on a real board, without --yes, to try it by hand"


def check_switches(board: Connection, observer: Observer, wired: bool) -> Iterator[Verdict]:
    """With `wired` false an open switch is no failure: it may not be there yet."""
    for name in sorted(_pressed(board, all_names=True) - {"wind"}):
        part = f"{name} switch"
        if name in _pressed(board):
            yield Verdict(part, FAIL if wired else SKIP, "reads as pressed", _OPEN_HINT)
        elif not observer.will(f"Press the {part} for a second, then let it go."):
            yield Verdict(part, SKIP, "reads as released; not tried pressed", _UNPRESSED_HINT)
        else:
            latched_before = board.require("status")["state"] == "estop"
            yield _try_by_hand(board, name, part)
            if not latched_before and board.require("status")["state"] == "estop":
                board.ask("clear")  # only the stop that this check caused


def check_wind(board: Connection, observer: Observer, may_stow: bool) -> Iterator[Verdict]:
    part = "wind sensor"
    contact = "wind" in _pressed(board, all_names=True)
    if not contact and board.require("status")["wind"] is None:
        return
    if "wind" in _pressed(board):
        yield Verdict(part, FAIL if may_stow else SKIP, "signals a storm", _OPEN_HINT)
    elif not may_stow:
        yield Verdict(part, SKIP, "not tried, as it could start a stow")
    elif contact and observer.will("Trip the wind contact for a second. The tracker will stow."):
        yield judge(part, _soon(board, lambda: _state(board) == "wind"), "tripped by hand", _DEAD_HINT)
    elif not contact and observer.will("Spin the anemometer gently."):
        turns = _soon(board, lambda: board.require("status")["wind"] > 0)
        yield judge(part, turns, "gives pulses" if turns else "gives no pulses", _DEAD_HINT)
    else:
        yield Verdict(part, SKIP, "not tried", _UNPRESSED_HINT)


def _try_by_hand(board: Connection, name: str, part: str) -> Verdict:
    before = _pressed(board)
    seen: set[str] = set()

    def something_is_pressed() -> bool:
        seen.update(_pressed(board) - before)
        return bool(seen)

    if not _soon(board, something_is_pressed):
        return Verdict(part, FAIL, f"did not change in {_WAIT_SECONDS} s", _DEAD_HINT)
    released = _soon(board, lambda: not seen & _pressed(board))
    if name not in seen:
        return Verdict(
            part, FAIL, f"the {min(seen)} switch changed instead", "swap their wires or their pins"
        )
    if not released:
        return Verdict(part, FAIL, "stays pressed", "release it; if it is released, its contact sticks")
    return Verdict(part, PASS, "seen pressed and released")


def _pressed(board: Connection, all_names: bool = False) -> set[str]:
    # `probe` is refused during a move, such as the stow that follows a gust.
    if not (reply := board.ask("probe"))["ok"]:
        board.wait_until_still()
        reply = board.require("probe")
    return {name for name, pressed in reply["switches"].items() if pressed or all_names}


def _state(board: Connection) -> str:
    return str(board.require("status")["state"])


def _soon(board: Connection, happened: Callable[[], bool]) -> bool:
    deadline = board.elapsed() + _WAIT_SECONDS
    while not happened():
        if board.elapsed() > deadline:
            return False
        board.sleep(0.05)
    return True
