"""Starts the page at the first rest, behind a guard."""

from sunward.guarded import Guarded, LateStart

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.commands import Interpreter
    from sunward.controller import Tracker
    from sunward.hints import Link


def attach(tracker: "Tracker", commands: "Interpreter", port: "Any") -> None:
    def server() -> "Link":
        from sunward.web.server import Server

        return Server(tracker.config, tracker, commands)

    def start() -> None:
        tracker.idle.links.append(Guarded("web", server, tracker.clock, tracker.log))
        tracker.idle.excuse()

    tracker.add(LateStart(start, tracker))
