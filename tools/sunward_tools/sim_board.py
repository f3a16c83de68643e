"""`sunward sim-board`: keep a simulated board running in real time, on a loopback socket."""

import select
import socket
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Annotated

import typer

from sunward_sim.errors import UserError
from sunward_sim.resources import DEFAULT_PRESET
from sunward_sim.scenario import load_scenario
from sunward_sim.world import World
from sunward_tools.bundle import with_named_files
from sunward_tools.simulated import simulated_config

_TICK = 0.02  # seconds
_CTRL_C = b"\x03"  # dropped, because there is no Python prompt behind the simulated firmware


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
    config, named_files = with_named_files(simulated_config(config_file, overrides or ()), config_file)
    events = load_scenario(scenario) if scenario else None
    try:
        listener = socket.create_server(("127.0.0.1", listen))
    except OSError as error:
        raise UserError(f"cannot listen on port {listen} ({error.strerror}): give --listen another") from None
    with listener, ExitStack() as stack, suppress(KeyboardInterrupt):
        world = stack.enter_context(World(config, int(time.time()), events, exact=True))
        world.board.flash.files.update({path[1:]: data for path, data in named_files.items()})
        if config["network"]:
            from sunward_sim.lan import attach

            stack.enter_context(attach(world))
        address = f"socket://127.0.0.1:{listener.getsockname()[1]}"
        print(f"The simulated board runs until Ctrl-C. Try: sunward status --port {address}", flush=True)
        serve(world, listener)


def serve(world: World, listener: socket.socket) -> None:
    """Join the board's USB port to every client, so that one terminal can watch while another commands."""
    clients: list[socket.socket] = []
    try:
        while True:
            ready, _, _ = select.select([listener, *clients], [], [], _TICK)
            world.run_until(max(world.now, time.time()))
            printed = world.console.read()
            for client in list(clients):
                if not _exchange(world, client, client in ready, printed):
                    clients.remove(client)
                    client.close()
            if listener in ready:
                clients.append(listener.accept()[0])
                clients[-1].settimeout(1)
    finally:
        for client in clients:
            client.close()


def _exchange(world: World, client: socket.socket, readable: bool, printed: bytes) -> bool:
    """Pass bytes both ways. False when the client has gone."""
    try:
        if readable:
            if not (data := client.recv(4096)):
                return False
            world.console.write(data.replace(_CTRL_C, b""))
        client.sendall(printed)
    except OSError:
        return False
    return True
