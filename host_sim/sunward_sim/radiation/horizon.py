"""A skyline: what it hides of the sun and of the sky."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import RegularGridInterpolator

from sunward_sim.arrays import Array, Flags
from sunward_sim.radiation.trig import cosd, floats, sind

_BEARINGS = np.arange(0.5, 360)
_LAYERS = 8  # that the hidden sky at each bearing is cut into


class Horizon:
    """Straight lines between points of (azimuth, height), which wrap round north.

    Two points at one azimuth are an upright edge, in the order given. Ground below level hides nothing.
    """

    def __init__(self, points: Iterable[Sequence[float]]) -> None:
        self.points = sorted(((float(at), max(0.0, float(up))) for at, up in points), key=lambda p: p[0])
        azimuths, heights = np.array(self.points).T
        self._azimuths = np.concatenate([azimuths[-1:] - 360, azimuths, azimuths[:1] + 360])
        self._heights = np.concatenate([heights[-1:], heights, heights[:1]])

    def height(self, azimuth: ArrayLike) -> Array:
        return floats(np.interp(floats(azimuth) % 360, self._azimuths, self._heights))

    def hides(self, zenith: ArrayLike, azimuth: ArrayLike) -> Flags:
        """Whether the sun is behind the skyline, or below level."""
        return np.asarray(90 - floats(zenith) <= self.height(azimuth))

    def view_factor(self, tilt: ArrayLike, facing: ArrayLike) -> Array:
        """The share of a surface's view that is skyline, and would else be sky."""
        places = np.stack(np.broadcast_arrays(floats(tilt), floats(facing) % 360), axis=-1)
        return floats(self._view_factors(places)).reshape(places.shape[:-1])

    @cached_property
    def _view_factors(self) -> RegularGridInterpolator:
        heights = self.height(_BEARINGS)
        altitudes = (np.arange(_LAYERS)[:, None] + 0.5) / _LAYERS * heights
        solid_angles = cosd(altitudes) * np.radians(heights / _LAYERS) * np.radians(1)
        tilts, facings = np.linspace(0, 180, 61), np.linspace(0, 360, 49)
        ahead, up = cosd(altitudes) * cosd(_BEARINGS - facings[:, None, None]), sind(altitudes)
        table = [
            (np.maximum(0, sind(tilt) * ahead + cosd(tilt) * up) * solid_angles).sum(axis=(1, 2)) / np.pi
            for tilt in tilts
        ]
        return RegularGridInterpolator((tilts, facings), table)

    def outline(self, most: int) -> list[list[float]]:
        """At most `most` points that follow it closely, in rising order of azimuth and under 360°."""
        azimuths = np.unique(
            np.round([at + side for at, _ in self.points for side in (-0.1, 0, 0.1)], 1) % 360
        )
        heights = self.height(azimuths)
        kept = {int(heights.argmax()), int(heights.argmin())}
        while len(kept) < most:
            chosen = sorted(kept)
            missed = abs(np.interp(azimuths, azimuths[chosen], heights[chosen], period=360) - heights)
            if missed.max() < 0.05:
                break
            kept.add(int(missed.argmax()))
        return [[round(float(azimuths[n]), 1), round(float(heights[n]), 1)] for n in sorted(kept)]
