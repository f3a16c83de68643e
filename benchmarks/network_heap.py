"""What the network costs a running tracker on the emulated RP2040: heap, and time in a pass of the loop.

Every network module is loaded and connected. The emulated Pico has no radio, so the sockets are stand-ins
(loaded in both runs), and mbedTLS's own buffers are not in the figure.
"""

import sys
from pathlib import Path
from typing import Any

from sunward_sim.config_file import load_config
from tests.support.emulator import Pico, firmware_files
from tests.support.images import HOW_TO_GET_ONE, find_images, release

MOST_BYTES = 32 * 1000
LONGEST_PASS_MS = 20  # in which a limit switch must stop a motor
STAND_INS = Path(__file__).parent.parent / "tests/support/net_chip.py"
TRACKER = ["site.latitude=36.1", "site.longitude=-79.95", "clock.type=internal"]
NETWORK = [
    "network.ssid=field",
    "network.password=not-a-real-one",
    "network.ntp=time.invalid",
    "mqtt.host=broker.invalid",
    "mqtt.id=roof",
    "mqtt.username=tracker",
    "mqtt.password=not-a-real-one",
    "mqtt.ca_file=ca.der",
    "mqtt.commands=true",
    "mqtt.alert_topic=sunward/alert",
]


def measure(image: Path, overrides: list[str]) -> dict[str, Any]:
    files = firmware_files(load_config("pico-pantilt-servo", overrides))
    pico = Pico(image, {**files, "boot.py": STAND_INS.read_bytes(), "ca.der": b""})
    pico.run(1)
    pico.ask("time 2027-04-15T14:30:00Z")
    pico.run(12)
    figures = {"heap_used": pico.ask("probe")["heap_used"]}
    if pico.ask("status")["state"] != "tracking":
        raise RuntimeError("the tracker did not start")
    pico.ask("goto 0 45")
    pico.run(4)
    figures["pass_ms"] = pico.ask("probe")["longest_moving_pass_ms"]
    if "mqtt.id=roof" in overrides:
        report = pico.ask("network")
        if report["mqtt"] != "connected" or not report["ntp"].startswith("set the clock"):
            raise RuntimeError(f"the network did not come up: {report}")
        figures["step_ms"] = report["longest_step_ms"]
    return figures


def main() -> int:
    images = find_images()
    if not images:
        print(f"skipped: {HOW_TO_GET_ONE}")
    missed = False
    for image in images:
        without, networked = measure(image, TRACKER), measure(image, TRACKER + NETWORK)
        more = networked["heap_used"] - without["heap_used"]
        print(f"{release(image)}: the network takes {more:,} bytes more heap (at most {MOST_BYTES:,})")
        print(
            f"  longest pass in a move: {networked['pass_ms']} ms in a flood, {without['pass_ms']} ms with no"
            f" network (under {LONGEST_PASS_MS}); longest step at rest, an import: {networked['step_ms']} ms"
        )
        missed |= more > MOST_BYTES or networked["pass_ms"] >= LONGEST_PASS_MS
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
