"""`rp2`: a state machine that behaves as the firmware's burst program does.

It does not run PIO instructions. The emulated-board tests hold it to what the real program does.
"""

from types import ModuleType, SimpleNamespace
from typing import Any

from sunward_sim.fakes.chip import Chip, OnChip, module
from sunward_sim.fakes.pins import Pin

_FIFO_WORDS = 4
_PUSH, _PULL = 0x8000, 0x8080
_LOOP_CYCLES = 10  # in each period, beside the delay
_LEAD_CYCLES = 4  # from taking a word to the first rising edge


class StateMachine(OnChip):
    def __init__(self, id: int, program: Any, *, freq: int, sideset_base: Pin) -> None:
        if not 0 <= id < 8:
            raise ValueError("invalid StateMachine")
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


def build(chip: Chip) -> ModuleType:
    return module(
        "rp2",
        chip,
        StateMachine=StateMachine,
        PIO=SimpleNamespace(OUT_LOW=2, OUT_HIGH=3, SHIFT_LEFT=0, SHIFT_RIGHT=1),
        asm_pio=lambda **options: lambda program: program,
    )
