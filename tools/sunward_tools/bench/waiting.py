"""Waiting for the tracker, which may be slow or may set off by itself in a gust."""

from sunward_tools.connection import Connection, Reply

_USUAL_SECONDS = 90
_LONGEST_SECONDS = 3600


def come_to_rest(board: Connection) -> Reply:
    """The status once nothing moves."""
    status = board.wait_until_still(_USUAL_SECONDS)
    if status["moving"]:
        print("      Still on its way. An actuator may rest for minutes, to keep to its duty_cycle.")
        status = board.wait_until_still(_LONGEST_SECONDS)
    return status


def probe(board: Connection) -> Reply:
    """The console's `probe`, which is refused during a move."""
    if (reply := board.ask("probe"))["ok"]:
        return reply
    come_to_rest(board)
    return board.require("probe")
