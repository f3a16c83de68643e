"""The files that a board needs for one config."""

import json
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from sunward import schema
from sunward_sim.errors import UserError
from sunward_sim.resources import FIRMWARE_PACKAGE

Config = dict[str, Any]

PORTS = {"rp2040": "rp2", "esp32": "esp32"}
_ARCHITECTURES = {"rp2040": "armv6m", "esp32": "xtensawin"}
_NETWORK_MODULES = ("schema_network", "clocks/ntp", "links/network", "net/")


def config_json(config: Config) -> bytes:
    """The config as the board reads it."""
    # UTF-8, because MicroPython's parser does not join the halves of an escaped character.
    return json.dumps(config, separators=(",", ":"), sort_keys=True, ensure_ascii=False).encode()


def firmware_modules() -> list[str]:
    """Every module of the firmware, such as "drives/servo"."""
    paths = FIRMWARE_PACKAGE.rglob("*.py")
    return sorted(path.relative_to(FIRMWARE_PACKAGE).with_suffix("").as_posix() for path in paths)


def needed_modules(config: Config) -> list[str]:
    """The firmware without the drives, clocks, ports and links that `config` does not name."""
    drives = {axis["drive"] for axis in (config["primary"], config["secondary"]) if axis}
    unused = [f"drives/{name}" for name in schema.DRIVES if name not in drives]
    unused += [f"clocks/{name}" for name in schema.CLOCKS if name != config["clock"]["type"]]
    unused += [f"ports/{port}" for chip, port in PORTS.items() if chip != config["board"]["chip"]]
    unused += [] if config["gps"] else ["clocks/gps", "clocks/nmea"]
    unused += [] if config["network"] else _NETWORK_MODULES
    modules = firmware_modules()
    needed = [module for module in modules if not module.startswith(tuple(unused))]
    for module in needed:  # grows, as one driver may be built on another
        for name in re.findall(r"^from sunward\.([\w.]+) import", _source(module).decode(), re.MULTILINE):
            imported = name.replace(".", "/")
            if imported in modules and imported not in needed:
                needed.append(imported)
    return sorted(needed)


def source_files(config: Config) -> dict[str, bytes]:
    """The needed modules as source, by their paths on the board."""
    return {f"/sunward/{module}.py": _source(module) for module in needed_modules(config)}


def compiled_files(config: Config) -> tuple[dict[str, bytes], int | None]:
    """The needed modules as bytecode, and its version as in `sys.implementation._mpy & 0x3FF`.

    The version is None on a PC that cannot run mpy-cross.
    """
    try:
        found = re.search(r"mpy v(\d+)\.(\d+)", _mpy_cross("--version"))
    except (OSError, SystemExit):
        found = None
    if not found:
        return {}, None
    files = {}
    march = "-march=" + _ARCHITECTURES[config["board"]["chip"]]
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "module.mpy"
        for module in needed_modules(config):
            # -s names the file in tracebacks, and keeps this PC's paths out of the bytecode.
            source = FIRMWARE_PACKAGE / f"{module}.py"
            _mpy_cross(march, "-s", f"{module}.py", "-o", str(output), str(source))
            files[f"/sunward/{module}.mpy"] = output.read_bytes()
    return files, int(found[1]) | int(found[2]) << 8


def _source(module: str) -> bytes:
    return (FIRMWARE_PACKAGE / f"{module}.py").read_bytes()


def _mpy_cross(*arguments: str) -> str:
    import mpy_cross  # exits on import where it has no binary

    process = mpy_cross.run(*arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    output = str(process.communicate()[0])
    if process.returncode and arguments != ("--version",):
        raise UserError(f"the firmware does not compile: {' '.join(output.split())}")
    return output
