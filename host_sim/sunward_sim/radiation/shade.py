"""What a skyline, and neighbouring rows, take from the light on a surface."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pvlib import shading
from pvlib.bifacial.utils import vf_row_sky_2d_integ

from sunward_sim.arrays import Array
from sunward_sim.radiation.clear_sky import Sky
from sunward_sim.radiation.horizon import Horizon
from sunward_sim.radiation.slope import Components
from sunward_sim.radiation.trig import cosd, floats, ratio, sind

FIXED = {"type": "fixed"}  # the mount of a rack, for `Rows.of`


@dataclass(frozen=True)
class Incident:
    """W/m² on a surface, in parts that shade and glass treat differently, with the angles behind them."""

    beam: Array
    halo: Array  # the bright sky round the sun, which is hidden with it
    sky: Array
    reflected: Array
    tilt: Array
    facing: Array
    zenith: Array
    azimuth: Array
    shadow: Array | float = 0.0  # the share of the surface that another row's shadow covers

    @property
    def total(self) -> Array:
        return self.beam + self.halo + self.sky + self.reflected

    def components(self) -> Components:
        return Components(self.beam, self.halo + self.sky, self.reflected)


def level_behind(horizon: Horizon, sky: Sky, zenith: Array, azimuth: Array) -> Array:
    """W/m² on level ground inside a skyline."""
    beam = np.maximum(0, sky.ghi - sky.dhi) * horizon.hides(zenith, azimuth)
    return floats(sky.ghi - beam - np.minimum(sky.dhi, sky.ghi) * horizon.view_factor(0, 0))


def behind(horizon: Horizon, light: Incident, sky: Sky, albedo: float) -> Incident:
    """The light that is left inside a skyline, whose slopes are as bright as the ground."""
    shines = ~horizon.hides(light.zenith, light.azimuth)
    hills, open_sky = horizon.view_factor(light.tilt, light.facing), (1 + cosd(light.tilt)) / 2
    ground = albedo * level_behind(horizon, sky, light.zenith, light.azimuth)
    return replace(
        light,
        beam=light.beam * shines,
        halo=light.halo * shines,
        sky=light.sky * np.maximum(0, 1 - ratio(hills, open_sky)),
        reflected=ground * (1 - open_sky + hills),
    )


@dataclass(frozen=True)
class Rows:
    """Long rows that all turn alike. `gcr` is their width over their spacing; the rest is as in a config."""

    gcr: float
    axis_azimuth: float = 90  # east-west, as for fixed panels
    axis_tilt: float = 0
    cross_axis_tilt: float = 0

    @classmethod
    def of(cls, mount: dict[str, Any], gcr: float | None = None) -> "Rows | None":
        """The rows that a config's `mount` stands in. Unless `gcr` is given, only a single axis has any."""
        if mount["type"] == "single-axis" and gcr != 0:
            lie = (mount[key] for key in ("axis_azimuth", "axis_tilt", "cross_axis_tilt"))
            return cls(gcr or mount["gcr"], *lie)
        return cls(gcr) if gcr and mount["type"] in ("fixed", "tilt-only") else None

    def shade(self, light: Incident, sky: Sky) -> Incident:
        """The light that is left on a row with others on both sides."""
        axis = self.axis_tilt, self.axis_azimuth
        rotation = shading.projected_solar_zenith_angle(light.tilt, light.facing, *axis)
        shadow = shading.shaded_fraction1d(
            *(light.zenith, light.azimuth, self.axis_azimuth, rotation),
            collector_width=self.gcr,
            pitch=1,
            axis_tilt=self.axis_tilt,
            cross_axis_slope=self.cross_axis_tilt,
        )
        turn = np.atleast_1d(abs(rotation))
        # A row's front sees as much of the ground as its back does of the sky.
        to_sky, to_ground = (vf_row_sky_2d_integ(tilt, self.gcr) for tilt in (turn, 180 - turn))
        across = np.tan(np.radians(shading.projected_solar_zenith_angle(light.zenith, light.azimuth, *axis)))
        sunlit = np.maximum(0, 1 - self.gcr * abs(cosd(rotation) + sind(rotation) * across))
        skylit, diffuse = 1 - self.gcr * (to_sky + to_ground), np.minimum(1, ratio(sky.dhi, sky.ghi))
        ground_light = diffuse * skylit + (1 - diffuse) * sunlit
        return replace(
            light,
            beam=light.beam * (1 - shadow),
            halo=light.halo * (1 - shadow),
            sky=light.sky * ratio(to_sky, (1 + cosd(turn)) / 2),
            reflected=light.reflected * ground_light * ratio(to_ground, (1 - cosd(turn)) / 2),
            shadow=floats(shadow),
        )
