# Type names for the checker. MicroPython has no `typing`, so nothing imports this at run time.
from collections.abc import Sequence
from typing import Any, TypeAlias

Config: TypeAlias = dict[str, Any]
Reply: TypeAlias = dict[str, Any]
Vector: TypeAlias = tuple[float, float, float]  # east, north, up
Angles: TypeAlias = Sequence[float]  # degrees, one for each axis
Rule: TypeAlias = tuple[Any, ...]
