"""The only code that knows which chip this is."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def own(part: str = "") -> "Any":
    """This chip's module: `ports.rp2` or `ports.esp32`, or with "_counter" `ports.rp2_counter` and so on."""
    return __import__("sunward.ports." + sys.platform + part, None, None, ("_",))
