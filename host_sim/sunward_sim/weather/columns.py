"""What the names in a table's header mean."""

import re
import unicodedata
from dataclasses import dataclass

from sunward_sim.weather.rows import HOUR

# In each role, a name further left wins.
_NAMES = {
    "ghi": "ghi gh global globalhorizontal globalsolar globhor glob ghr gi shortwave allskysfcswdwn swdown "
    "globalstrahlung solar irradiance radiation",
    "dni": "dni gbn directnormal beamnormal bni dn allskysfcswdni beam",
    "dhi": "dhi gdh diffusehorizontal diffuse diffhor dif df allskysfcswdiff",
    "wind": "windspeed wspd ws10m windspeed10m wind ws windvel windvelocity windspeedat10m",
    "level_beam": "gbi",
    "level_diffuse": "gdi",
    "stamp": "timestamp datetime periodend periodstart dateandtime datumzeit zeitstempel "
    "observationtime unixtime unix epoch",
    "date": "date datum fecha",
    "time": "time timeofday zeit uhrzeit heure hora",
    "year": "year yr",
    "month": "month mo",
    "day": "day dy",
    "hour": "hour hr",
    "minute": "minute min",
    "second": "second sec",
}
_ROLES = {name: (role, rank) for role, names in _NAMES.items() for rank, name in enumerate(names.split())}
# Grouped by what they multiply a value by. Energies become J/m², the rest W/m² or m/s.
_POWERS = {"w": 1.0, "kw": 1000.0}
_ENERGIES = {"wh": HOUR, "kwh": 1000.0 * HOUR, "j": 1.0, "kj": 1000.0, "mj": 1e6}
_SPEEDS = {"ms": 1.0, "mps": 1.0, "kmh": 1 / 3.6, "kph": 1 / 3.6, "mph": 0.44704}
_SPEEDS |= dict.fromkeys(("kn", "kt", "kts", "knots"), 1852 / HOUR)

_LIGHT_UNIT = re.compile(r"(?<![a-z])(k?wh?|[km]?j)(?:[ _/.·*]|per)*(c?m)[\^\-−_]*2(?:/d(?:ay)?)?")
_SPEED_UNIT = re.compile(r"(?<![a-z])(m[/_ ]?s|mps|km[/_ ]?h|kph|mph|knots|kts?|kn)(?![a-z])")
_ZONE = re.compile(r"(?<![a-z])(?:(?:utc|gmt)(?: ?[-+−] ?\d[\d:.]*)?|[ce]es?t|mes?z|[emp][sd]t)(?![a-z])")
_FILLER = re.compile(
    r"(?<![a-z])(avg|mean|average|local|standard|in|lst|start|end|ending|beginning)(?![a-z])"
)


@dataclass(frozen=True)
class Column:
    index: int
    title: str  # in lower case

    def scale(self, role: str) -> tuple[float, bool]:
        """What to multiply by, and whether the result is an energy."""
        if role == "wind":
            speed = _SPEED_UNIT.search(self.title)
            return _SPEEDS[re.sub("[/_ ]", "", speed[1])] if speed else 1.0, False
        unit = _LIGHT_UNIT.search(self.title)
        if not unit:
            return 1.0, False
        return (_POWERS | _ENERGIES)[unit[1]] * (1e4 if unit[2] == "cm" else 1), unit[1] in _ENERGIES

    def with_unit(self, cell: str) -> "Column":
        """With the unit from a row under the header."""
        return Column(self.index, f"{self.title} ({tidy(cell)})")

    @property
    def zone(self) -> str:
        match = _ZONE.search(self.title)
        return match[0] if match else ""


def tidy(cell: str) -> str:
    """Lower case, with ² as 2 and one kind of space."""
    return " ".join(unicodedata.normalize("NFKC", cell[:200].replace("Â", "")).lower().split())


def _role(title: str) -> tuple[str, int] | None:
    bare = _FILLER.sub("", _ZONE.sub("", _SPEED_UNIT.sub("", _LIGHT_UNIT.sub("", title))))
    for spelling in (title, bare, re.sub(r"\(.*?\)|\[.*?\]", "", bare)):
        word = re.sub(r"[\W_]", "", spelling)
        for name in (word, re.sub("(irradiance|irradiation|radiation)$", "", word)):
            if name in _ROLES:
                return _ROLES[name]
    if _ZONE.fullmatch(title):  # a time column that is named for its zone
        return "time", 99
    abbreviation = re.search(r"\((ghi|dni|dhi|dif)\)", title)
    return (_ROLES[abbreviation[1]][0], 99) if abbreviation and "clear" not in title else None


def find_columns(cells: list[str]) -> dict[str, Column]:
    """The columns of a header row, by role."""
    titles = [tidy(cell) for cell in cells[:500]]
    roles = sorted((role, index) for index, title in enumerate(titles) if title and (role := _role(title)))
    columns = {role: Column(index, titles[index]) for (role, _), index in reversed(roles)}
    if "ghi" in columns and not titles[0] and not has_time(columns):
        columns["stamp"] = Column(0, "")  # pandas leaves its index unnamed
    return columns


def has_time(columns: dict[str, Column]) -> bool:
    return bool(columns.keys() & {"stamp", "date", "time"}) or columns.keys() >= {"year", "month", "day"}


def has_light(columns: dict[str, Column]) -> bool:
    return "ghi" in columns or columns.keys() >= {"level_beam", "level_diffuse"}
