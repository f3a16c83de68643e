"""`esp32`: RMT, for trains of equal pulses, and PCNT as MicroPython has it from 1.26."""

from collections.abc import Sequence
from functools import partial
from types import ModuleType

from sunward_sim.fakes.chip import Chip, OnChip, module
from sunward_sim.fakes.pins import Pin

_LONGEST_TICKS = 32767
_SOURCE_MHZ = 80
_INTERRUPT_WATCHDOG = 300_000  # microseconds
_LEAD = 700  # microseconds that `write_pulses` takes before its first pulse


class RMT(OnChip):
    _last_is_kept = True

    @classmethod
    def bitstream_channel(cls, channel: None) -> None:
        cls._last_is_kept = False

    def __init__(self, channel: int, *, pin: Pin, clock_div: int = 8) -> None:
        channels = self.chip.port.rmt_channels
        if not 0 <= channel < channels - self._last_is_kept:
            raise ValueError("channel used by bitstream" if channel == channels - 1 else "invalid channel")
        if not 1 <= clock_div <= 255:
            raise ValueError("clock_div must be between 1 and 255")
        self._divider, self._ends, self._pin = clock_div, 0, pin.id
        self.chip.levels.pop(pin.id, None)  # until a Pin takes it back
        self._driver = self.chip.rig.step_inputs.get(pin.id)

    def write_pulses(self, durations: Sequence[int], level: bool = True) -> None:
        if not durations:
            raise ValueError("No pulses")
        high, low = durations[:2]
        pulses = len(durations) // 2
        if not level or list(durations) != [high, low] * pulses:
            raise NotImplementedError("the simulated RMT sends only equal pulses")
        if not (0 < high <= _LONGEST_TICKS and 0 < low <= _LONGEST_TICKS):
            raise ValueError("a duration has 15 bits")
        timeline = self.chip.timeline
        if self._ends > timeline.now:  # it blocks while a burst is still going out
            self.chip.sleep(self._ends - timeline.now)
        self.chip.sleep(_LEAD)
        period = (high + low) * self._divider // _SOURCE_MHZ
        self._ends = timeline.now + pulses * period
        if self._driver and self._pin not in self.chip.levels:
            self._driver.burst(timeline.now, pulses, period)

    def wait_done(self) -> bool:
        done = self.chip.timeline.now >= self._ends
        if done and self._driver:
            self._driver.catch_up()
        return done

    def deinit(self) -> None:
        # MicroPython 1.28 on an ESP32 waits out the burst with interrupts off.
        left = self._ends - self.chip.timeline.now
        if left > _INTERRUPT_WATCHDOG:
            raise RuntimeError("panic: interrupt watchdog time-out in rmt_disable")
        if left > 0:
            self.chip.sleep(left)


class PCNT(OnChip):
    IGNORE, INCREMENT, DECREMENT = 0, 1, 2
    NORMAL, REVERSE = 0, 1

    def __init__(self, id: int, *, min: int, max: int, filter: int = 0) -> None:
        if not (0 <= id < self.chip.port.pulse_counters and min < 0 < max <= 32767 and filter <= 1023):
            raise ValueError("invalid PCNT")
        self._ends, self._count, self._running = (min, max), 0, False

    def init(
        self,
        *,
        pin: Pin,
        rising: int,
        falling: int,
        channel: int = 0,
        mode_pin: Pin | None = None,
        mode_low: int = NORMAL,
    ) -> None:
        self.chip.watch(pin.id)
        reverser = mode_pin if mode_low == self.REVERSE else None
        self.chip.counters[pin.id] = partial(self._edge, (falling, rising), reverser)

    def _edge(self, actions: tuple[int, int], reverser: Pin | None, level: int) -> None:
        step = (0, 1, -1)[actions[level]] * self._running
        self._count += -step if reverser and not reverser.value() else step
        if self._count in self._ends:
            self._count = 0

    def start(self) -> None:
        self._running = True

    def value(self) -> int:
        return self._count


def build(chip: Chip) -> ModuleType:
    return module("esp32", chip, RMT=RMT, **({"PCNT": PCNT} if chip.port.pulse_counters else {}))
