"""A motor bridge's inputs, and the voltage that they put on the motor.

Every input has a resistor that holds it off while the board's pin floats.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from sunward_sim.rig.wires import Wires

_FORWARD, _BACKWARD, _ENABLE = range(3)


class Bridge:
    def __init__(self, config: dict[str, Any], wires: Wires, on_output: Callable[[float], None]) -> None:
        """`on_output` is given the share of the supply on the motor, which is negative for backward."""
        self.shoot_throughs = 0  # times that both sides were on
        self._kind, self._active_low, self._on_output = config["bridge"], config["active_low"], on_output
        self._inputs = [0.0, 0.0, float(self._kind in ("relays", "two_pwm"))]
        self._output = 0.0
        forward = config.get("extend_pin", config.get("forward_pin"))
        backward = config.get("retract_pin", config.get("reverse_pin"))
        pins = (config["dir_pin"] if self._kind == "pwm_dir" else forward, backward, config["pwm_pin"])
        for place, pin in enumerate(pins):
            if pin is not None:
                pulsed = place == _ENABLE or self._kind == "two_pwm"
                (wires.duties if pulsed else wires.sinks)[pin] = partial(self._on_input, place)

    def _on_input(self, place: int, high: float | None) -> None:
        inputs = self._inputs
        inputs[place] = 0 if high is None else 1 - high if self._active_low else high
        forward, backward, enable = inputs
        if self._kind == "pwm_dir":
            backward = 1 - forward
        elif forward and backward:
            self.shoot_throughs += 1
        output = (forward - backward) * enable
        if output != self._output:
            self._output = output
            self._on_output(output)
