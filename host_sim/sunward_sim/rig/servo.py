"""A hobby servo: it goes where its pulse width says, and stays put without pulses."""

from sunward_sim.rig.shaft import STOP_MARGIN, Build, Shaft


class Servo(Shaft):
    def __init__(self, build: Build) -> None:
        config = build.config
        reach = config["travel"] / config["gear_ratio"]
        self._center = config["center"]
        half = reach / 2 + STOP_MARGIN
        super().__init__(build, self._center - half, self._center + half)
        self._middle = (config["pulse_min"] + config["pulse_max"]) / 2
        sign = -1 if config["invert"] != build.reversed else 1
        self._per_micro = sign * build.gear * reach / (config["pulse_max"] - config["pulse_min"])
        self.width = 0.0

    def pulse(self, width: float) -> None:
        self.width = width
        if width:
            degrees = self._center + (width - self._middle) * self._per_micro - self._motor
            if abs(degrees) > 1e-9:
                self.turn(degrees, self.timeline.now, self.timeline.now)

    def set_supply(self, share: float) -> None:
        super().set_supply(share)
        self.pulse(self.width)

    def jam(self, jammed: bool) -> None:
        super().jam(jammed)
        self.pulse(self.width)
