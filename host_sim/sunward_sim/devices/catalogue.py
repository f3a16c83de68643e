"""The optional parts that the simulator has. A new one is a file in this folder and a line here."""

from sunward_sim.devices.buttons import Buttons
from sunward_sim.devices.current import CurrentSensor
from sunward_sim.devices.inclinometers import Adxl355, Mpu6050
from sunward_sim.devices.light import LightSensor
from sunward_sim.devices.loads import MotorLoad, Push
from sunward_sim.devices.part import Part, Surroundings
from sunward_sim.devices.shaft_sensors import As5600, Potentiometer
from sunward_sim.devices.supply import SupplyDivider

PARTS: tuple[type[Part], ...] = (
    Push,
    MotorLoad,
    Mpu6050,
    Adxl355,
    Potentiometer,
    As5600,
    Buttons,
    CurrentSensor,
    LightSensor,
    SupplyDivider,
)


def attach(around: Surroundings) -> list[Part]:
    """Make and wire every part that the config names."""
    return [part(around, section) for part in PARTS for section in part.fitted(around.config)]
