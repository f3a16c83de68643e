"""The sun's slow motion: its equation of time and declination through one day. Pure.

The coefficients are VSOP87's and the 1980 nutation's, as in NREL's Solar Position Algorithm (SPA).
To suit 32-bit floats, the yearly turn is reduced in integers and every other sum is a small angle.
"""

from math import atan, cos, sin, sqrt, tan

_TURN = 6.28318531
_DELTA_T_DAYS = 0.0008  # 69 s

# The pull of the Moon and the planets on the longitude, three numbers a term:
# amplitude (1e-8 rad), phase (mrad), rate (mrad a millennium). Flat, as small integers take no heap.
# fmt: off
_PULLS = (
    3497, 2744, 5753385,   3418, 2829, 3523,      2676, 4418, 7860419,   2343, 6135, 3930210,
    1324, 742, 11506770,   1273, 2037, 529691,    1199, 1110, 1577344,   990, 5233, 5884927,
    902, 2045, 26298,      857, 3508, 398149,     780, 1179, 5223694,    753, 2533, 5507553,
    492, 4205, 775523,     357, 2920, 67,         317, 5849, 11790629,   284, 1899, 796298,
    271, 315, 10977079,    243, 345, 5486778,     206, 4806, 2544314,    205, 1869, 5573143,
    202, 2458, 6069777,    156, 833, 213299,      132, 3411, 2942463,    126, 1083, 20775,
    115, 645, 980,         103, 636, 4694003,     102, 976, 15720839,    102, 4267, 7114,
    99, 6210, 2146170,     98, 680, 155420,       86, 5980, 161000690,   85, 1300, 6275960,
    85, 3670, 71430700,    80, 1810, 17260150,
)
# fmt: on


def day_curves(day: int, fraction: float) -> "tuple[list[float], list[float], float]":
    """The sun half a day before, at, and half a day after `day + fraction` days from 2000-01-01 12:00 UT.

    Returns three equations of time (radians), three tangents of the declination, and the distance (AU).
    """
    days = day + fraction
    millennia = (days + _DELTA_T_DAYS) / 365250
    year = (day * 4 % 1461 + fraction * 4) * 4.30060596e-3  # the turn of a 365.25 day year
    mean_sun = year - 1.38822409 + days * 3.679657e-7  # the right ascension that sidereal time counts from

    pulls, terms = 0.0, _PULLS
    for i in range(0, len(terms), 3):
        pulls += terms[i] * cos((terms[i + 1] + terms[i + 2] * millennia) * 0.001 % _TURN)
    moon = (3.6277 + 77713.7715 * millennia) % _TURN
    ecliptic_latitude = -2.8e-6 * cos((3.199 + 84334.662 * millennia) % _TURN)

    node = 2.18244 - 337.57045 * millennia
    twice_sun, twice_moon = 2 * mean_sun, 2 * (mean_sun + moon) - 3.14159
    nutation = (
        1e-6 * sin(2 * node) - 8.343e-5 * sin(node) - 6.39e-6 * sin(twice_sun) - 1.1e-6 * sin(twice_moon)
    )
    obliquity = 0.4090928 - 2.2694e-3 * millennia + 4.462e-5 * cos(node) + 2.78e-6 * cos(twice_sun)

    anomaly = year - 0.0431186 - days * 4.53921e-7
    first, second = 0.03341656 - 8.41e-4 * millennia, 3.4894e-4 - 1.76e-5 * millennia
    sine, cosine = sin(anomaly), cos(anomaly)
    distance = 1.00014 - 0.0167 * cosine
    # How far the true sun's longitude leads the mean sun, and how that changes in half a day.
    lead = (
        first * sine
        + second * 2 * sine * cosine
        + 5.05e-6 * sin(3 * anomaly)
        + 1e-8 * pulls
        + 3.136e-5 * cos(moon)
        + nutation
        - 9.9338e-5 / distance  # aberration
        + 1.1564e-4
        - millennia * (3.97e-5 + 1.63e-4 * millennia)
    )
    slope = 8.601e-3 * (first * cosine + second * (4 * cosine * cosine - 2)) - 3.34e-6 * sin(moon)
    bend = -3.7e-5 * first * sine

    equinoxes = nutation * 0.9175
    skew, sin_obliquity = tan(obliquity / 2) ** 2, sin(obliquity)
    equations, tangents = [], []
    for side in (-1, 0, 1):
        ahead = lead + side * (slope + side * bend)
        longitude = mean_sun + side * 8.601396e-3 + ahead
        sine, cosine = sin(longitude), cos(longitude)
        to_equator = atan(2 * skew * sine * cosine / (1 + skew * (cosine * cosine - sine * sine)))
        equations.append(equinoxes - ahead + to_equator + 0.4 * ecliptic_latitude * cosine)
        height = sin_obliquity * sine + 0.9175 * ecliptic_latitude
        tangents.append(height / sqrt(1 - height * height))
    return equations, tangents, distance
