"""One boot's RAM: the firmware's modules, loaded afresh, with only MicroPython's modules to import."""

import builtins
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from importlib import import_module
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from sunward_sim.fakes.chip import module
from sunward_sim.resources import FIRMWARE_PACKAGE, MAIN_PY

# CPython's will do for these.
BORROWED = ("array", "binascii", "collections", "errno", "hashlib", "io", "json", "random", "re", "struct")
_MATH = (
    "e pi tau inf nan sqrt pow exp log log2 log10 cos sin tan acos asin atan atan2 ceil floor trunc copysign "
    "fabs fmod frexp ldexp modf isfinite isinf isnan isclose radians degrees"
)


@cache
def _compiled(path: Path) -> CodeType:
    return compile(path.read_bytes(), str(path), "exec")


@cache
def _source(name: str) -> Path | None:
    top, *inner = name.split(".")
    path = FIRMWARE_PACKAGE.joinpath(*inner)
    path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    return path if top == "sunward" and path.is_file() else None


class Interpreter:
    def __init__(
        self,
        fakes: Mapping[str, ModuleType],
        replaced_builtins: Mapping[str, Any],
        on_import: Callable[[ModuleType], None],
    ) -> None:
        self.modules: dict[str, ModuleType] = {}
        self._built_in = {
            "math": module("math", **{name: getattr(math, name) for name in _MATH.split()}),
            "micropython": module("micropython", const=lambda value: value),
            **fakes,
        }
        self._builtins = {**vars(builtins), **replaced_builtins, "__import__": self._import}
        self._on_import = on_import

    def run(self, script: str | None = None) -> None:
        """Run main.py, or `script` in its place."""
        exec(script or _compiled(MAIN_PY), {"__name__": "__main__", "__builtins__": self._builtins})

    def _import(
        self,
        name: str,
        globals: Any = None,
        locals: Any = None,
        names: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        if name in self._built_in:
            return self._built_in[name]
        if name in BORROWED:
            return import_module(name)
        loaded = self._load(name)
        for member in names or ():
            if not hasattr(loaded, member) and _source(f"{name}.{member}"):
                self._load(f"{name}.{member}")
        return loaded if names else self.modules["sunward"]

    def _load(self, name: str) -> ModuleType:
        if name in self.modules:
            return self.modules[name]
        path = _source(name)
        if not path:
            raise ImportError(f"no module named '{name}'")
        package, _, leaf = name.rpartition(".")
        parent = self._load(package) if package else None
        loaded = self.modules[name] = ModuleType(name)
        vars(loaded)["__builtins__"] = self._builtins
        exec(_compiled(path), vars(loaded))
        if parent:
            setattr(parent, leaf, loaded)
        self._on_import(loaded)
        return loaded
