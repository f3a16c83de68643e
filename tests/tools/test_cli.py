import subprocess
import sys
from importlib import import_module

from sunward import VERSION
from sunward_tools.cli import SUBCOMMANDS


def test_version(sunward):
    outcome = sunward("--version")
    assert (outcome.code, outcome.out) == (0, f"sunward {VERSION}\n")


def test_help_describes_every_command(sunward):
    text = " ".join(sunward("--help").out.replace("│", " ").split())
    for name in SUBCOMMANDS:
        summary = import_module("sunward_tools." + name.replace("-", "_")).command.__doc__
        assert f"{name} {' '.join(summary.split()[:4])}" in text


def test_help_imports_no_command():
    script = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))\n"
    script += "from sunward_tools.cli import main; main(['--help'])"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    names = set(loaded.stderr.split())
    assert {name for name in names if name.startswith("sunward_tools.")} == {"sunward_tools.cli"}
    assert not names & {"numpy", "pandas", "pvlib", "mpremote"}


def test_an_unknown_command_is_refused(sunward):
    outcome = sunward("staus")
    assert outcome.code == 2 and "No such command" in outcome.err
