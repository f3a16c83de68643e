"""Everything that can interrupt the tracker: switches, the emergency stop and the wind sensor."""

from time import sleep_us

from machine import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.hints import Config, Sensor, Ticks, WindSensor


class Switch:
    """A contact to ground. If it is normally closed, a cut wire reads as active."""

    def __init__(self, name: str, pin: int, normally_closed: bool) -> None:
        self.name = name
        self._pin = Pin(pin, Pin.IN, Pin.PULL_UP)
        self._active_level = int(normally_closed)
        sleep_us(200)  # a long cable takes time to charge through the pull-up
        self.active = self._pin.value() == self._active_level

    def sample(self, now: "Ticks") -> bool:
        """True if the switch has just changed. A spike from a motor cable is gone by the second look."""
        if (self._pin.value() == self._active_level) == self.active:
            return False
        sleep_us(500)
        if (self._pin.value() == self._active_level) == self.active:
            return False
        self.active = not self.active
        return True


class Inputs:
    def __init__(self, config: "Config") -> None:
        self.changed = True
        self.switches: list[Switch] = []
        self._sensors: list[Sensor] = []
        self.estop = self.switch("estop", config["estop"], "pin")
        self.anemometer: WindSensor | None = None
        self.wind: Switch | WindSensor | None
        if config["wind"]["type"] == "anemometer":
            from sunward import wind

            self.wind = self.anemometer = wind.Anemometer(config["wind"])
            self.watch(self.wind)
        else:
            self.wind = self.switch("wind", config["wind"], "pin")

    def switch(self, name: str, section: "Config | None", key: str) -> "Switch | None":
        """Start watching the switch whose pin is `section[key]`, if there is one."""
        if not section or section.get(key) is None:
            return None
        switch = Switch(name, section[key], section["normally_closed"])
        self.switches.append(switch)
        self.watch(switch)
        return switch

    def watch(self, sensor: "Sensor") -> None:
        self._sensors.append(sensor)

    def sample(self, now: "Ticks") -> None:
        for sensor in self._sensors:
            if sensor.sample(now):
                self.changed = True

    def wake(self) -> None:
        """Have the owners react and the state worked out again, as if an input had changed."""
        self.changed = True

    def handled(self) -> None:
        self.changed = False
