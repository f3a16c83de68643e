import json

import numpy as np

from sunward.civil import EARLIEST, LATEST
from sunward_sim.kinematics import separation
from tests.support.emulator import Pico, firmware_files
from tests.support.images import each_image
from tests.support.sky import apparent_sun, position_errors, spa_angles

SCRIPT = """
import json
from sunward.sun import Sun
for latitude, longitude, times in %s:
    sun = Sun(latitude, longitude)
    print(json.dumps([sun.position(t) + sun.apparent(t) for t in times]))
"""


@each_image
def test_the_sun_is_within_a_thousandth_of_a_degree_on_the_chip(image):
    random = np.random.default_rng(4)
    sites = [(-90, 0), (-33.9, 151.2), (0, -180), (36.1, -79.95), (78.2, 15.6)]
    cases = [(*site, random.integers(EARLIEST, LATEST, 3).tolist()) for site in sites]
    cases[3][2].extend([EARLIEST, 2**31, LATEST])
    lines = Pico(image, firmware_files()).exec(SCRIPT % cases).splitlines()
    for (latitude, longitude, times), line in zip(cases, lines, strict=True):
        found = np.array(json.loads(line))
        assert position_errors(found[:, :2], times, latitude, longitude).max() < 0.001
        is_up = spa_angles(times, latitude, longitude)[3] > 0
        assert np.all(separation(found[:, 2:], apparent_sun(times, latitude, longitude))[is_up] < 0.001)
