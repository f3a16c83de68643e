"""Picks a DC motor's bridge and its measure of travel, and loads no others. Needed only at boot."""

from sunward.drives.bridge import Bridge
from sunward.drives.travel import Timed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.hints import Config


def bridge_for(config: "Config", forward: int, backward: int) -> Bridge:
    if config["bridge"] == "relays":
        return Bridge(config, forward, backward)
    from sunward.drives.pwm_bridge import PwmBridge

    return PwmBridge(config, forward, backward)


def travel_for(config: "Config", speed: float, pulses: float, sense: int) -> Timed:
    pin, second = config["pulse_pin"], config["pulse_b_pin"]
    if pin is None:
        return Timed(speed)
    from sunward.drives.pulse_travel import Pulses, Quadrature

    if second is None:
        from sunward.pulses import EdgeCounter

        return Pulses(speed, 2 * pulses, EdgeCounter(pin, config["debounce_ms"]))
    from sunward.quadrature import QuadratureCounter

    travel = Quadrature(speed, 4 * pulses, QuadratureCounter(pin, second))
    travel.sense = sense
    return travel
