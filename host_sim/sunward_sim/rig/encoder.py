"""A reed contact, a Hall sensor, or two Hall sensors in quadrature, that a DC motor turns magnets past."""

from functools import partial
from math import ceil, floor
from typing import Any

from sunward_sim.rig.shaft import Shaft

_BOUNCES = (300, 700)  # microseconds after an edge at which a chattering contact flips back, and on again


class Encoder:
    """Places are in the motor's unit of travel. Each edge is the border of two sectors."""

    def __init__(
        self, shaft: Shaft, config: dict[str, Any], pulses_per_unit: float, gear: float, place: float
    ) -> None:
        self.bounce = False
        self._shaft, self._timeline, self._wires = shaft, shaft.timeline, shaft.wires
        self._pins = [pin for pin in (config["pulse_pin"], config["pulse_b_pin"]) if pin is not None]
        self._paired = len(self._pins) - 1
        self._per_unit = 2 * len(self._pins) * pulses_per_unit / gear
        self._sector = floor(place * self._per_unit + 0.5)
        self._levels = (
            [self._sector + 1 >> 1 & 1, self._sector >> 1 & 1] if self._paired else [self._sector & 1]
        )
        for channel, pin in enumerate(self._pins):
            self._wires.sources[pin] = partial(self._levels.__getitem__, channel)
        self._plan = 0

    def foresee(self, place: float, velocity: float, end: float, until: int) -> None:
        """From now the motor goes from `place` toward `end`, `velocity` each microsecond, until a time."""
        plan = self._plan = self._plan + 1  # an edge that was foreseen before this will not come
        if not velocity:
            return
        way, began, at = 1 if velocity > 0 else -1, self._timeline.now, self._timeline.at
        per_unit, half, levels, wires = self._per_unit, way / 2, self._levels, self._wires
        lead, paired, pins = int(way > 0), self._paired, self._pins

        def await_edge(reached: bool = True) -> None:
            """It runs millions of times in a simulated year, so it does `_step`'s work without the calls."""
            if plan != self._plan:
                return
            sector = self._sector
            if reached and (self.bounce or wires.forced or not (sector + way) & 31):
                sector = self._step(way)
            elif reached:
                sector = self._sector = sector + way
                channel = (sector + lead) & paired
                level = levels[channel] = levels[channel] ^ 1
                wires.on_edge(pins[channel], level)
            border = (sector + half) / per_unit
            due = began + ceil((border - place) / velocity)
            if due <= until and (end - border) * way > 0:
                at(due, await_edge)

        await_edge(False)

    def jump_to(self, place: float) -> None:
        while sectors := floor(place * self._per_unit + 0.5) - self._sector:
            self._step(1 if sectors > 0 else -1)

    def _step(self, way: int) -> int:
        sector = self._sector = self._sector + way
        if not sector & 31:  # to catch up at every edge would double the cost of a simulated year
            self._shaft.catch_up()
        channel = (sector + (way > 0)) & self._paired
        level = self._levels[channel] = self._levels[channel] ^ 1
        self._wires.edge(self._pins[channel], level)
        if self.bounce:
            for delay in _BOUNCES:
                self._timeline.at(self._timeline.now + delay, partial(self._flip, channel))
        return sector

    def _flip(self, channel: int) -> None:
        level = self._levels[channel] = self._levels[channel] ^ 1
        self._wires.edge(self._pins[channel], level)
