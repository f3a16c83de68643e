"""From power-up to the loop, and what happens if the loop ends."""

import gc
import sys
from time import sleep_ms

import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.commands import Interpreter
    from sunward.controller import Tracker
    from sunward.hints import Link


def run() -> None:
    from sunward.assemble import build

    idle, tracker, commands = build()
    del build
    gc.collect()
    if not tracker:
        while True:
            idle.wait(min(60000, idle.links[0].service()), False)
    if tracker.config["network"]:
        tracker.once_steady = lambda: _start_network(tracker, commands)
    try:
        idle.arm_watchdog()
        tracker.run()
    except KeyboardInterrupt:
        tracker.shut_down(True)
        raise
    except Exception as error:
        tracker.shut_down(False)
        sys.print_exception(error)
        if not tracker.frozen():
            tracker.log.add("crash", repr(error))
            tracker.log.flush()
        sleep_ms(2000)  # a moment in which Ctrl-C still gets in
        machine.reset()


def _start_network(tracker: "Tracker", commands: "Interpreter") -> None:
    from sunward.guarded import Guarded

    def start() -> "Link":
        from sunward.links import network

        return network.start(tracker.config, tracker, commands)

    tracker.idle.links.append(Guarded("network", start, tracker))
    tracker.idle.housekeeping = True
