"""What Home Assistant is told: the entities of one device.

Each entity has a discovery message of its own, which keeps every packet small. Keys are abbreviated as
Home Assistant's MQTT documentation allows.
"""

import json

from sunward import VERSION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from sunward.hints import Config, Reply

    Entity = tuple[str, str, object, Config]  # platform, key, whether this config has it, its own keys

# Any part's status field becomes a sensor by its last word: the unit, and Home Assistant's device class.
_MEASURES = {
    "volts": ("V", "voltage"),
    "amps": ("A", "current"),
    "degrees": ("°", None),
    "irradiance": ("W/m²", "irradiance"),
}
_WORDS = "{{ %s or 'none' }}"
_FLAG = "{{ 'ON' if %s else 'OFF' }}"


def messages(config: "Config", status: "Reply") -> "Iterator[tuple[str, str]]":
    """(topic, payload) for each entity. An empty payload takes away one that this config does not have."""
    tracker_id = config["id"]
    node = "sunward_" + tracker_id
    # The same for all, so it is turned into text once.
    shared = json.dumps(
        {
            "~": "sunward/" + tracker_id,
            "avty_t": "~/availability",
            "dev": {"ids": [node], "name": "Sunward " + tracker_id, "mdl": "Solar tracker", "sw": VERSION},
            "o": {"name": "Sunward"},
        }
    )
    for platform, key, wanted, entity in _entities(config, status):
        entity["name"] = key[0].upper() + key[1:].replace("_", " ")
        entity["uniq_id"] = node + "." + key
        if platform != "button":
            entity["stat_t"] = "~/state"
            entity.setdefault("val_tpl", "{{ value_json.%s }}" % key)
        topic = "%s/%s/%s/%s/config" % (config["discovery_prefix"], platform, node, key)
        yield topic, shared[:-1] + ", " + json.dumps(entity)[1:] if wanted else ""


def _entities(config: "Config", status: "Reply") -> "Iterator[Entity]":
    commands = config["commands"]
    yield "sensor", "state", True, {}
    yield "sensor", "reason", True, {"val_tpl": _WORDS % "value_json.reason"}
    angles = [axis + part for axis in status["axes"] for part in ("_angle", "_target")]
    for key in ["sun_azimuth", "sun_altitude"] + angles:
        yield "sensor", key, True, _measurement("°")
    yield "sensor", "wind", status["wind"] is not None, _measurement("m/s", dev_cla="wind_speed")
    yield "sensor", "alert", config["alert_topic"], {}
    yield "sensor", "clock_error", True, _measurement("s", dev_cla="duration", ent_cat="diagnostic")
    faulty = _FLAG % "value_json.fault or value_json.state == 'estop'"
    yield "binary_sensor", "fault", True, {"dev_cla": "problem", "val_tpl": faulty}
    yield from _of_parts(status)
    yield "sensor", "mode", not commands, {}
    modes = ["track", "fixed", "seasonal", "noon"] + ["heliostat"] * ("target" in status)
    yield "select", "mode", commands, {"cmd_t": "~/command", "cmd_tpl": "mode {{ value }}", "ops": modes}
    for word in ("stow", "resume", "stop"):
        yield "button", word, commands, {"cmd_t": "~/command", "pl_prs": word}


def _of_parts(status: "Reply") -> "Iterator[Entity]":
    for field in sorted(status):
        if isinstance(status[field], list) and len(status[field]) == len(status["axes"]):
            for place, axis in enumerate(status["axes"]):
                yield from _of_field(axis + "_" + field, "value_json.%s[%d]" % (field, place), field)
        else:
            yield from _of_field(field, "value_json." + field, field)


def _of_field(key: str, value: str, field: str) -> "Iterator[Entity]":
    stem, _, last = field.rpartition("_")
    if stem and last in _MEASURES:
        unit, kind = _MEASURES[last]
        entity = _measurement(unit, val_tpl="{{ %s }}" % value)
        yield "sensor", key, True, dict(entity, dev_cla=kind) if kind else entity
    elif field == "button" or (stem and last == "state"):
        yield "sensor", key, True, {"val_tpl": _WORDS % value}
    elif stem and last == "problem":
        yield "binary_sensor", key, True, {"dev_cla": "problem", "val_tpl": _FLAG % value}
        yield "sensor", key + "_detail", True, {"ent_cat": "diagnostic", "val_tpl": _WORDS % value}


def _measurement(unit: str, **more: str) -> "Config":
    return dict(more, unit_of_meas=unit, stat_cla="measurement", sug_dsp_prc=1)
