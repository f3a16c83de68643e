"""pvlib's SPA at the firmware's ΔT, as the reference for the sun."""

import numpy as np
from numpy.typing import ArrayLike
from pvlib import atmosphere, spa

from sunward_sim.arrays import Array
from sunward_sim.kinematics import direction, separation


def spa_angles(times: ArrayLike, latitude: float, longitude: float, elevation: float = 0) -> Array:
    """Rows: apparent zenith, zenith, apparent altitude, altitude, azimuth, equation of time (minutes)."""
    seconds, millibars = np.atleast_1d(np.asarray(times, dtype=float)), atmosphere.alt2pres(elevation) / 100
    return np.array(
        spa.solar_position_numpy(seconds, latitude, longitude, elevation, millibars, 12, 69, 0.5667, 1)
    )


def apparent_sun(times: ArrayLike, latitude: float, longitude: float, elevation: float = 0) -> Array:
    angles = spa_angles(times, latitude, longitude, elevation)
    return direction(angles[0], angles[4])


def position_errors(positions: ArrayLike, times: ArrayLike, latitude: float, longitude: float) -> Array:
    """Degrees on the sky between (azimuth, altitude) pairs and SPA, without refraction."""
    azimuth, altitude = np.asarray(positions, dtype=float).T
    angles = spa_angles(times, latitude, longitude)
    return separation(direction(90 - altitude, azimuth), direction(angles[1], angles[4]))
