"""The keys of DC drives, and the rules among them."""

from math import acos, degrees

from sunward.schema_base import REQUIRED, ConfigError, check_reach

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.hints import Config, Rule

DRIVES: "dict[str, tuple[dict[str, Rule], ...]]" = {
    "actuator": (
        {
            "extend_pin": ("out", REQUIRED),
            "retract_pin": ("out", REQUIRED),
            "active_low": ("bool", False),
            "pulse_pin": ("in", None),
            "pulses_per_mm": ("number", None, 0.05, 100),
            "debounce_ms": ("integer", 3, 0, 100),
            "stroke_mm": ("number", REQUIRED, 20, 3000),
            "speed_mm_s": ("number", REQUIRED, 0.1, 100),
            "retracted_mm": ("number", REQUIRED, 20, 10000),
            "base_mm": ("number", REQUIRED, 20, 10000),
            "arm_mm": ("number", REQUIRED, 20, 10000),
            "retracted_angle": ("number", REQUIRED, -360, 360),
            "dead_time": ("number", 0.3, 0.05, 2),
            "duty_cycle": ("number", 0.25, 0.01, 1),
            "max_run": ("number", 120, 1, 3600),
        },
    ),
}


def check_axis(name: str, axis: "Config") -> None:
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
    check_reach(name, axis, low + 1, high - 1)
