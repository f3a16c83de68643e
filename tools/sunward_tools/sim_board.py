"""`sunward sim-board`: keep a simulated board running in real time, on a loopback socket."""

import select
import socket
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from sunward_sim.errors import UserError
from sunward_sim.resources import DEFAULT_PRESET
from sunward_sim.scenario import load_scenario
from sunward_sim.world import World
from sunward_tools.simulated import simulated_config

_TICK = 0.02  # seconds


def command(
    config_file: Annotated[str, typer.Argument(metavar="[PRESET_OR_FILE]")] = DEFAULT_PRESET,
    listen: Annotated[
        int, typer.Option(min=0, max=65535, help="The TCP port on 127.0.0.1; 0 takes any free one.")
    ] = 7654,
    overrides: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a config key.")
    ] = None,
    scenario: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Errors of the rig, and events such as wind.")
    ] = None,
) -> None:
    """Run a simulated board until Ctrl-C, for the other commands to talk to."""
    config = simulated_config(config_file, overrides or ())
    events = load_scenario(scenario) if scenario else None
    try:
        listener = socket.create_server(("127.0.0.1", listen))
    except OSError as error:
        raise UserError(f"cannot listen on port {listen} ({error.strerror}): give --listen another") from None
    with listener, World(config, int(time.time()), events) as world, suppress(KeyboardInterrupt):
        address = f"socket://127.0.0.1:{listener.getsockname()[1]}"
        print(f"The simulated board runs until Ctrl-C. Try: sunward status --port {address}", flush=True)
        serve(world, listener)


def serve(world: World, listener: socket.socket) -> None:
    """Join the board's USB port to one client at a time, as a cable would."""
    client: socket.socket | None = None
    try:
        while True:
            ready, _, _ = select.select([listener, client] if client else [listener], [], [], _TICK)
            world.run_until(max(world.now, time.time()))
            if client and not _exchange(world, client, client in ready):
                client.close()
                client = None
            if not client:
                world.console.read()  # nobody is listening
            if listener in ready:
                newcomer, _ = listener.accept()
                if client:
                    newcomer.close()
                else:
                    client = newcomer
                    client.settimeout(1)
    finally:
        if client:
            client.close()


def _exchange(world: World, client: socket.socket, readable: bool) -> bool:
    """Pass bytes both ways. False when the client has gone."""
    try:
        if readable:
            if not (data := client.recv(4096)):
                return False
            world.console.write(data)
        client.sendall(world.console.read())
    except OSError:
        return False
    return True
