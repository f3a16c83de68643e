"""The programs that tests start as processes of their own."""

import shutil
import sys
from pathlib import Path

import pytest

SUNWARD = (sys.executable, "-c", "from sunward_tools.cli import main; main()")
MICROPYTHON = shutil.which("micropython", path=Path(sys.executable).parent) or shutil.which("micropython")

needs_micropython = pytest.mark.skipif(
    not MICROPYTHON, reason="no Unix `micropython`: `make setup` installs one on Linux only"
)
