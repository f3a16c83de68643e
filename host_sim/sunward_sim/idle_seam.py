"""The one place where the simulator reaches into the firmware: `Idle.wait`.

A year has 6 x 10^8 sleep slices in which nothing happens. This jumps over them, and runs the firmware's own
`wait` whenever an input has changed.
"""

from collections.abc import Callable
from types import ModuleType
from typing import Any

from sunward_sim.devices.wind import WindSensor
from sunward_sim.fakes.chip import Chip
from sunward_sim.timeline import NEVER


def install(
    idle_module: ModuleType, chip: Chip, sensor: WindSensor, exact: bool, on_state: Callable[[str], None]
) -> None:
    as_written = idle_module.Idle.wait
    slices = idle_module._RESTING_SLICE_MS * 1000, idle_module._MOVING_SLICE_MS * 1000
    timeline, wires = chip.timeline, chip.rig.wires
    state = ""
    watch_until = NEVER if exact else 0

    def wait(idle: Any, ms: int, moving: bool) -> None:
        nonlocal state, watch_until
        if idle.state != state:
            state = idle.state
            on_state(state)
        began = timeline.now
        if ms <= 0:
            chip.spin()
        end = timeline.now + ms * 1000 if ms > 0 else timeline.now
        if timeline.now >= watch_until and not wires.stirred:
            if idle._inputs and idle._inputs.changed:
                return
            if len(idle.links) > 1 and any(link.pending() for link in idle.links[1:]):
                return
            while timeline.next_due <= end and not (wires.stirred or chip.halt or chip.hung):
                timeline.run_next()
            if not (wires.stirred or chip.halt or chip.hung):
                timeline.now = chip.fed_at = end
                return
            # The firmware would have slept on to the end of its slice.
            chip.fed_at = timeline.now
            chip.sleep(min(end - timeline.now, (began - timeline.now) % slices[moving]))
        watch_until, wires.stirred = max(watch_until, timeline.now + wires.stirred), 0
        watched = watch_until - timeline.now
        watched = min(end - timeline.now, watched + -watched % slices[moving])
        sensor.keep_turning(timeline.now + watched)
        as_written(idle, -(-watched // 1000), moving)

    idle_module.Idle.wait = wait
