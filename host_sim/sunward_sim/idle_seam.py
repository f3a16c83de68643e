"""The one place where the simulator changes what the firmware does: `Idle.wait`.

A year has 6 x 10^8 sleep slices in which nothing happens. This jumps over them, and runs the firmware's own
`wait` whenever an input has changed.
"""

from collections.abc import Callable
from types import ModuleType
from typing import Any

from sunward_sim.devices.wind import WindSensor
from sunward_sim.fakes.chip import Chip
from sunward_sim.fakes.usb import Console
from sunward_sim.timeline import NEVER


def install(
    idle_module: ModuleType,
    chip: Chip,
    console: Console,
    sensor: WindSensor,
    exact: bool,
    on_state: Callable[[str], None],
) -> None:
    as_written = idle_module.Idle.wait
    slices = idle_module._RESTING_SLICE_MS * 1000, idle_module._MOVING_SLICE_MS * 1000
    timeline, wires, typed = chip.timeline, chip.rig.wires, console.to_board
    state = ""
    watch_until = NEVER if exact else 0

    def jump(end: int, slice_micros: int) -> bool:
        """Go to `end`, and return True; or only to the end of the slice in which something happens."""
        began = timeline.now
        while not (wires.stirred or chip.halt or chip.hung):
            if timeline.next_due > end:
                timeline.now = chip.fed_at = end
                return True
            timeline.run_next()
        chip.fed_at = timeline.now
        chip.sleep(min(end - timeline.now, (began - timeline.now) % slice_micros))
        return False

    def watch(idle: Any, end: int, moving: bool) -> bool:
        """Wait as written until the latest change has had time to be noticed. True if the wait is over."""
        nonlocal watch_until
        watch_until, wires.stirred = max(watch_until, timeline.now + max(1, wires.stirred)), 0
        span = watch_until - timeline.now
        until = min(end, timeline.now + span + -span % slices[moving])
        sensor.keep_turning(until)
        idle.housekeeping |= not exact  # a jump is not a long pass
        as_written(idle, -((timeline.now - until) // 1000), moving)
        return bool(timeline.now < until or timeline.now >= end or typed)

    def wait(idle: Any, ms: int, moving: bool) -> None:
        nonlocal state
        if idle.state != state:
            state = idle.state
            on_state(state)
        if ms <= 0:
            ms = 0
            chip.spin()
        end = timeline.now + ms * 1000
        while True:
            if (timeline.now < watch_until or wires.stirred or typed) and watch(idle, end, moving):
                return
            if idle._inputs and idle._inputs.changed:
                return
            if len(idle.links) > 1 and any(link.pending() for link in idle.links[1:]):
                return
            if timeline.now >= watch_until and jump(end, slices[moving]):
                return

    idle_module.Idle.wait = wait
