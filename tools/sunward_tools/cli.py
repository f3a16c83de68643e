"""The `sunward` command."""

import io
import sys
from importlib import import_module

import typer

from sunward_sim.errors import UserError

# Each is a module here with a `command` function.
SUBCOMMANDS = (
    "init",
    "check",
    "sun",
    "plan",
    "simulate",
    "deploy",
    "status",
    "set-time",
    "send",
    "bench",
    "calibrate",
    "sim-board",
)


def build_app(names: tuple[str, ...] = SUBCOMMANDS) -> typer.Typer:
    """The command with just the subcommands in `names`."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback(help="Plan, simulate, install and run a solar tracker.")(lambda: None)
    for name in names:
        module = import_module("sunward_tools." + name.replace("-", "_"))
        app.command(name, context_settings=getattr(module, "CONTEXT", None))(module.command)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run the command. A user's mistake exits 2 with one message."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a pipe on Windows has a code page that lacks some letters
    # Loading only the subcommand that was asked for spares `status` the second that pvlib takes to import.
    names = (arguments[0],) if arguments and arguments[0] in SUBCOMMANDS else SUBCOMMANDS
    try:
        build_app(names)(arguments, prog_name="sunward")
    except UserError as error:
        print(f"sunward: {error}", file=sys.stderr)
        sys.exit(2)
