"""AC power from the light on crystalline panels in an open rack, by pvlib's models with PVWatts' figures."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from pvlib import iam, inverter, irradiance, pvsystem, shading, temperature

from sunward_sim.arrays import Array
from sunward_sim.judge.climate import Climate, Light
from sunward_sim.radiation.shade import Incident

ASSUMED_CELSIUS = 20.0
ASSUMED_WIND = 2.0  # m/s

_COATING = 1.3  # the refractive index of the glass's anti-reflective coat
_NOCT = 45.0  # °C
_EFFICIENCY = 0.19
_PER_DEGREE = -0.0037
_INVERTER = 0.96
_DIODES = 3  # bypass diodes in a panel
_SLIVER = 0.01  # a shadow that falls only on the frame
_TILTS = np.linspace(0, 90, 7)


@dataclass(frozen=True)
class Panels:
    kwp: float
    losses: float = 14.0  # percent: dirt, wiring, mismatch and so on
    dc_ac: float = 1.0
    portrait: bool = False  # a row's shadow then crosses every string of cells

    def electricity(self, light: Light, incident: Incident) -> Array:
        """AC kWh in each sample of `light`."""
        air = ASSUMED_CELSIUS if light.temperature is None else light.temperature
        wind = ASSUMED_WIND if light.wind is None else light.wind
        # The model divides by the irradiance.
        cells = temperature.noct_sam(np.maximum(incident.total, 1e-3), air, wind, _NOCT, _EFFICIENCY)
        dc = pvsystem.pvwatts_dc(self._absorbed(incident), cells, 1000, _PER_DEGREE) * (1 - self.losses / 100)
        ac = inverter.pvwatts(dc, 1000 / self.dc_ac / _INVERTER, _INVERTER)
        return light.energy(np.asarray(ac) * self.kwp)

    def _absorbed(self, light: Incident) -> Array:
        """W/m² that pass the glass and count."""
        incidence = irradiance.aoi(light.tilt, light.facing, light.zenith, light.azimuth)
        direct = (light.beam + light.halo) * iam.physical(incidence, n_ar=_COATING)
        if self.portrait:
            # The shadow's own share is gone already, so only the diodes' part is asked for.
            direct *= 1 - shading.direct_martinez(1, 1, 0, _DIODES * (light.shadow > _SLIVER), _DIODES)
        sky, ground = (np.interp(light.tilt, _TILTS, _diffuse_passed()[part]) for part in ("sky", "ground"))
        return np.asarray(direct + light.sky * sky + light.reflected * ground)

    def note(self, climate: Climate) -> str:
        weather = climate.weather
        air = (
            "the file's air"
            if weather and weather.has_temperature
            else f"air assumed at {ASSUMED_CELSIUS:g} °C"
        )
        wind = "the file's wind" if weather and weather.has_wind else f"wind assumed at {ASSUMED_WIND:g} m/s"
        return (
            f"Electricity is AC from {self.kwp:g} kWp, with {self.losses:g}% losses and a DC/AC ratio of "
            f"{self.dc_ac:g}. The cells' temperature comes from {air} and {wind}."
        )


@cache
def _diffuse_passed() -> dict[str, Array]:
    """The share of the sky's and the ground's light that passes the glass, at each of _TILTS."""
    return dict(iam.marion_diffuse("physical", _TILTS, n_ar=_COATING))
