"""`machine.Pin` and `machine.PWM`."""

from collections.abc import Callable
from operator import index
from typing import Any

from sunward_sim.fakes.chip import OnChip


class Pin(OnChip):
    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8

    def __init__(
        self, id: Any, mode: int | None = None, pull: int | None = None, *, value: Any = None
    ) -> None:
        chip = self.chip
        if id not in chip.port.pins:
            raise ValueError("invalid pin")
        input_only = id in chip.port.input_only
        if input_only and mode in (self.OUT, self.OPEN_DRAIN):
            raise ValueError("pin can only be input")
        self.id, self._drives = id, mode in (self.OUT, self.OPEN_DRAIN)
        self._pulled_up = chip.config["board"]["external_pullups"] or (
            pull == self.PULL_UP and not input_only
        )
        self._sink = chip.rig.wires.sinks.get(id)
        if chip.i2c_clock and id == chip.config["clock"]["scl"]:
            self._sink = self._clock_the_bus
        if self._drives:
            if id in chip.rig.step_inputs:  # the pin is taken from PIO or RMT
                chip.rig.step_inputs[id].cut()
            self.value(chip.levels.get(id, 0) if value is None else value)

    def value(self, level: Any = None) -> int | None:
        if level is None:
            return self.chip.levels[self.id] if self._drives else self._read()
        if self._drives:
            level = self.chip.levels[self.id] = 1 if level else 0
            if self._sink:
                self._sink(level)
        return None

    __call__ = value

    def _read(self) -> int:
        chip = self.chip
        level = chip.rig.read(self.id)
        if level is None and chip.i2c_clock and self.id == chip.config["clock"]["sda"]:
            return int(not chip.i2c_clock.clocks_to_free)
        return int(level != 0 and self._pulled_up)

    def _clock_the_bus(self, level: int | None) -> None:
        clock = self.chip.i2c_clock
        if clock and clock.clocks_to_free and not level:
            clock.clocks_to_free -= 1

    def irq(self, handler: Callable[["Pin"], None], trigger: int = IRQ_FALLING | IRQ_RISING) -> None:
        def on_edge(level: int) -> None:
            if trigger & (self.IRQ_RISING if level else self.IRQ_FALLING):
                handler(self)

        self.chip.interrupts[self.id] = on_edge


class PWM(OnChip):
    def __init__(self, pin: Pin, *, freq: int, duty_u16: int = 0) -> None:
        if pin.id in self.chip.port.input_only:
            raise ValueError("invalid pin")
        if freq < 8:
            raise ValueError("freq too small")
        self._pin, self._freq = pin.id, freq
        self.duty_ns(duty_u16 * 10**9 // (65535 * freq))

    def duty_ns(self, width: int) -> None:
        period = 10**9 // self._freq
        if index(width) > period and self.chip.port.platform == "esp32":
            raise ValueError("duty larger than period")
        width = min(width, period)
        self.chip.rig.pwm(self._pin, width / 1000 if 40 <= self._freq <= 330 else 0)

    def deinit(self) -> None:
        self.duty_ns(0)
