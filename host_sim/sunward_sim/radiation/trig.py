"""Trigonometry in degrees, over numbers or arrays."""

import numpy as np
from numpy.typing import ArrayLike

from sunward_sim.arrays import Array


def floats(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=float)


def sind(angle: ArrayLike) -> Array:
    return floats(np.sin(np.radians(angle)))


def cosd(angle: ArrayLike) -> Array:
    return floats(np.cos(np.radians(angle)))


def ratio(top: ArrayLike, bottom: ArrayLike) -> Array:
    """`top / bottom`, or 0 where `bottom` is not positive, as at night."""
    above, below = np.broadcast_arrays(floats(top), floats(bottom))
    return floats(np.divide(above, below, out=np.zeros(above.shape), where=below > 0))
