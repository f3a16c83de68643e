"""What turns a DC motor: two relays or direction inputs, and the rests that the motor needs."""

from machine import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.hints import Config, Ticks

NO_HURRY = 10000  # milliseconds


class Bridge:
    level = 0  # per cent of full speed
    approach = 100  # the level at which a move ends
    soft = False  # it changes speed by degrees

    def __init__(self, config: "Config", forward: int, backward: int) -> None:
        self._off = int(config["active_low"])
        self._wire(config, forward, backward)
        self.dead_ms = int(config["dead_time"] * 1000)
        self.duty = max(1, int(config["duty_cycle"] * 100))
        # Heat is in milliseconds of running times (100 - duty), so that cooling needs no division.
        self._most_heat = int(config["max_run"] * 1000) * (100 - self.duty)
        self._heat = 0

    def _wire(self, config: "Config", forward: int, backward: int) -> None:
        self._forward = Pin(forward, Pin.OUT, value=self._off)
        self._backward = Pin(backward, Pin.OUT, value=self._off)

    def start(self, now: "Ticks", way: int) -> None:
        self.level = 100
        (self._forward if way > 0 else self._backward).value(self._off ^ 1)

    def steer(self, now: "Ticks", to_go: int) -> int:
        """Suit the speed to `to_go`, which is in milliseconds at full speed, or negative to stop.

        Returns the milliseconds until the next call, or 0 if the power may now go.
        """
        return 0 if to_go < 0 else NO_HURRY

    def stop(self) -> None:
        self.release()
        self.level = 0

    def release(self) -> None:
        """Switch the outputs off. An interrupt may call it."""
        self._forward.value(self._off)
        self._backward.value(self._off)

    def spend(self, ms: int) -> bool:
        """Account for `ms` at the present level. True if the motor has run for as long as it may."""
        if ms < 0:  # negative after days at rest, when the ticks have wrapped
            self._heat = 0
        elif self.level:
            self._heat += ms * (100 - self.duty)
        else:
            self._heat = max(0, self._heat - ms * self.duty)
        return self._heat > self._most_heat

    def cooling_ms(self) -> int:
        """How long to wait before asking again, or 0 if the motor is cool enough to start."""
        excess = self._heat - self._most_heat // 8 * 7
        return min(1000, excess // self.duty + 1) if excess > 0 else 0
