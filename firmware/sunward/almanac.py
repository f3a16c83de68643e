"""Solar time, sunrise and incidence. Pure. Tracking needs none of it, so a board loads it only if asked."""

from math import acos, atan2, degrees, radians, sin, sqrt

from sunward.mount import direction

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.sun import Sun

_HORIZON = -0.8333  # the centre's true altitude when the upper limb shows


def solar_time(sun: "Sun", t: int) -> float:
    """Apparent solar time in hours, 0 to 24."""
    return 12 + sun.hour_angle(t) / 15


def equation_of_time(sun: "Sun", t: int) -> float:
    """Apparent less mean solar time, in minutes."""
    mean_minutes = int((t + sun.solar_shift) % 86400) / 60
    return (solar_time(sun, t) * 60 - mean_minutes + 720) % 1440 - 720


def apparent_altitude(sun: "Sun", t: int) -> float:
    """The altitude with refraction, in degrees. A sun that has set is given none."""
    altitude = sun.position(t)[1]
    return altitude + degrees(sun.refraction(radians(altitude))) if altitude >= _HORIZON else altitude


def incidence(sun: "Sun", t: int, tilt: float, azimuth: float) -> float:
    """Degrees between the apparent sun and a surface's normal. Above 90 the sun is behind the surface."""
    pairs = list(zip(sun.apparent(t), direction(tilt, azimuth)))
    apart, together = sum((a - b) ** 2 for a, b in pairs), sum((a + b) ** 2 for a, b in pairs)
    return 2 * degrees(atan2(sqrt(apart), sqrt(together)))


def day_events(sun: "Sun", t: int) -> "tuple[int | None, int, int | None]":
    """(sunrise, noon, sunset) of the solar day that holds `t`, with None for what does not happen."""
    noon = sun.noon(t)
    sunrise = sunset = None
    at_noon = _height(sun, noon)
    for way in (-1, 1):
        at_midnight = _height(sun, noon + way * 43200)
        if (at_noon > 0) != (at_midnight > 0):
            crossing = _crossing(sun, noon, way, at_noon, at_midnight)
            # Beside a pole the season outruns the day, so the sun can rise in the afternoon.
            if (at_noon > 0) == (way < 0):
                sunrise = crossing
            else:
                sunset = crossing
    return sunrise, noon, sunset


def polar(sun: "Sun", t: int) -> "str | None":
    """The word "day" or "night" if the sun neither rises nor sets in the solar day that holds `t`."""
    sunrise, noon, sunset = day_events(sun, t)
    if sunrise or sunset:
        return None
    return "day" if _height(sun, noon) > 0 else "night"


def _height(sun: "Sun", t: int) -> float:
    return sin(radians(sun.position(t)[1])) - sin(radians(_HORIZON))


def _crossing(sun: "Sun", noon: int, way: int, inner: float, outer: float) -> int:
    """The sunrise equation: height is a straight line in the hour angle's cosine.

    The declination's drift bends the line a little, which two fixed refinements take out.
    """
    inner_cos, outer_cos, t = 1.0, -1.0, noon
    for _ in range(3):
        cosine = inner_cos + (outer_cos - inner_cos) * inner / (inner - outer)
        t = noon + way * round(acos(max(-1, min(1, cosine))) * 13750.987)
        height = _height(sun, t)
        if (height > 0) == (inner > 0):
            inner_cos, inner = cosine, height
        else:
            outer_cos, outer = cosine, height
    return t
