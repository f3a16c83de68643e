"""Time and site -> where the sun is. Pure.

The long series runs once for each solar day. A call then costs two parabolas and one rotation.
"""

from math import atan, atan2, cos, radians, sin, sqrt, tan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sunward.hints import Vector

    Curves = Callable[[int, float], tuple[list[float], list[float], float]]
    # Mean noon; the hour angle and the declination's tangent as parabolas in seconds from it; parallax.
    Day = tuple[int, float, float, float, float, float, float, float]

_DEGREES = 57.29577951
_RADIANS_A_SECOND = 7.272205217e-5
_J2000_DAY = 10957


def _parabola(values: "list[float]") -> "tuple[float, float, float]":
    """Coefficients in seconds, through three values half a day apart."""
    before, middle, after = values
    return middle, (after - before) / 86400, ((after - middle) + (before - middle)) / 3.73248e9


class Sun:
    """The sun from one site: degrees north and east, metres above the sea. Times are integer Unix seconds."""

    def __init__(
        self, latitude: float, longitude: float, elevation: float = 0, curves: "Curves | None" = None
    ) -> None:
        """`curves` stands in for `ephemeris.day_curves`, so that a board can load that only once a day."""
        if not (-90 <= latitude <= 90 and -180 <= longitude <= 360):
            raise ValueError("latitude must be -90 to 90, and longitude -180 to 180")
        if not curves:
            from sunward.ephemeris import day_curves

            curves = day_curves
        self._curves = curves
        self.latitude = latitude
        self._sin, self._cos = sin(radians(latitude)), cos(radians(latitude))
        self.solar_shift = round(longitude * 240)  # mean solar time less UTC
        self._rest_of_shift = (longitude * 240 - self.solar_shift) * _RADIANS_A_SECOND
        # Saemundsson's 1.02 minutes of arc, for the standard atmosphere's pressure here and 12 C.
        self._refraction = 2.9557e-4 * (1 - elevation / 44331.5) ** 5.2559
        self._day: Day = (-(1 << 62), 0, 0, 0, 0, 0, 0, 0)
        self._other_day = self._day

    def position(self, t: int) -> "tuple[float, float]":
        """(azimuth, altitude) in degrees: clockwise from north, topocentric, with no refraction."""
        # `_toward`, written out: on the chip one more call and tuple would cost a tenth of the time.
        noon, h0, h1, h2, d0, d1, d2, parallax = self._day
        x = float(t - noon)
        if not -43200 <= x < 43200:
            self._turn_to(t)
            return self.position(t)
        hour, tangent = h0 + x * (h1 + x * h2), d0 + x * (d1 + x * d2)
        west, meridian = sin(hour), cos(hour)
        sine, cosine = self._sin, self._cos
        south = meridian * sine - tangent * cosine
        up = meridian * cosine + tangent * sine - parallax
        azimuth = atan2(west, south) * _DEGREES + 180
        return azimuth if 0 <= azimuth < 360 else 0.0, atan2(up, sqrt(west * west + south * south)) * _DEGREES

    def apparent(self, t: int) -> "Vector":
        """The unit vector (east, north, up) to point along: refraction included."""
        hour, tangent, parallax = self._equatorial(t)
        east, meridian = -sin(hour), cos(hour)
        north = tangent * self._cos - meridian * self._sin
        level = sqrt(east * east + north * north) + 1e-12
        altitude = atan2(meridian * self._cos + tangent * self._sin - parallax, level)
        altitude += self.refraction(altitude)
        scale = cos(altitude) / level
        return east * scale, north * scale, sin(altitude)

    def refraction(self, altitude: float) -> float:
        """How far the air lifts a sun at this true altitude, both in radians."""
        if altitude < -0.0175:  # the formula fails further down; holding it keeps the sunrise smooth
            altitude = -0.0175
        return self._refraction / tan(altitude + 3.13756e-3 / (altitude + 0.0891863))

    def hour_angle(self, t: int) -> float:
        """Degrees from solar noon, -180 to 180, positive in the afternoon."""
        return (self._equatorial(t)[0] * _DEGREES + 180) % 360 - 180

    def declination(self, t: int) -> float:
        """Degrees north of the celestial equator."""
        return atan(self._equatorial(t)[1]) * _DEGREES

    def noon(self, t: int) -> int:
        """Solar noon of the local solar day that holds `t`."""
        self._equatorial(t)
        return self._day[0] - round(self._day[1] / self._day[2])

    def noon_declination(self, t: int) -> float:
        return self.declination(self.noon(t))

    def _equatorial(self, t: int) -> "tuple[float, float, float]":
        noon, h0, h1, h2, d0, d1, d2, parallax = self._day
        x = float(t - noon)
        if not -43200 <= x < 43200:
            self._turn_to(t)
            return self._equatorial(t)
        return h0 + x * (h1 + x * h2), d0 + x * (d1 + x * d2), parallax

    def _turn_to(self, t: int) -> None:
        """Make `t`'s day the current one. The last is kept, as the planner looks across midnight and back."""
        self._day, self._other_day = self._other_day, self._day
        if -43200 <= t - self._day[0] < 43200:
            return
        shift = self.solar_shift
        # By way of a float, as MicroPython 1.24 keeps the quotient of a long integer long.
        day = int(float((t + shift) // 86400))
        equations, tangents, distance = self._curves(day - _J2000_DAY, -shift / 86400)
        h0, h1, h2 = _parabola(equations)
        d0, d1, d2 = _parabola(tangents)
        parallax = 4.26e-5 * sqrt(1 + d0 * d0) / distance
        noon = day * 86400 + (43200 - shift)
        self._day = noon, h0 + self._rest_of_shift, h1 + _RADIANS_A_SECOND, h2, d0, d1, d2, parallax
