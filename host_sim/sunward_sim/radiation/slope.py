"""From radiation on level ground to radiation on a slope, at an instant."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pvlib import irradiance

from sunward_sim.arrays import Array
from sunward_sim.radiation.clear_sky import Sky
from sunward_sim.radiation.extraterrestrial import (
    SOLAR_CONSTANT,
    air_mass,
    extraterrestrial_horizontal,
    extraterrestrial_normal,
)
from sunward_sim.radiation.trig import cosd, floats, ratio

DIFFUSE_MODELS = ("isotropic", "perez")

ALBEDOS = {
    "water": 0.1,
    "dark-soil": 0.1,
    "bare-ground": 0.2,
    "vegetation": 0.2,
    "town": 0.2,
    "green-grass": 0.26,
    "dry-grass": 0.3,
    "pale-soil": 0.3,
    "desert-sand": 0.4,
    "concrete": 0.4,
    "snow": 0.65,  # the middle of 0.5 to 0.8
    "fresh-snow": 0.85,
}

_LOWEST_BEAM = 87.0  # zenith angle; lower down, dividing by cos z turns noise into a fierce beam


class Components(NamedTuple):
    """What reaches a surface from the sun's disc, the sky and the ground."""

    beam: Array
    diffuse: Array
    reflected: Array

    @property
    def total(self) -> Array:
        return self.beam + self.diffuse + self.reflected


def albedo(ground: str | float) -> float:
    """The reflectance of a ground in ALBEDOS, or of a number from 0 to 1. Raises ValueError otherwise."""
    name = "-".join(str(ground).lower().replace("_", " ").split())
    try:
        value = ALBEDOS[name] if name in ALBEDOS else float(str(ground).replace(",", "."))
    except ValueError:
        value = np.nan
    if not 0 <= value <= 1:
        raise ValueError(
            f"{ground!r} is not an albedo: give a number from 0 to 1 or one of {', '.join(ALBEDOS)}"
        )
    return value


def clearness(ghi: ArrayLike, extraterrestrial: ArrayLike) -> Array:
    """KT: global over extraterrestrial radiation, both horizontal and in the same unit; 0 at night."""
    return ratio(ghi, extraterrestrial)


def orgill_hollands(kt: ArrayLike) -> Array:
    """The diffuse share of an hour's global radiation, from its clearness. NaN stays NaN."""
    # pvlib has the model only behind a clearness of its own, from an instant's zenith angle.
    k = floats(kt)
    return floats(np.where(k > 0.75, 0.177, np.where(k > 0.35, 1.557 - 1.84 * k, 1 - 0.249 * k)))


def split_global(
    ghi: ArrayLike, zenith: ArrayLike, day: ArrayLike, solar_constant: float = SOLAR_CONSTANT
) -> Sky:
    """Split global radiation by Orgill-Hollands. With the sun under 3° it is all diffuse."""
    total = floats(ghi)
    share = orgill_hollands(clearness(total, extraterrestrial_horizontal(day, zenith, solar_constant)))
    dhi = total * np.where(floats(zenith) > _LOWEST_BEAM, 1, share)
    return Sky(total, ratio(total - dhi, cosd(zenith)), dhi)


def beam_ratio(incidence: ArrayLike, zenith: ArrayLike) -> Array:
    """Rb: an instant's beam on a slope over that on level ground; 0 with the sun down or behind."""
    return ratio(np.maximum(cosd(incidence), 0), cosd(zenith))


def isotropic(dhi: ArrayLike, tilt: ArrayLike) -> Array:
    """Sky diffuse on a slope, from an evenly bright sky."""
    return floats(irradiance.isotropic(floats(tilt), floats(dhi)))


def ground_reflected(ghi: ArrayLike, tilt: ArrayLike, albedo: float) -> Array:
    """What level ground of reflectance `albedo` throws onto a slope."""
    return floats(irradiance.get_ground_diffuse(floats(tilt), floats(ghi), albedo))


def perez(
    sky: Sky, zenith: ArrayLike, azimuth: ArrayLike, tilt: ArrayLike, facing: ArrayLike, day: ArrayLike
) -> Array:
    """Sky diffuse on a slope by Perez (1990): brighter round the sun and along the horizon."""
    return perez_and_halo(sky, zenith, azimuth, tilt, facing, day)[0]


def perez_and_halo(
    sky: Sky, zenith: ArrayLike, azimuth: ArrayLike, tilt: ArrayLike, facing: ArrayLike, day: ArrayLike
) -> tuple[Array, Array]:
    """`perez`, and the part of it that comes from round the sun."""
    # The model says nothing of twilight or of a sky with no diffuse light.
    defined = (floats(zenith) < 90) & (sky.dhi > 0)
    daylit, dhi = np.minimum(floats(zenith), 90), np.where(defined, sky.dhi, 1.0)
    above, mass = extraterrestrial_normal(day), air_mass(daylit)
    parts = irradiance.perez(
        floats(tilt),
        floats(facing),
        dhi,
        sky.dni,
        above,
        daylit,
        floats(azimuth),
        mass,
        return_components=True,
    )
    whole = floats(np.where(defined, parts["poa_sky_diffuse"], isotropic(sky.dhi, tilt)))
    return whole, floats(np.minimum(whole, parts["poa_circumsolar"]) * defined)


def on_slope(
    sky: Sky,
    zenith: ArrayLike,
    azimuth: ArrayLike,
    tilt: ArrayLike,
    facing: ArrayLike,
    albedo: float = 0.2,
    diffuse: str = "isotropic",
    day: ArrayLike = 91,
) -> Components:
    """Irradiance on a surface of `tilt` that faces the bearing `facing`, with the sun at `zenith`, `azimuth`.

    `diffuse` is one of DIFFUSE_MODELS. Only Perez's needs `day`; the default is at the sun's mean distance.
    """
    if diffuse not in DIFFUSE_MODELS:
        raise ValueError(f"{diffuse!r} is not one of {', '.join(DIFFUSE_MODELS)}")
    cosine = irradiance.aoi_projection(floats(tilt), floats(facing), floats(zenith), floats(azimuth))
    return Components(
        floats(sky.dni * np.maximum(cosine, 0)),
        perez(sky, zenith, azimuth, tilt, facing, day) if diffuse == "perez" else isotropic(sky.dhi, tilt),
        ground_reflected(sky.ghi, tilt, albedo),
    )
