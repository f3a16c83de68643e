"""Whether the board's page has room. The figures are from benchmarks/web_cost.py, in KB."""

from collections.abc import Iterator, Mapping
from typing import Any

_CLASSIC_ESP32, _SPARE = 112, 10
_WITH_THE_PAGE, _WITH_MQTT_TOO = 100, 108  # esp32-single-axis-stepper, the smallest, with Wi-Fi and NTP


def crowded_heap(config: Mapping[str, Any]) -> Iterator[str]:
    """A caution for `check`, if one is due."""
    if not config["web"] or config["board"]["chip"] != "esp32":
        return
    room = f"a classic ESP32 has about {_CLASSIC_ESP32} KB of heap and needs {_SPARE} KB of it spare, but"
    if config["mqtt"]:
        yield (
            f"{room} even one stepper axis takes about {_WITH_MQTT_TOO} KB with the page and MQTT: remove "
            "[web] or [mqtt], or use a Pico W or an ESP32 with PSRAM"
        )
    else:
        yield (
            f"{room} one stepper axis takes {_WITH_THE_PAGE} KB with the page and [network], and larger "
            "builds more: for those, prefer a Pico W or an ESP32 with PSRAM"
        )
