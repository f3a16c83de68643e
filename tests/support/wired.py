"""Wires the simulator's rig and DS3231 to an emulated Pico's pins, as a config says."""

from collections import defaultdict
from functools import partial
from itertools import pairwise
from math import inf
from typing import Any

from rp2040py.gpio_pin import GPIOPinState

from sunward_sim.devices.rtc import DS3231
from sunward_sim.rig import Rig
from sunward_sim.scenario import RigErrors
from sunward_sim.timeline import NEVER, Timeline
from tests.support.emulator import Pico
from tests.support.peripherals import I2cBus

_LEVELS = {GPIOPinState.LOW: 0, GPIOPinState.HIGH: 1}


class Bench:
    """All that is on the far side of the pins. It lives through the chip's resets."""

    def __init__(self, pico: Pico, config: dict[str, Any], start: int, errors: RigErrors) -> None:
        self.pico = pico
        self.timeline = Timeline(start)
        self.rig = Rig(config, errors, self.timeline)
        self.rtc = DS3231(self.timeline, errors.clock_ppm, errors.clock_offset)
        # What a logic analyser would show: pin -> [(seconds, level)], with None for a floating pin.
        self.edges: dict[int, list[tuple[float, int | None]]] = defaultdict(list)
        axes = [axis for axis in (config["primary"], config["secondary"]) if axis]
        self._servo_pins = {axis.get("pin") for axis in axes}
        self._enable_pins = [axis["enable_pin"] for axis in axes if "enable_pin" in axis]
        self._inputs: dict[int, int | None] = {}
        self._alarm = pico.clock.create_alarm(self.sync)
        for pin in {*self.rig.wires.sinks, *self._servo_pins} - {None}:
            pico.rp2040.gpio[pin].add_listener(partial(self._on_output, pin))
        bus = config["clock"].get("sda", 0) >> 1 & 1
        self.bus = I2cBus(pico.rp2040, bus, DS3231.ADDRESS, self.rtc, self.sync)
        self.rig.wires.on_edge = self._drive
        pico.on_reset.append(self._on_reset)
        self.sync()

    @property
    def now(self) -> float:
        """True Unix time."""
        return self.timeline.start + self.pico.now

    def sync(self) -> None:
        """Bring the rig up to the chip's time, and the inputs up to the rig. Call after changing it."""
        timeline, wires = self.timeline, self.rig.wires
        timeline.advance_to(round(self.pico.clock.micros))
        for pin in (*wires.sources, *wires.forced):
            self._drive(pin, self.rig.read(pin))
        if timeline.next_due < NEVER:
            self._alarm.schedule((timeline.next_due - timeline.now) * 1000)

    def moving(self, since: float = inf) -> bool:
        """Whether a step/dir driver is enabled, or has been after the time `since`."""
        latest = [edge for pin in self._enable_pins for edge in self.edges[pin][-1:]]
        return any(level == 0 or t > since for t, level in latest)

    def force(self, pin: int, level: int | None) -> None:
        """Hold an input at 1 (an open contact) or 0. None gives it back to the rig."""
        self.rig.wires.force(pin, level)
        self.sync()

    def pulses(self, pin: int) -> list[tuple[float, float]]:
        """(rise, fall) in seconds for each whole pulse that the chip has put on `pin`."""
        return [(rise, fall) for (rise, level), (fall, _) in pairwise(self.edges[pin]) if level]

    def _drive(self, pin: int, level: int | None) -> None:
        if level != self._inputs.get(pin):
            self._inputs[pin] = level
            self.edges[pin].append((self.pico.now, level))
            self.pico.rp2040.gpio[pin].set_input_value(bool(level))

    def _on_output(self, pin: int, state: Any, previous: Any) -> None:
        now, level = self.pico.now, _LEVELS.get(state)
        self.timeline.advance_to(round(now * 1e6))
        if pin not in self._servo_pins:
            self.rig.write(pin, level)
        elif previous == GPIOPinState.HIGH:
            self.rig.pwm(pin, (now - self.edges[pin][-1][0]) * 1e6)
        self.edges[pin].append((now, level))
        self.sync()

    def _on_reset(self) -> None:
        self.sync()
        self.rig.float_all()


def wire(pico: Pico, config: dict[str, Any], start: int, errors: RigErrors | None = None) -> Bench:
    """`start` is the Unix time at which `pico` was powered up."""
    return Bench(pico, config, start, errors or RigErrors())
