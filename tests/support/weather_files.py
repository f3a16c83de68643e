"""Small weather files in each provider's layout, all holding the same days of pvlib's Greensboro year."""

import json
from functools import cache
from pathlib import Path

import pandas as pd
import pvlib

DATA = Path(pvlib.__file__).parent / "data"
TMY3 = DATA / "723170TYA.CSV"
GREENSBORO = {"latitude": 36.1, "longitude": -79.95, "elevation": 273}
HALF_HOUR = pd.Timedelta(minutes=30)


def unix(text):
    return pd.Timestamp(text, tz="UTC").timestamp()


@cache
def greensboro_year(year=2027):
    """ghi, dni, dhi and wind by the middle of each hour, in standard time, as pvlib reads them."""
    table, _ = pvlib.iotools.read_tmy3(TMY3, coerce_year=year)
    table = table[["ghi", "dni", "dhi", "wind_speed"]].rename(columns={"wind_speed": "wind"})
    return table.set_axis((table.index - HALF_HOUR).rename("time"))


def may(year=2027):
    """Long enough for the dates to show which number is the day."""
    return greensboro_year(year)[f"{year}-05-06" : f"{year}-05-15"].copy()


def tmy3(first=24 * 125, hours=240):
    lines = TMY3.read_text().splitlines(keepends=True)
    return "".join(lines[:2] + lines[2 + first : 2 + first + hours])


def plain(table, stamp="%Y-%m-%dT%H:%M%z", header="time", **options):
    return table.set_axis(table.index.strftime(stamp).rename(header)).to_csv(lineterminator="\n", **options)


def epw(table, zone=-5, comment="", per_hour=1):
    head = (
        f"LOCATION,Greensboro,NC,USA,TMY3,723170,36.10,-79.95,{zone},273\nDESIGN CONDITIONS,0\n"
        "TYPICAL/EXTREME PERIODS,0\nGROUND TEMPERATURES,0\nHOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0\n"
        f"COMMENTS 1,\nCOMMENTS 2,{comment}\nDATA PERIODS,1,{per_hour},Data,Sunday, 1/ 1,12/31\n"
    )
    return head + "".join(
        f"{t.year},{t.month},{t.day},{t.hour + 1},{t.minute + 30 // per_hour},?9?9,20,10,50,99000,0,0,300,"
        f"{ghi},{dni},{dhi},0,0,0,0,180,{wind},5,5,16,77777,9,999999999,0,0.1,0,88,0.2,0,1\n"
        for t, ghi, dni, dhi, wind in table.itertuples()
    )


def pvgis_epw(table):
    return epw(table.tz_convert("UTC"), zone=-5, comment="Irradiance Time Offset (h):-0.5")


def _pvgis_columns(table):
    names = {"ghi": "G(h)", "dni": "Gb(n)", "dhi": "Gd(h)", "wind": "WS10m"}
    return table.tz_convert("UTC").rename(columns=names)


def pvgis_csv(table):
    return (
        "Latitude (decimal degrees): 36.100\nLongitude (decimal degrees): -79.950\nElevation (m): 273.0\n"
        "Irradiance Time Offset (h): 0.5\nmonth,year\n"
        + "".join(f"{month},2011\n" for month in range(1, 13))
        + plain(_pvgis_columns(table), "%Y%m%d:%H00", "time(UTC)")
        + "\nG(h): Global irradiance (W/m2)\nWD10m: 10-m wind direction (0 = N, 90 = E)\n\nPVGIS, 2025\n"
    )


def pvgis_json(table):
    hours = [{"time(UTC)": f"{t:%Y%m%d:%H00}", **row} for t, row in _pvgis_columns(table).iterrows()]
    location = {**GREENSBORO, "irradiance_time_offset": 0.5}
    outputs = {"months_selected": [{"month": 5, "year": 2011}], "tmy_hourly": hours}
    return json.dumps(
        {"inputs": {"location": location}, "outputs": outputs, "meta": {"inputs": {}, "outputs": {}}}
    )


def nsrdb(table, zone=-5):
    return (
        "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\n"
        f"NSRDB,1,-,-,-,36.1,-79.95,{zone},273,-5\n"
        "Year,Month,Day,Hour,Minute,Clearsky GHI,DHI,DNI,GHI,Wind Speed\n"
    ) + "".join(
        f"{t.year},{t.month},{t.day},{t.hour},{t.minute},1,{dhi},{dni},{ghi},{wind}\n"
        for t, ghi, dni, dhi, wind in table.tz_convert(f"Etc/GMT{-zone:+d}").itertuples()
    )


def save(folder, text, encoding="utf-8"):
    """The name says nothing of the format."""
    path = folder / "weather.dat"
    path.write_bytes(text.encode(encoding))
    return path


def assert_holds(weather, table, columns=("ghi", "dni", "dhi", "wind")):
    """`weather` has these values in intervals that are centred on these times."""
    middles = [t.timestamp() for t in table.index]
    found = weather.between(middles[0] - 1, middles[-1] + 1)
    assert found.middle.tolist() == middles
    for column in columns:
        assert abs(getattr(found, column) - table[column].to_numpy()).max() < 0.02, column
