"""A config for a run with no network: a simulated year must not talk to the real tracker's broker."""

from copy import deepcopy
from typing import Any

from sunward.config import ConfigError, validate
from sunward_sim.errors import UserError

_ONLINE_SECTIONS = ("network", "mqtt", "web")
_PINS = range(49)


def offline(config: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """`config` without the sections that need a radio, and notes on what stands in for them."""
    config = config | dict.fromkeys(_ONLINE_SECTIONS)
    if not config["light"] or config["light"]["type"] != "mqtt":
        return config, []
    buses = [{}, *({"sda": pin, "scl": pin + 1} for pin in _PINS)]
    for pins in buses:  # the clock's, or else the first pair that is free
        try:
            wired = validate(deepcopy(config) | {"light": {"type": "bh1750", **pins}}, False)
        except ConfigError:
            continue
        return wired, ["A BH1750 stands in for the light that would come over MQTT."]
    raise UserError("light.type: a BH1750 must stand in for MQTT here, and no two pins are free for it")
