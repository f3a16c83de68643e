"""On a board, code lives on the heap. These let a whole module go once nobody holds it."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def load(name: str) -> "Any":
    """The firmware's module of that name, such as "drives.servo"."""
    return __import__("sunward." + name, None, None, ("_",))


def drop(name: str) -> None:
    name = "sunward." + name
    if sys.modules.pop(name, None):
        package, _, leaf = name.rpartition(".")
        delattr(sys.modules[package], leaf)


def borrow(name: str) -> "Any":
    """`load`, for only as long as the result is held."""
    module = load(name)
    drop(name)
    return module


def boot_code() -> None:
    """Drop the validator, and what builds the tracker."""
    for name in list(sys.modules):
        if name == "sunward.assemble" or name[:14] in ("sunward.config", "sunward.schema"):
            drop(name[8:])
