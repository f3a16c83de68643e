"""Finds the official MicroPython images on this machine. Nothing here downloads one."""

import os
import re
from pathlib import Path

import pytest

HOW_TO_GET_ONE = (
    "no MicroPython image: save a UF2 from https://micropython.org/download/RPI_PICO/ "
    "in ~/.cache/sunward/, or name it in SUNWARD_UF2"
)


def find_images() -> list[Path]:
    """The files named in SUNWARD_UF2 (separated as in PATH), or else ~/.cache/sunward/*.uf2."""
    named = [Path(name).expanduser() for name in os.environ.get("SUNWARD_UF2", "").split(os.pathsep) if name]
    for path in named:
        if not path.is_file():
            raise FileNotFoundError(f"SUNWARD_UF2 names {path}, which is not a file")
    return sorted(named or Path.home().glob(".cache/sunward/*.uf2"), key=_age)


def release(image: Path) -> str:
    """The release in the file's name, such as "v1.24.1", or else the name."""
    found = re.search(r"v\d+\.\d+\.\d+", image.name)
    return found[0] if found else image.stem


def _age(image: Path) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release(image))]


def _parametrize(quick: list[Path]) -> pytest.MarkDecorator:
    cases = [
        pytest.param(
            image, id=release(image), marks=[pytest.mark.board, *[pytest.mark.slow] * (image not in quick)]
        )
        for image in find_images()
    ]
    absent = pytest.param(None, marks=[pytest.mark.board, pytest.mark.skip(reason=HOW_TO_GET_ONE)])
    return pytest.mark.parametrize("image", cases or [absent])


# Each gives a test its `image` argument and the `board` marker, and skips it if there is no image.
# All run it on every image. They differ in which runs are left unmarked, and the rest are `slow`.
each_image = _parametrize(find_images())
oldest_image = _parametrize(find_images()[:1])
newest_image = _parametrize(find_images()[-1:])
