"""The facts that a file states above its table."""

import re
from itertools import pairwise

import numpy as np

from sunward_sim.coordinates import parse_coordinate
from sunward_sim.durations import HOUR
from sunward_sim.weather.cells import number
from sunward_sim.weather.columns import tidy
from sunward_sim.weather.rows import Site, Unreadable, Zone
from sunward_sim.zones import find_zone, parse_offset

_SYNONYMS = {"lat": "latitude", "lon": "longitude", "long": "longitude", "altitude": "elevation"}
_SYNONYMS |= {"elev": "elevation", "tz": "timezone", "utcoffset": "timezone"}


def _key(cell: str) -> str:
    word = re.sub(r"\(.*?\)|[\W_]", "", tidy(cell))
    return _SYNONYMS.get(word, word)


def find_facts(rows: list[list[str]]) -> dict[str, str]:
    """From "name: value" lines, "name,value" lines, and a row of names over a row of values."""
    facts: dict[str, str] = {}
    for names, values in pairwise(rows):
        if {"latitude", "longitude"} <= set(map(_key, names)):
            facts.update(zip(map(_key, names), values, strict=False))
    for row in rows:
        cells = [cell.strip() for cell in row if cell.strip()]
        if cells and (pair := re.fullmatch(r"([^:=]*)[:=][\s,]*(.*)", ",".join(cells))):
            facts.setdefault(_key(pair[1]), pair[2])
        if len(cells) == 2:
            facts.setdefault(_key(cells[0]), cells[1])
    return facts


def stated_zone(facts: dict[str, str]) -> Zone | None:
    if "nominalzone" in facts:
        return "nominal"
    if "truesolar" in facts:
        return "solar"
    if "utcoffsetseconds" in facts:
        seconds = re.sub(r"[.,](?=\d{3}$)", "", facts["utcoffsetseconds"].strip())  # a thousands separator
        return parse_offset(f"{number(seconds) / HOUR:g}")
    return find_zone(facts.get("timezone", ""))


def stated_site(facts: dict[str, str]) -> Site | None:
    if not {"latitude", "longitude"} <= facts.keys():
        return None
    return make_site(facts["latitude"], facts["longitude"], facts.get("elevation", ""))


def make_site(latitude: str, longitude: str, elevation: str) -> Site:
    try:
        site = {"latitude": parse_coordinate(latitude, "latitude")}
        site["longitude"] = parse_coordinate(longitude, "longitude")
    except ValueError as error:
        raise Unreadable(f"in the header, {error}") from None
    height = number(elevation)
    if 0 < height < 9 and re.fullmatch(r"[1-8],[0-9]{3}", elevation.strip()):
        height *= 1000
    return site | {"elevation": height if np.isfinite(height) and -500 <= height <= 9000 else 0.0}
