"""The files that a board needs for one config."""

import json
import re
import ssl
from pathlib import Path
from typing import Any

from sunward import schema
from sunward_sim.config_file import config_path
from sunward_sim.errors import UserError
from sunward_sim.resources import FIRMWARE_PACKAGE
from sunward_tools import bytecode

Config = dict[str, Any]

PORTS = {"rp2040": "rp2", "esp32": "esp32"}
_NETWORK_MODULES = ("schema_network", "clocks/ntp", "links/network", "net/")
_CERTIFICATE = "ca.der"
_LARGEST_CERTIFICATE_FILE = 1 << 20


def config_json(config: Config) -> bytes:
    """The config as the board reads it."""
    # UTF-8, because MicroPython's parser does not join the halves of an escaped character.
    return json.dumps(config, separators=(",", ":"), sort_keys=True, ensure_ascii=False).encode()


def with_named_files(config: Config, config_file: str | Path) -> tuple[Config, dict[str, bytes]]:
    """The config as the board needs it, and the PC's files that it names, by their paths on the board."""
    name = (config["mqtt"] or {}).get("ca_file")
    if not name:
        return config, {}
    try:
        path = config_path(config_file).parent / Path(name).expanduser()
        certificate = _read_certificate(path)
    except (OSError, RuntimeError, ValueError) as error:
        problem = f"cannot be read ({error.strerror})" if isinstance(error, OSError) else str(error)
        mend = "give the one CA certificate that signed the broker's, by its path from the config's folder"
        raise UserError(f"{config_file}: mqtt.ca_file: {name} {problem}: {mend}") from None
    return config | {"mqtt": config["mqtt"] | {"ca_file": _CERTIFICATE}}, {"/" + _CERTIFICATE: certificate}


def _read_certificate(path: Path) -> bytes:
    """One certificate, PEM or DER, as DER, which every port's TLS reads."""
    with path.open("rb") as file:
        data = file.read(_LARGEST_CERTIFICATE_FILE)
    blocks = re.findall(r"-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----", data.decode("latin-1"))
    if len(blocks) > 1:
        raise ValueError(f"holds {len(blocks)} certificates")
    try:
        der = ssl.PEM_cert_to_DER_cert(blocks[0]) if blocks else data
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=der)
    except (ssl.SSLError, ValueError):
        raise ValueError("is not a certificate in PEM or DER") from None
    return der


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
    version = bytecode.version()
    modules = needed_modules(config) if version else []
    return {f"/sunward/{module}.mpy": bytecode.compiled(module) for module in modules}, version


def _source(module: str) -> bytes:
    return (FIRMWARE_PACKAGE / f"{module}.py").read_bytes()
