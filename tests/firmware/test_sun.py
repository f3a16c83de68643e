import numpy as np
import pandas as pd
import pytest
from pvlib import irradiance, solarposition, spa

from sunward.civil import EARLIEST, LATEST
from sunward_sim.kinematics import separation
from tests.support.float32 import each_precision, run_32_bit
from tests.support.sky import apparent_sun, position_errors, spa_angles
from tests.support.worlds import DAY, utc

GREENSBORO = (36.1, -79.95)
TROMSO = (69.65, 18.96)


def random_times(seed, count):
    return [EARLIEST, LATEST, *np.random.default_rng(seed).integers(EARLIEST, LATEST, count).tolist()]


def test_the_32_bit_loader_rounds_as_the_chip_was_measured_to():
    script = run_32_bit(
        "from math import sqrt\nday = 2461395.25\nday += 0.1\nunix = 1800000063 * 1.0\nroot = sqrt(2)"
    )
    assert (script.day, script.unix, script.root) == (2461395.25, 1800000000, float(np.sqrt(np.float32(2))))


@each_precision
def test_position_is_within_a_thousandth_of_a_degree_of_spa_everywhere(load):
    longitudes = np.random.default_rng(0).uniform(-180, 180, 11).tolist()
    worst = 0
    for seed, site in enumerate(zip(range(-90, 91, 15), [-180, 180, *longitudes], strict=True)):
        sun, times = load("sun").Sun(*site), random_times(seed, 100)
        worst = max(worst, position_errors([sun.position(t) for t in times], times, *site).max())
    assert worst < 0.001


@each_precision
def test_the_worked_example_in_the_spa_report(load):
    azimuth, altitude = load("sun").Sun(39.742476, -105.1786, 1830).position(utc("2003-10-17T19:30:30"))
    assert (azimuth, altitude) == pytest.approx((194.34024, 39.872046), abs=0.001)


@each_precision
@pytest.mark.parametrize("site", [GREENSBORO, (-33.9, 18.4), (23.44, 0), (78.2, 15.6)])
def test_no_nan_or_jump_as_the_sun_crosses_the_meridian(load, site):
    sun = load("sun").Sun(*site)
    noon = sun.noon(utc("2027-06-21T12:00:00"))
    times = [noon + half + second for half in (0, DAY // 2) for second in range(-150, 150)]
    positions = np.array([sun.position(t) for t in times])
    assert np.all((positions[:, 0] >= 0) & (positions[:, 0] < 360))
    assert position_errors(positions, times, *site).max() < 0.001


@each_precision
def test_no_jump_on_the_hour_or_at_any_midnight(load):
    sun, start = load("sun").Sun(*GREENSBORO), utc("2027-12-31T00:00:00")
    for t in [*range(start, start + 2 * DAY, 3600), start + round(79.95 * 240)]:
        step = separation(np.array(sun.apparent(t - 1)), np.array(sun.apparent(t)))
        assert step == pytest.approx(360 / DAY * np.cos(np.radians(23.1)), abs=0.0004)


@each_precision
def test_the_order_of_calls_makes_no_difference(load):
    days = np.random.default_rng(1).integers(0, 4 * DAY, 60) + utc("2027-03-01T00:00:00")
    kept = load("sun").Sun(*GREENSBORO)
    for t in days.tolist():
        assert kept.position(t) == load("sun").Sun(*GREENSBORO).position(t)


@each_precision
@pytest.mark.parametrize("elevation", [0, 3000])
def test_refraction_is_pvlibs(load, elevation):
    sun, start = load("sun").Sun(*TROMSO, elevation), utc("2027-03-01T00:00:00")
    times = np.arange(start, start + DAY, 120)
    expected = spa_angles(times, *TROMSO, elevation)
    altitudes = [load("almanac").apparent_altitude(sun, t) for t in times.tolist()]
    assert altitudes == pytest.approx(expected[2], abs=0.001)
    times = times[expected[3] > -0.8]
    found = np.array([sun.apparent(t) for t in times.tolist()])
    assert separation(found, apparent_sun(times, *TROMSO, elevation)).max() < 0.001
    assert np.linalg.norm(found, axis=1) == pytest.approx(1, abs=1e-6)


@each_precision
def test_the_apparent_sun_rises_smoothly(load):
    sun = load("sun").Sun(*GREENSBORO)
    sunrise = load("almanac").day_events(sun, utc("2027-04-15T12:00:00"))[0]
    climb = np.degrees(np.diff([sun.apparent(t)[2] for t in range(sunrise - 2400, sunrise + 600, 5)])) / 5
    assert climb.min() > 0.002
    assert climb.max() < 360 / DAY


@each_precision
def test_declination_hour_angle_and_solar_time(load):
    sun, almanac, times = load("sun").Sun(*GREENSBORO), load("almanac"), np.array(random_times(2, 60))
    arguments = (times.astype(float), *GREENSBORO, 0, 1013, 12, 69, 0.5667, 1)
    sidereal, ascension, declination = spa.solar_position_numpy(*arguments, sst=True)
    hour_angle = (sidereal + GREENSBORO[1] - ascension + 180) % 360 - 180
    minutes = spa_angles(times, *GREENSBORO)[5]
    for index, t in enumerate(times.tolist()):
        assert sun.declination(t) == pytest.approx(declination[index], abs=0.001)
        assert sun.hour_angle(t) == pytest.approx(hour_angle[index], abs=0.001)
        assert almanac.solar_time(sun, t) == pytest.approx(12 + hour_angle[index] / 15, abs=0.0001)
        assert almanac.equation_of_time(sun, t) == pytest.approx(minutes[index], abs=0.01)


@each_precision
def test_noon_declination_is_one_figure_for_the_whole_local_day(load):
    sun, midnight = load("sun").Sun(-36.8, 174.75), utc("2027-03-19T12:21:00")
    assert len({sun.noon_declination(t) for t in range(midnight, midnight + DAY, 3000)}) == 1
    noon_altitude = spa_angles(np.arange(midnight, midnight + DAY, 30), -36.8, 174.75)[3].max()
    assert sun.noon_declination(midnight) == pytest.approx(90 - 36.8 - noon_altitude, abs=0.003)


@each_precision
@pytest.mark.parametrize(
    "site", [GREENSBORO, (-33.9, 151.2), (0, -179), (60.2, 24.9), TROMSO, (-77.8, 166.7)]
)
def test_sunrise_noon_and_sunset_are_where_spa_has_the_sun(load, site):
    sun, almanac = load("sun").Sun(*site), load("almanac")
    days = [almanac.day_events(sun, utc("2027-01-01T12:00:00") + day * DAY) for day in range(0, 365, 4)]
    for column, way in ((0, 1), (2, -1)):
        times = np.array([day[column] for day in days if day[column]])
        altitude = spa_angles(times, *site)[3]
        assert altitude == pytest.approx(-0.8333, abs=0.004)  # a second of the sun's path
        assert np.all((spa_angles(times + 10, *site)[3] - altitude) * way > 0)
    noons = np.array([day[1] for day in days])
    assert np.all(np.sin(np.radians(spa_angles(noons - 1, *site)[4])) > 0)
    assert np.all(np.sin(np.radians(spa_angles(noons + 1, *site)[4])) < 0)


@each_precision
def test_sunrise_and_sunset_match_pvlibs_own(load):
    events = load("almanac").day_events(load("sun").Sun(48.1, 11.6), utc("2027-05-05T12:00:00"))
    date = pd.DatetimeIndex(["2027-05-05"], tz="UTC")
    day = solarposition.sun_rise_set_transit_spa(date, 48.1, 11.6).iloc[0]
    assert events == pytest.approx(
        [day[name].timestamp() for name in ("sunrise", "transit", "sunset")], abs=2
    )


@each_precision
@pytest.mark.parametrize(
    ("latitude", "date", "expected"),
    [
        (69.65, "2027-06-21", "day"),
        (69.65, "2027-12-21", "night"),
        (69.65, "2027-03-21", None),
        (-77.8, "2027-06-21", "night"),
        (90, "2027-04-21", "day"),
        (-90, "2027-04-21", "night"),
    ],
)
def test_polar_day_and_night(load, latitude, date, expected):
    sun, almanac, t = load("sun").Sun(latitude, 19), load("almanac"), utc(date + "T12:00:00")
    assert almanac.polar(sun, t) == expected
    assert almanac.day_events(sun, t).count(None) == (2 if expected else 0)


@each_precision
def test_the_sun_rises_once_at_the_pole(load):
    sun, almanac = load("sun").Sun(90, 0), load("almanac")
    days = [almanac.day_events(sun, utc("2027-03-10T12:00:00") + day * DAY) for day in range(20)]
    (sunrise,) = [day[0] for day in days if day[0]]
    assert not any(day[2] for day in days)
    assert spa_angles(sunrise, 90, 0)[3] == pytest.approx(-0.8333, abs=0.004)


@each_precision
def test_incidence_on_any_surface(load):
    sun, random = load("sun").Sun(*GREENSBORO), np.random.default_rng(3)
    times = utc("2027-04-15T12:00:00") + random.integers(0, 36000, 50)
    zenith, azimuth = spa_angles(times, *GREENSBORO)[[0, 4]]
    tilts, bearings = random.uniform(0, 180, 50), random.uniform(0, 360, 50)
    tilts[0], bearings[0] = zenith[0], azimuth[0]  # square on, where acos would fail
    surfaces = zip(times.tolist(), tilts.tolist(), bearings.tolist(), strict=True)
    found = [load("almanac").incidence(sun, *surface) for surface in surfaces]
    assert found == pytest.approx(irradiance.aoi(tilts, bearings, zenith, azimuth), abs=0.001)


@each_precision
@pytest.mark.parametrize("site", [(91, 0), (0, -181), (float("nan"), 0)])
def test_an_impossible_site_is_refused(load, site):
    with pytest.raises(ValueError, match="latitude must be"):
        load("sun").Sun(*site)
