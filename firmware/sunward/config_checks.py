"""Config rules that involve more than one key, or the chip."""

from math import acos, degrees

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.hints import Config

_SWITCH_MARGIN = 2  # degrees from a soft limit to its switch, unless the config says
_ESP32_PINS = (0, 2, 4, 5, 12, 13, 14, 15, 16, 17, 18, 19, 21, 22, 23, 25, 26, 27) + tuple(range(32, 40))
_PICO_W_RADIO_PINS = (23, 24, 25, 29)


class ConfigError(ValueError):
    """A config was refused. `key` is the dotted name of what to mend."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(key + ": " + problem)
        self.key = key


def check_axis(name: str, axis: "Config", default_limits: "tuple[int, int]") -> None:
    """Fill in an axis's derived defaults and check that its drive can cover its limits."""
    for key, default in zip(("min", "max"), default_limits):
        if axis[key] is None:
            axis[key] = default
    if axis["min"] >= axis["max"]:
        raise ConfigError(name + ".min", "must be less than %s.max (%g)" % (name, axis["max"]))
    if axis["drive"] == "servo":
        _check_servo(name, axis)
    elif axis["drive"] == "actuator":
        _check_actuator(name, axis)
    else:
        _check_stepper(name, axis)


def _check_stepper(name: str, axis: "Config") -> None:
    low, high = axis["min"], axis["max"]
    if axis["home_angle"] is None:
        axis["home_angle"] = low - _SWITCH_MARGIN
    home = axis["home_angle"]
    if low - 0.5 < home < high + 0.5:
        raise ConfigError(
            name + ".home_angle", "must be at least 0.5 outside min and max (%g, %g)" % (low, high)
        )
    if axis["limit_angle"] is None:
        axis["limit_angle"] = high + _SWITCH_MARGIN if home < low else low - _SWITCH_MARGIN
    if (axis["limit_angle"] - high if home < low else low - axis["limit_angle"]) < 0.5:
        raise ConfigError(name + ".limit_angle", "must be at least 0.5 past the limit opposite home_angle")
    if not axis["hold"] and not axis["self_locking"]:
        raise ConfigError(
            name + ".hold", "a released motor is pushed round: hold it, or set self_locking for a worm gear"
        )
    step_dir = axis["drive"] == "step_dir"
    if step_dir and not axis["hold"] and axis["enable_pin"] is None:
        raise ConfigError(name + ".enable_pin", "is needed to release the motor when hold is false")
    per_degree = axis["steps_per_rev"] * axis.get("microsteps", 1) * axis["gear_ratio"] / 360
    if not 2 <= per_degree <= 20000:
        raise ConfigError(
            name + ".gear_ratio", "gives %g steps a degree: it must give 2 to 20000" % per_degree
        )
    fastest = (20000 if step_dir else 500) / per_degree
    if axis["speed"] > fastest:
        raise ConfigError(name + ".speed", "is more than this drive can step: at most %g" % fastest)
    slowest = (32 if step_dir else 4) / per_degree
    if axis["speed"] < slowest:
        raise ConfigError(name + ".speed", "is less than this drive can step: at least %g" % slowest)
    if step_dir and axis["speed"] - axis["start_speed"] > 1.5 * axis["acceleration"]:
        problem = "is too gentle to turn round in time for a gust: at least %g for this speed"
        raise ConfigError(name + ".acceleration", problem % ((axis["speed"] - axis["start_speed"]) / 1.5))


def _check_servo(name: str, axis: "Config") -> None:
    if axis["pulse_max"] - axis["pulse_min"] < 100:
        raise ConfigError(name + ".pulse_max", "must be at least 100 above pulse_min: use invert to reverse")
    if axis["center"] is None:
        axis["center"] = (axis["min"] + axis["max"]) / 2
    half = axis["travel"] / axis["gear_ratio"] / 2
    _check_reach(name, axis, axis["center"] - half, axis["center"] + half)


def _check_actuator(name: str, axis: "Config") -> None:
    if (axis["pulse_pin"] is None) != (axis["pulses_per_mm"] is None):
        raise ConfigError(
            name + ".pulses_per_mm", "goes with pulse_pin: give both, or neither for timed travel"
        )
    if axis["pulses_per_mm"]:
        edge_ms = 500 / (axis["pulses_per_mm"] * axis["speed_mm_s"])
        if edge_ms < 2:
            raise ConfigError(name + ".pulses_per_mm", "gives more than 250 pulses a second at speed_mm_s")
        if axis["debounce_ms"] > edge_ms / 2:
            raise ConfigError(name + ".debounce_ms", "would swallow pulses: at most %d" % (edge_ms / 2))
    base, arm, shortest = axis["base_mm"], axis["arm_mm"], axis["retracted_mm"]
    longest = shortest + axis["stroke_mm"]
    if shortest <= abs(base - arm) or longest >= base + arm:
        problem = "and arm_mm span %g to %g mm, which must include the actuator's %g to %g mm"
        raise ConfigError(name + ".base_mm", problem % (abs(base - arm), base + arm, shortest, longest))
    start, end = (acos((base**2 + arm**2 - side**2) / (2 * base * arm)) for side in (shortest, longest))
    swing = degrees(end - start) * (-1 if axis["invert"] else 1)
    low, high = sorted((axis["retracted_angle"], axis["retracted_angle"] + swing))
    # Staying off the internal end switches keeps "no pulses" unambiguous.
    _check_reach(name, axis, low + 1, high - 1)


def _check_reach(name: str, axis: "Config", low: float, high: float) -> None:
    for key in ("min", "max"):
        if not low - 0.001 <= axis[key] <= high + 0.001:
            problem = "is %g but this drive reaches only %.1f to %.1f" % (axis[key], low, high)
            raise ConfigError(name + "." + key, problem)


def check_pins(config: "Config", pins: "list[tuple[str, str, Any]]") -> None:
    """Refuse a pin that is used twice, or that cannot do its job on the config's chip."""
    users: dict[Any, str] = {}
    for key, kind, pin in pins:
        problem = _pin_problem(config, kind, pin)
        if problem:
            raise ConfigError(key, "GPIO %s %s" % (pin, problem))
        if pin in users:
            raise ConfigError(key, "GPIO %s is already used by %s: give each its own pin" % (pin, users[pin]))
        users[pin] = key
    if users.get("LED") and 25 in users:
        raise ConfigError(users[25], "GPIO 25 is already used by board.led: give each its own pin")
    if config["board"]["chip"] == "rp2040":
        _check_rp2040_functions(config)


def _pin_problem(config: "Config", kind: str, pin: "Any") -> "str | None":
    if config["board"]["chip"] == "rp2040":
        if pin != "LED" and not 0 <= pin <= 29:
            return "does not exist on the RP2040: use 0 to 29"
        if config["network"] and pin in _PICO_W_RADIO_PINS:
            return 'belongs to the Pico W radio: use another pin, or "LED" for the LED'
    elif pin in (1, 3):
        return "carries the ESP32's USB console: use another pin"
    elif pin in (6, 7, 8, 9, 10, 11):
        return "is wired to the ESP32's flash: use another pin"
    elif pin not in _ESP32_PINS:
        return "does not exist on the ESP32: use another pin"
    elif pin >= 34 and kind in ("out", "led"):
        return "is input-only on the ESP32: use a pin below 34"
    elif pin >= 34 and kind == "in" and not config["board"]["external_pullups"]:
        return "has no pull-up on the ESP32: use a pin below 34, or fit one and set board.external_pullups"
    return None


def _check_rp2040_functions(config: "Config") -> None:
    clock, gps = config["clock"], config["gps"]
    if "sda" in clock:
        if clock["sda"] % 2:
            raise ConfigError("clock.sda", "must be an even GPIO on the RP2040")
        if clock["scl"] % 4 != clock["sda"] % 4 + 1:
            raise ConfigError(
                "clock.scl", "is not SCL on the same I2C bus as sda: use %d" % (clock["sda"] + 1)
            )
    if gps:
        if gps["rx"] % 4 != 1:
            raise ConfigError("gps.rx", "must be a UART RX pin on the RP2040: 1, 5, 9, 13, 17 or 21")
        if gps["tx"] % 4 or (gps["tx"] + 4) & 8 != (gps["rx"] + 4) & 8:
            raise ConfigError("gps.tx", "is not TX on the same UART as rx: use %d" % (gps["rx"] - 1))
    first, second = config["primary"].get("pin"), (config["secondary"] or {}).get("pin")
    if first is not None and second is not None and first % 16 == second % 16:
        raise ConfigError("secondary.pin", "shares a PWM channel with primary.pin: use another pin")


def check_together(config: "Config", need_site: bool) -> None:
    """Refuse features that cannot work side by side."""
    site_from_gps = config["gps"] and config["gps"]["set_site"] and config["mount"]["type"] != "polar"
    if need_site and not config["site"] and not site_from_gps:
        raise ConfigError("site", "is missing: add [site] with your latitude and longitude")
    wind = config["wind"]
    if wind["type"] == "anemometer" and not 2 <= wind["threshold"] / wind["speed_per_hz"] <= 200:
        raise ConfigError("wind.speed_per_hz", "must give 2 to 200 pulses a second at wind.threshold")
    axes = [axis for axis in (config["primary"], config["secondary"]) if axis]
    saves_each_move = any(axis.get("self_locking") and axis["home_switch"] is None for axis in axes)
    if saves_each_move and config["tracking"]["tolerance"] < 0.25:
        problem = "must be at least 0.25 with no home_switch, or saving each move wears the flash out"
        raise ConfigError("tracking.tolerance", problem)
    if not config["board"]["low_power"]:
        return
    for clash, what in (
        (config["network"], "Wi-Fi, which can keep the chip from waking"),
        (config["wind"]["type"] == "anemometer", "an anemometer, whose pulses a sleeping chip misses"),
        (any(axis["drive"] == "servo" and axis["hold"] for axis in axes), "a servo that holds at rest"),
    ):
        if clash:
            raise ConfigError("board.low_power", "cannot be used with %s: turn one off" % what)
