"""The light at a site, from a weather file or a clear sky, and how much of it a surface collects."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from math import ceil
from typing import Any

import numpy as np

from sunward_sim import radiation
from sunward_sim.arrays import Array, Flags
from sunward_sim.durations import DAY
from sunward_sim.errors import UserError
from sunward_sim.judge.true_sun import TrueSun
from sunward_sim.kinematics import tilt_and_azimuth
from sunward_sim.phrases import count, show_span
from sunward_sim.radiation import Components, Sky
from sunward_sim.radiation.horizon import Horizon
from sunward_sim.radiation.shade import Incident, Rows, behind, level_behind
from sunward_sim.radiation.slope import perez_and_halo
from sunward_sim.weather import Weather
from sunward_sim.weather.days import calendar_date, day_number

JOULES_PER_KWH = 3.6e6

_CLEAR_SKY_LIMITS = {
    "ineichen": "Ineichen's sky takes the site's haze from a map of monthly means.",
    "hottel": "Hottel's sky holds for a visibility of 23 km and sites up to 2500 m.",
    "ashrae": "The ASHRAE sky was fitted at mid-latitudes near sea level, and ignores elevation.",
    "meinel": "Meinel's sky is a desert at sea level, the same in every season.",
}


@dataclass(frozen=True)
class Light:
    """Samples that each stand for `step` seconds."""

    times: Array
    step: float
    sun: Array  # unit vectors
    sky: Sky
    estimated: Flags  # the weather file had a gap here
    albedo: float
    diffuse: str
    horizon: Horizon | None = None  # `sky` is as if there were none
    temperature: Array | None = None  # of the air, °C
    wind: Array | None = None  # m/s

    def only(self, chosen: Flags | slice) -> "Light":
        arrays = {name: getattr(self, name) for name in ("times", "sun", "estimated", "temperature", "wind")}
        kept = {name: values[chosen] for name, values in arrays.items() if values is not None}
        return replace(self, sky=Sky(*(part[chosen] for part in self.sky)), **kept)

    @property
    def lit(self) -> Flags:
        return (self.sun[:, 2] > 0) | (self.sky.ghi > 0)

    @cached_property
    def zenith_and_azimuth(self) -> tuple[Array, Array]:
        return tilt_and_azimuth(self.sun)

    @cached_property
    def day_of_year(self) -> Array:
        days, which = np.unique(self.times // DAY, return_inverse=True)
        return np.asarray(days - day_number(calendar_date(days)[0], 1, 0))[which]

    @cached_property
    def in_view(self) -> Flags:
        """The sun is up, and clear of the horizon."""
        return ~self.horizon.hides(*self.zenith_and_azimuth) if self.horizon else self.sun[:, 2] > 0

    @cached_property
    def level(self) -> Array:
        """W/m² that a level sensor would read."""
        return (
            level_behind(self.horizon, self.sky, *self.zenith_and_azimuth) if self.horizon else self.sky.ghi
        )

    def incident(self, normal: Array) -> Incident:
        """The light on a surface with one normal, or one for each sample."""
        sky, sun, (tilt, facing) = self.sky, self.zenith_and_azimuth, tilt_and_azimuth(normal)
        beam = sky.dni * np.maximum(0, np.einsum("...j,...j", self.sun, normal))
        if self.diffuse == "perez":
            diffuse, halo = perez_and_halo(sky, *sun, tilt, facing, self.day_of_year)
        else:
            diffuse, halo = radiation.isotropic(sky.dhi, tilt), np.zeros(len(beam))
        reflected = radiation.ground_reflected(sky.ghi, tilt, self.albedo)
        light = Incident(beam, halo, diffuse - halo, reflected, tilt, facing, *sun)
        return behind(self.horizon, light, sky, self.albedo) if self.horizon else light

    def between(self, rows: Rows | None, light: Incident) -> Incident:
        """What is left of `light` if the surface stands in rows."""
        return rows.shade(light, self.sky) if rows else light

    def on(self, normal: Array) -> Components:
        """W/m² on a surface."""
        return self.incident(normal).components()

    def collected(self, normal: Array) -> Array:
        """kWh/m² in each sample."""
        return self.energy(self.incident(normal).total)

    def energy(self, watts: Array) -> Array:
        """kWh in each sample."""
        return watts * (self.step / JOULES_PER_KWH)


@dataclass(frozen=True)
class Climate:
    site: dict[str, Any]
    source: Weather | str  # or the name of a clear sky
    albedo: float = 0.2
    diffuse: str = "isotropic"
    remarks: tuple[str, ...] = ()  # on how it was chosen
    horizon: Horizon | None = None
    horizon_notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.source == "hottel" and self.site["elevation"] > radiation.HOTTEL_CEILING:
            raise UserError(
                f"--sky hottel holds up to {radiation.HOTTEL_CEILING:g} m and the site is at "
                f"{self.site['elevation']:g} m: use --sky ineichen"
            )

    @cached_property
    def sun(self) -> TrueSun:
        return TrueSun(self.site)

    @property
    def weather(self) -> Weather | None:
        return None if isinstance(self.source, str) else self.source

    def light(self, start: float, end: float, step: float) -> Light:
        """One sample in the middle of every `step` seconds from `start` to `end`."""
        samples = round((end - start) / step)
        if self.weather:
            return self._measured(self.weather, start, samples, step)
        times = start + (np.arange(samples) + 0.5) * step
        nothing = np.zeros(samples)
        dark = self._light(times, step, self.sun.apparent(times), Sky(nothing, nothing, nothing), nothing > 0)
        return replace(dark, sky=self._clear(dark.zenith_and_azimuth[0], dark.day_of_year))

    def _light(self, times: Array, step: float, sun: Array, sky: Sky, estimated: Flags) -> Light:
        return Light(times, step, sun, sky, estimated, self.albedo, self.diffuse, self.horizon)

    def _clear(self, zenith: Array, day: Array) -> Sky:
        latitude, elevation = self.site["latitude"], self.site["elevation"]
        if self.source == "hottel":
            return radiation.hottel(zenith, day, elevation, radiation.hottel_climate(latitude, day))
        if self.source == "ashrae":
            return radiation.ashrae(zenith, day, latitude)
        if self.source == "meinel":
            return radiation.meinel(zenith)
        return radiation.ineichen(zenith, day, latitude, self.site["longitude"], elevation)

    def _measured(self, weather: Weather, start: float, samples: int, step: float) -> Light:
        rows = weather.between(start, start + samples * step)
        row_edges = np.append(rows.start, rows.start[-1] + rows.step)
        # The first and last rows are sampled whole, so that it does not matter where a span is cut.
        before, after = ceil((start - row_edges[0]) / step), ceil((row_edges[-1] - start) / step)
        edges = start + np.arange(-before, max(after, samples) + 1) * step
        times = edges[:-1] + step / 2
        sun = self.sun.apparent(times)
        up = sun[:, 2] > 0
        row = np.searchsorted(row_edges, times)
        sunlit = np.bincount(row, up)[row] / np.bincount(row)[row]

        def spread(values: Array) -> Array:
            """A row's energy goes to those of its samples that have the sun up, if any has."""
            energy = np.diff(np.interp(edges, row_edges, np.append(0, np.cumsum(values * rows.step))))
            mean = np.bincount(row, energy / step)[row] / np.bincount(row)[row]
            partly = (sunlit > 0) & (sunlit < 1)
            return np.where(partly, mean * up / np.where(partly, sunlit, 1), energy / step)

        beam = np.minimum(spread(rows.dni) * up, radiation.SOLAR_CONSTANT)
        within = np.clip(row - 1, 0, len(rows.start) - 1)
        sky = Sky(spread(rows.ghi), beam, spread(rows.dhi))
        light = self._light(times, step, sun, sky, rows.estimated[within])
        temperature, wind = (None if air is None else air[within] for air in (rows.temperature, rows.wind))
        return replace(light, temperature=temperature, wind=wind).only(slice(before, before + samples))

    def summary(self) -> dict[str, Any]:
        """The keys that `simulate` and `plan` share in their JSON."""
        source: dict[str, Any] = {"clear_sky": self.source}
        if weather := self.weather:
            gaps = {name: round(value, 4) for name, value in asdict(weather.gaps).items()}
            source = {"file": weather.name, "format": weather.format, "days": weather.days, "gaps": gaps}
        return {
            "format": 1,
            "site": {key: self.site[key] for key in ("latitude", "longitude", "elevation")},
            "weather": source,
            "albedo": self.albedo,
            "diffuse": self.diffuse,
            **({"horizon": [list(point) for point in self.horizon.points]} if self.horizon else {}),
            "notes": [*self.remarks, *self._notes(), *self.horizon_notes],
            "warnings": list(weather.warnings) if weather else [],
        }

    def _notes(self) -> list[str]:
        if isinstance(self.source, str):
            bound = f"Clear sky ({self.source}): there are no clouds, so the energy is an upper bound."
            return [bound, _CLEAR_SKY_LIMITS[self.source]]
        weather = self.source
        span = "a typical year" if weather.typical and weather.days >= 365 else count(weather.days, "day")
        return [
            f"Weather: {weather.name} ({weather.format}), {span} in steps of {show_span(weather.step)}.",
            *weather.notes,
        ]
