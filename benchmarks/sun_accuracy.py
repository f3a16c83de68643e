"""Sun.position against pvlib's SPA over 2020-2099 and every latitude, in 32-bit floats."""

import sys

import numpy as np

from sunward.civil import EARLIEST, LATEST
from tests.support.float32 import load_32_bit
from tests.support.sky import position_errors

TIMES_A_SITE = 200
TARGET = 0.001


def main() -> int:
    random, errors = np.random.default_rng(5), []
    for latitude in range(-90, 91):
        longitude = float(random.uniform(-180, 180))
        times = random.integers(EARLIEST, LATEST, TIMES_A_SITE).tolist()
        sun = load_32_bit("sun").Sun(latitude, longitude)
        errors.append(position_errors([sun.position(t) for t in times], times, latitude, longitude))
    worst = float(np.max(errors))
    print(f"{np.size(errors)} positions: median error {np.median(errors):.5f}°, worst {worst:.5f}°")
    print(f"{'met' if worst < TARGET else 'MISSED'}: within {TARGET}°")
    return 0 if worst < TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
