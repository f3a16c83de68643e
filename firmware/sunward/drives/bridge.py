"""What turns a DC motor: two relays or direction inputs, and the rests that the motor needs."""

from machine import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.hints import Config


class Bridge:
    def __init__(self, config: "Config", forward: int, backward: int) -> None:
        self._off = int(config["active_low"])
        self._forward = Pin(forward, Pin.OUT, value=self._off)
        self._backward = Pin(backward, Pin.OUT, value=self._off)
        self.dead_ms = int(config["dead_time"] * 1000)
        self.duty = max(1, int(config["duty_cycle"] * 100))
        # Heat is in milliseconds of running times (100 - duty), so that cooling needs no division.
        self._most_heat = int(config["max_run"] * 1000) * (100 - self.duty)
        self._heat = 0

    def run(self, way: int) -> None:
        (self._forward if way > 0 else self._backward).value(self._off ^ 1)

    def release(self) -> None:
        self._forward.value(self._off)
        self._backward.value(self._off)

    def spend(self, ms: int, running: bool) -> bool:
        """Account for `ms` of running or of rest. True if the motor has run for as long as it may."""
        if ms < 0:  # negative after days at rest, when the ticks have wrapped
            self._heat = 0
        elif running:
            self._heat += ms * (100 - self.duty)
        else:
            self._heat = max(0, self._heat - ms * self.duty)
        return self._heat > self._most_heat

    def cooling_ms(self) -> int:
        """How long to wait before asking again, or 0 if the motor is cool enough to start."""
        excess = self._heat - self._most_heat // 8 * 7
        return min(1000, excess // self.duty + 1) if excess > 0 else 0
