"""`time`, with each port's epoch and ticks that wrap."""

from operator import index
from time import gmtime as host_gmtime
from types import ModuleType

from sunward_sim.fakes.chip import Chip, module

_MASK = (1 << 30) - 1
_HALF = 1 << 29


def ticks_diff(end: int, start: int) -> int:
    return ((end - start + _HALF) & _MASK) - _HALF


def ticks_add(ticks: int, delta: int) -> int:
    if not -_HALF < delta < _HALF:
        raise OverflowError("ticks interval overflow")
    return (ticks + delta) & _MASK


def build(chip: Chip) -> ModuleType:
    timeline, epoch = chip.timeline, chip.port.epoch

    def time() -> int:
        return int(chip.own_clock.seconds()) - epoch

    def gmtime(t: int | None = None) -> tuple[int, ...]:
        t = time() if t is None else t
        if t >= 1 << 31:
            raise OverflowError("overflow converting long int to machine word")
        return host_gmtime(t + epoch)[:8]

    return module(
        "time",
        ticks_ms=lambda: (timeline.now - chip.booted_at) // 1000 & _MASK,
        ticks_us=lambda: (timeline.now - chip.booted_at) & _MASK,
        ticks_diff=ticks_diff,
        ticks_add=ticks_add,
        sleep=lambda seconds: chip.sleep(max(0, int(seconds * 1e6))),
        sleep_ms=lambda ms: chip.sleep(max(0, index(ms)) * 1000),
        sleep_us=lambda us: chip.sleep(max(0, index(us))),
        time=time,
        gmtime=gmtime,
        localtime=gmtime,
    )
