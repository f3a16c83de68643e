"""`rp2`: state machines that behave as the firmware's programs do.

They do not run PIO instructions. The emulated-board tests hold them to what the real programs do.
"""

from collections.abc import Callable
from functools import partial
from types import ModuleType, SimpleNamespace
from typing import Any

from sunward_sim.fakes.chip import Alarm, Chip, module
from sunward_sim.fakes.pins import Pin
from sunward_sim.timeline import SECOND

_FIFO_WORDS = 4
_PUSH, _PULL = 0x8000, 0x8080
_LOOP_CYCLES = 10  # in each period, beside the delay
_LEAD_CYCLES = 4  # from taking a word to the first rising edge
_IN_X, _IN_Y = 0x402E, 0x404E
_REGISTER = 0x3FFF  # as much of one as those two take
_RADIO_MACHINE = 4


class Bursts:
    def __init__(self, chip: Chip, freq: int, *, sideset_base: Pin) -> None:
        self.chip = chip
        if freq != 1_000_000:
            raise NotImplementedError("the simulated state machine counts in microseconds")
        self._driver = self.chip.rig.step_inputs.get(sideset_base.id)
        self._timeline = self.chip.timeline
        self._bursts: list[tuple[int, int, int, int]] = []  # first edge, pulses, period, end
        self._counts: list[int] = []  # the RX FIFO
        self._running = False
        self._partial = self._abandoned = 0

    def put(self, word: int) -> None:
        if not self._running:
            raise NotImplementedError("the simulated state machine takes words only while it runs")
        while len(self._bursts) > _FIFO_WORDS and self.tx_fifo() == _FIFO_WORDS:
            self.chip.sleep(100)
        pulses, period = (word & 0xFFF) + 1, (word >> 12 & 0xFFFFF) + _LOOP_CYCLES
        began = max(self._timeline.now, self._bursts[-1][3]) if self._bursts else self._timeline.now
        self._bursts.append((began + _LEAD_CYCLES, pulses, period, began + pulses * period + 3))
        if self._driver:
            self._driver.burst(began + _LEAD_CYCLES, pulses, period)

    def rx_fifo(self) -> int:
        bursts = self._bursts
        while bursts and bursts[0][3] <= self._timeline.now:
            self._counts.append(bursts.pop(0)[1])
            if self._driver:
                self._driver.catch_up()
        return len(self._counts)

    def tx_fifo(self) -> int:
        self.rx_fifo()
        return max(0, len(self._bursts) - 1) + self._abandoned

    def get(self) -> int:
        while not (self._counts or self.rx_fifo()):
            self.chip.sleep(100)
        return self._counts.pop(0)

    def active(self, running: int) -> None:
        self.rx_fifo()
        if running and self._abandoned:
            raise NotImplementedError("the simulated state machine must be drained before it runs again")
        if self._bursts and not running:
            first, pulses, period, _ = self._bursts[0]
            self._partial = max(0, min(pulses, (self._timeline.now - first) // period + 1))
            self._abandoned = len(self._bursts) - 1
            self._bursts.clear()
            if self._driver:
                self._driver.cut()
        self._running = bool(running)

    def exec(self, instruction: int) -> None:
        if instruction == _PUSH:
            self._counts.append(self._partial)
            self._partial = 0
        elif instruction == _PULL:
            self._abandoned = max(0, self._abandoned - 1)
        else:
            raise NotImplementedError(f"PIO instruction {instruction:#x} is not simulated")

    def restart(self) -> None:
        self._partial = 0


class Countdown:
    _CYCLES = 994

    def __init__(self, chip: Chip, freq: int) -> None:
        self._chip, self._timeline = chip, chip.timeline
        self._period = self._CYCLES * SECOND // freq

    def irq(self, handler: Callable[[object], None], hard: bool = False) -> None:
        self._alarm = Alarm(self._period, partial(handler, self), hard)

    def active(self, running: int) -> None:
        self._chip.set_alarm(self, self._alarm if running else None)

    def restart(self) -> None:
        self._alarm.due = self._timeline.now + self._period


class _Counter:
    """A program that counts a pin's edges down in X and Y, from the state in which the pin is low."""

    def __init__(self, chip: Chip, freq: int, *, in_base: Pin, jmp_pin: Pin) -> None:
        self._chip, self._freq, self._pin, self._other = chip, freq, in_base.id, jmp_pin
        self._x, self._y = 77, 12  # what an earlier program left
        self._word = 0

    def active(self, running: int) -> None:
        self._chip.counters[self._pin] = self._edge
        if self._chip.watch(self._pin):
            self._edge(1)

    def _edge(self, level: int) -> None:
        raise NotImplementedError

    def exec(self, instruction: int) -> None:
        self._word = self._word << 14 | {_IN_X: self._x, _IN_Y: self._y}[instruction] & _REGISTER

    def get(self) -> int:
        word, self._word = self._word, 0
        return word


class Debounced(_Counter):
    _CYCLES = 18
    _level = _counted = _since = 0

    def _settle(self) -> None:
        held = self._chip.timeline.now - self._since
        if self._level != self._counted and held * self._freq >= self._CYCLES * SECOND:
            self._counted = self._level
            self._x -= 1

    def _edge(self, level: int) -> None:
        self._settle()
        self._level, self._since = level, self._chip.timeline.now

    def exec(self, instruction: int) -> None:
        self._settle()
        super().exec(instruction)


class Quadrature(_Counter):
    def _edge(self, level: int) -> None:
        if level != self._other.value():
            self._x -= 1
        else:
            self._y -= 1


# By a label that only that program has: `deploy` shortens the names of functions.
_PROGRAMS: dict[str, Callable[..., object]] = {
    "counted": Bursts,
    "beat": Countdown,
    "still_high": Debounced,
    "rose_late": Quadrature,
}


def build(chip: Chip) -> ModuleType:
    def state_machine(id: int, program: Callable[[], None], freq: int, **pins: Any) -> object:
        if not 0 <= id < chip.port.state_machines:
            raise ValueError("invalid StateMachine")
        if id == _RADIO_MACHINE:
            raise ValueError("StateMachine claimed by external resource")
        if not 1 <= chip.port.system_hz / freq <= 65536:
            raise ValueError("freq out of range")
        [label] = _PROGRAMS.keys() & set(program.__code__.co_consts)
        return _PROGRAMS[label](chip, freq, **pins)

    return module(
        "rp2",
        StateMachine=state_machine,
        PIO=SimpleNamespace(OUT_LOW=2, OUT_HIGH=3, SHIFT_LEFT=0, SHIFT_RIGHT=1),
        asm_pio=lambda **options: lambda program: program,
    )
