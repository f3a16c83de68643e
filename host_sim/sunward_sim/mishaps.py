"""Makes a scenario's events happen."""

from collections import Counter
from collections.abc import Callable

from sunward_sim.board import Board
from sunward_sim.devices.rtc import Crystal, I2cClock
from sunward_sim.devices.wind import Wind, WindSensor
from sunward_sim.errors import UserError
from sunward_sim.rig import SECTIONS
from sunward_sim.rig.shaft import Shaft
from sunward_sim.scenario import EVENT_KEYS, Event

_GLITCH_SECONDS = 5 * 3600


class Mishaps:
    def __init__(self, board: Board, clock: Crystal, wind: Wind, sensor: WindSensor) -> None:
        self._board, self._clock, self._weather, self._sensor = board, clock, wind, sensor
        self._rig, self._timeline = board.chip.rig, board.chip.timeline
        self._lasting: Counter[object] = Counter()

    def schedule(self, event: Event) -> None:
        """Each kind is a method that takes the event, and whether it begins or ends."""
        self._check(event)
        act: Callable[[Event, bool], None] = getattr(self, "_" + event.kind)
        begins = self._timeline.micros(event.at)
        ends = None if event.seconds is None else self._timeline.micros(event.at + event.seconds)
        last = ends if "seconds" in EVENT_KEYS[event.kind] else begins
        if last is not None and last < self._timeline.now:
            return  # over before the simulation began
        self._timeline.at(begins, lambda: act(event, True))
        if ends is not None:
            self._timeline.at(ends, lambda: act(event, False))

    def _check(self, event: Event) -> None:
        config = self._board.chip.config
        if event.kind == "jam":
            self._axis(event.axis)
        elif event.kind in ("cut_wire", "short") and event.pin not in self._rig.wires.sources:
            inputs = ", ".join(map(str, sorted(self._rig.wires.sources))) or "none"
            raise UserError(f"a {event.kind} event needs the pin of a switch or sensor: there are {inputs}")
        elif event.kind == "estop" and not config["estop"]:
            raise UserError("the scenario has an estop event but the config has no [estop]: add one")
        elif event.kind in ("bus_fault", "clock_glitch") and not isinstance(self._clock, I2cClock):
            raise UserError(f"a {event.kind} event needs a clock on I2C, but clock.type is internal")

    def _axis(self, name: str) -> Shaft:
        for axis, section in zip(self._rig.axes, SECTIONS, strict=False):
            if name in (axis.name, section):
                return axis
        names = ", ".join(axis.name for axis in self._rig.axes)
        raise UserError(f"the scenario jams {name!r}, but this mount's axes are: {names}")

    def _any_left(self, what: object, begins: bool) -> bool:
        """Events may overlap, and the last to end is the one that counts."""
        self._lasting[what] += 1 if begins else -1
        return self._lasting[what] > 0

    def _power_cut(self, event: Event, begins: bool) -> None:
        if begins:
            self._board.cut_power()
        else:
            self._board.restore_power()

    def _clock_lost(self, event: Event, begins: bool) -> None:
        if self._any_left("clock", begins):
            self._clock.lose_time()
        else:
            self._clock.restore(self._timeline.unix())

    def _clock_glitch(self, event: Event, begins: bool) -> None:
        if begins and isinstance(self._clock, I2cClock):
            self._clock.glitches.append(_GLITCH_SECONDS)

    def _bus_fault(self, event: Event, begins: bool) -> None:
        if isinstance(self._clock, I2cClock):
            self._clock.silent = self._any_left("bus", begins)
            self._clock.clocks_to_free = 7

    def _wind(self, event: Event, begins: bool) -> None:
        if begins:
            self._weather.gusts.append(event.speed)
        else:
            self._weather.gusts.remove(event.speed)
        self._sensor.wind_changed()

    def _jam(self, event: Event, begins: bool) -> None:
        axis = self._axis(event.axis)
        axis.jam(self._any_left(axis, begins))

    def _estop(self, event: Event, begins: bool) -> None:
        self._rig.press_estop(self._any_left("estop", begins))

    def _cut_wire(self, event: Event, begins: bool) -> None:
        self._force(event.pin, 1, begins)

    def _short(self, event: Event, begins: bool) -> None:
        self._force(event.pin, 0, begins)

    def _force(self, pin: int, level: int, begins: bool) -> None:
        self._rig.wires.force(pin, level if self._any_left(pin, begins) else None)
        self._sensor.wind_changed()  # the wire may be the anemometer's

    def _hang(self, event: Event, begins: bool) -> None:
        if begins and self._board.tracker:
            self._board.hang()

    def _command(self, event: Event, begins: bool) -> None:
        if begins and self._board.powered:
            self._board.console.write(event.line.encode() + b"\r")
