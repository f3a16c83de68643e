"""Joined modules must behave as the separate ones do. The real firmware's turn is in test_micropython.py."""

import builtins
from types import ModuleType

import pytest

from sunward_sim.world import World
from sunward_tools import bytecode
from sunward_tools.bundle import needed_modules
from sunward_tools.linker import link
from sunward_tools.mpy_file import with_texts_interned
from sunward_tools.resident import units
from tests.support.on_pico import ALL_PRESETS
from tests.support.worlds import MORNING, configured

SOURCES = {
    "left": """
from math import floor
scale = 2
def size(scale=scale):
    return floor(scale * 1.5)
class Part:
    scale = scale + 1
    double = scale * 2
    def size(self):
        return size() + scale + self.scale
""",
    "right": """
from math import ceil as floor
from sunward.left import Part
scale = 10
def size():
    return [floor(scale / 3) for _ in range(1)] + [scale for scale in (5,)] + [(lambda: scale)()]
def hidden():
    scale = 7
    return scale
def max():
    return "its own"
""",
    "late": """
from sunward.right import size as other_size
def size():
    return other_size(), max(1, 2)
""",
    "borrowed": """
from sunward.left import Part, size
from sunward.right import hidden, max
def result():
    from sunward.late import size as late
    return size(), Part().size(), Part.double, hidden(), max(), late()
""",
}


def importer(sources):
    loaded = {}

    def load(name, *ignored):
        if not name.startswith("sunward."):
            return __import__(name)
        if name not in loaded:
            loaded[name] = ModuleType(name)
            vars(loaded[name])["__builtins__"] = vars(builtins) | {"__import__": load}
            exec(sources[name.removeprefix("sunward.")], vars(loaded[name]))
        return loaded[name]

    return load, loaded


@pytest.mark.parametrize("units", [{}, {"one": ["right"]}, {"one": ["right"], "two": ["late"]}])
def test_names_that_clash_keep_their_meaning(units):
    load, _ = importer(link(SOURCES, units))
    assert load("sunward.borrowed").result() == (3, 8, 6, 7, "its own", ([4, 5, 10], 2))
    assert load("sunward.right").scale == 10


def test_only_the_joined_module_is_loaded_for_its_members():
    load, loaded = importer(link(SOURCES, {"one": ["right"]}))
    load("sunward.borrowed").result()
    assert set(loaded) == {"sunward.borrowed", "sunward.one", "sunward.late"}


@pytest.mark.parametrize("preset", ALL_PRESETS)
def test_what_is_joined_is_what_stays_loaded(preset):
    config = configured(preset)
    with World(config, MORNING) as world:
        world.run(5)
        loaded = {name.removeprefix("sunward.").replace(".", "/") for name in world.board.modules}
    sources = link({module: bytecode._shrunk()[module] for module in needed_modules(config)}, units(config))
    joined = {
        module for module, text in sources.items() if all("joined" in line for line in text.splitlines())
    }
    assert {module for module in joined if sources[module]} - loaded == set()
    assert len({module for module in loaded & set(sources)} - joined) <= 10, (loaded & set(sources)) - joined


def test_a_modules_texts_are_added_to_its_names():
    code = bytecode._compile(
        "part", 'a = b"some raw bytes", 1.5, 10**20, (None, -3, "inside a tuple")\nb = "a long text °"'
    )
    interned = with_texts_interned(code)
    added = b"".join(
        bytes([2 * len(text)]) + text + b"\0" for text in (b"inside a tuple", "a long text °".encode())
    )
    assert interned.replace(added, b"", 1) == code[:4] + bytes([code[4] + 2]) + code[5:]
