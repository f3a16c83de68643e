"""The processor: how time passes for it, and what can stop it."""

from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import Any, ClassVar

from sunward_sim.devices.gps import Gps
from sunward_sim.devices.rtc import YEAR_2000, Crystal, I2cClock
from sunward_sim.rig import Rig
from sunward_sim.timeline import NEVER, Timeline

_SPIN_LIMIT = 200  # passes in no time at all, after which a millisecond goes by


@dataclass(frozen=True)
class Port:
    platform: str
    epoch: int
    wakes_at: int  # what its own clock reads at power-up
    pins: frozenset[int | str]
    input_only: frozenset[int]
    longest_watchdog_ms: int
    no_ack_errno: int


PORTS = {
    "rp2040": Port("rp2", 0, 1609459200, frozenset([*range(30), "LED"]), frozenset(), 8388, 5),
    "esp32": Port(
        "esp32",
        YEAR_2000,
        YEAR_2000,
        frozenset(range(40)) - {20, 24, 28, 29, 30, 31},
        frozenset(range(34, 40)),
        2**30,
        19,
    ),
}


class Halt(BaseException):
    """Ends the firmware wherever it is, past every `except Exception`. Its argument is the cause."""


class Chip:
    def __init__(
        self, config: dict[str, Any], timeline: Timeline, rig: Rig, clock: Crystal, gps: Gps
    ) -> None:
        self.config, self.timeline, self.rig, self.gps = config, timeline, rig, gps
        self.port = PORTS[config["board"]["chip"]]
        self.i2c_clock = clock if isinstance(clock, I2cClock) else None
        self.own_clock = (
            Crystal(timeline, 0, self.port.wakes_at - timeline.start) if self.i2c_clock else clock
        )
        self.reset_cause = "power"
        self.halt: str | None = None  # why the firmware must end at its next wait
        self.ctrl_c = self.hung = False
        self.booted_at = self.fed_at = self.dozed = 0
        self.watchdog = NEVER  # its time-out, in microseconds
        self.levels: dict[int | str, int] = {}  # of the output pins
        self.interrupts: dict[int, Callable[[int], None]] = {}
        self._spun_at = self._spins = 0
        rig.wires.on_edge = self._edge

    def _edge(self, pin: int, level: int) -> None:
        if pin in self.interrupts:
            self.interrupts[pin](level)

    def reset(self, cause: str) -> None:
        """RAM and the peripherals start afresh."""
        self.reset_cause, self.watchdog = cause, NEVER
        self.ctrl_c = self.hung = False
        self.levels.clear()
        self.interrupts.clear()
        self.rig.float_all()
        # Only the ESP32 keeps its own clock through a reset.
        if cause == "power" or self.port.platform == "rp2":
            self.own_clock.set(self.port.wakes_at)

    def sleep(self, micros: int) -> None:
        timeline = self.timeline
        end = timeline.now + micros
        while True:
            if self.halt:
                raise Halt(self.halt)
            if self.ctrl_c and not self.hung:
                self.ctrl_c = False
                raise KeyboardInterrupt
            bite = self.fed_at + self.watchdog
            until = bite if self.hung or bite < end else end
            if timeline.next_due > until:
                break
            timeline.run_next()
        timeline.now = until
        if until == bite:
            self.halt = "watchdog"
            raise Halt(self.halt)

    def spin(self) -> None:
        """Code runs in no time here, so a loop that never sleeps would otherwise stop the world."""
        if self._spun_at != self.timeline.now:
            self._spun_at, self._spins = self.timeline.now, 0
        self._spins += 1
        if self._spins > _SPIN_LIMIT:
            self.sleep(1000)


class OnChip:
    """A class of a fake module. `module` makes a subclass of it for each chip."""

    chip: ClassVar[Chip]


def module(name: str, chip: Chip | None = None, /, **members: Any) -> ModuleType:
    fake = ModuleType(name)
    for key, member in members.items():
        on_chip = isinstance(member, type) and issubclass(member, OnChip)
        setattr(fake, key, type(key, (member,), {"chip": chip}) if on_chip else member)
    return fake
