"""What Home Assistant is told: the entities of one device, and the state that they read.

Each entity has a discovery message of its own, which keeps every packet small. Keys are abbreviated as
Home Assistant's MQTT documentation allows.
"""

import json

from sunward import VERSION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from sunward.controller import Tracker
    from sunward.hints import Config, Reply


def state(status: "Reply", alert: "str | None") -> "Reply":
    """The console's status with its lists spelt out, and without the site, which is private."""
    del status["site"], status["ok"]
    status["sun_azimuth"], status["sun_altitude"] = status.pop("sun") or (None, None)
    for axis, angle, target in zip(status.pop("axes"), status.pop("angles"), status.pop("targets")):
        status[axis + "_angle"], status[axis + "_target"] = angle, target
    status["alert"] = alert
    return status


def messages(config: "Config", tracker: "Tracker") -> "Iterator[tuple[str, str]]":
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
    for platform, key, wanted, entity in _entities(config, tracker):
        entity["name"] = key[0].upper() + key[1:].replace("_", " ")
        entity["uniq_id"] = node + "." + key
        if platform != "button":
            entity["stat_t"] = "~/state"
            entity.setdefault("val_tpl", "{{ value_json.%s }}" % key)
        topic = "%s/%s/%s/%s/config" % (config["discovery_prefix"], platform, node, key)
        yield topic, shared[:-1] + ", " + json.dumps(entity)[1:] if wanted else ""


def _entities(config: "Config", tracker: "Tracker") -> "Iterator[tuple[str, str, object, Config]]":
    commands = config["commands"]
    yield "sensor", "state", True, {}
    yield "sensor", "reason", True, {"val_tpl": "{{ value_json.reason or 'none' }}"}
    angles = [axis + part for axis in tracker.pointing.mount.names for part in ("_angle", "_target")]
    for key in ["sun_azimuth", "sun_altitude"] + angles:
        yield "sensor", key, True, _measurement("°")
    yield "sensor", "wind", tracker.inputs.anemometer, _measurement("m/s", dev_cla="wind_speed")
    yield "sensor", "alert", config["alert_topic"], {}
    yield "sensor", "clock_error", True, _measurement("s", dev_cla="duration", ent_cat="diagnostic")
    faulty = "{{ 'ON' if value_json.fault or value_json.state == 'estop' else 'OFF' }}"
    yield "binary_sensor", "fault", True, {"dev_cla": "problem", "val_tpl": faulty}
    yield "sensor", "mode", not commands, {}
    modes = ["track", "fixed", "seasonal", "noon"]
    yield "select", "mode", commands, {"cmd_t": "~/command", "cmd_tpl": "mode {{ value }}", "ops": modes}
    for word in ("stow", "resume", "stop"):
        yield "button", word, commands, {"cmd_t": "~/command", "pl_prs": word}


def _measurement(unit: str, **more: str) -> "Config":
    return dict(more, unit_of_meas=unit, stat_cla="measurement", sug_dsp_prc=1)
