"""Configs that between them use every optional part of the firmware, as a preset and its overrides."""

from tests.support.worlds import ACTUATOR, SERVO, STEPPER

SUPPLY = ("supply.pin=34", "supply.divider=11", "supply.stow_volts=11.5", "supply.resume_volts=12.4")
CURRENT = ("current.pin=35", "current.volts_per_amp=0.2", "current.limit_amps=6")
WEB = ("web.password=correct-horse",)
BUILDS = {
    "parts": (ACTUATOR, *SUPPLY, *CURRENT, "buttons.auto=4", "wind.type=analog", "wind.pin=36"),
    "sky": (STEPPER, "light.type=bh1750", "tracking.cloud=true", "tracking.horizon=[[90, 10], [270, 5]]"),
    "mirror": ("pico-heliostat", "gps.rx=1", "gps.tx=0", "clock.type=ds1307"),
    "potentiometer": (
        "pico-slew-inclinometer",
        "inclinometer=",
        "primary.sensor=potentiometer",
        "primary.sensor_pin=27",
    ),
    "inclinometer": ("pico-tilt-roll-actuator",),
    "quadrature": ("esp32-azel-slew",),
    "page": (SERVO, *WEB),
}
