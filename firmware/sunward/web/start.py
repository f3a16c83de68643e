"""Starts the page at the first rest, behind a guard."""

from sunward.guarded import Guarded, LateStart
from sunward.unload import drop

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.commands import Interpreter
    from sunward.controller import Tracker
    from sunward.hints import Link


def attach(tracker: "Tracker", commands: "Interpreter", port: "Any") -> None:
    def server() -> "Link":
        import network

        from sunward.web.server import Server

        network.hostname(tracker.config["web"]["name"])  # before the network link starts the radio
        return Server(tracker, commands)

    def start() -> None:
        tracker.idle.links.append(Guarded("web", server, tracker.clock, tracker.log))
        tracker.idle.excuse()

    tracker.add(LateStart(start, tracker))
    drop("web.start")  # it goes once `start` has run
