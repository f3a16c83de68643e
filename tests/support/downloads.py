"""The same ten days of May in the layouts of free downloads and stations' exports.

The conversions are written out here, apart from the reader's.
"""

import json

import pandas as pd

from tests.support.weather_files import HALF_HOUR, may

MPH, KMH = 3600 / 1609.344, 3.6


def days():
    """Light, wind, gusts and temperature, by the middle of each hour."""
    table = may(2023)
    return table.assign(gust=table.wind + 3, temperature=table.index.hour / 2 + 4.0)


def hours(part, zone="Etc/GMT+5"):
    """(time, row), with the time at the "start", "middle" or "end" of the row's hour."""
    table = days().tz_convert(zone)
    shift = {"start": -1, "middle": 0, "end": 1}[part] * HALF_HOUR
    return list(zip(table.index + shift, table.itertuples(), strict=True))


def daily(zone="Etc/GMT+5"):
    """(date, means), but the gust is the day's highest."""
    table = days().tz_convert(zone).resample("D")
    means = table.mean().assign(gust=table.gust.max())[table.size() == 24]
    return list(zip(means.index, means.itertuples(), strict=True))


def lines(header, rows):
    return "\n".join([header, *rows, ""])


def fahrenheit(row):
    return round(row.temperature * 1.8 + 32, 2)


def nasa_head(unit, standard="LST"):
    return (
        "-BEGIN HEADER-\nNASA/POWER Source Native Resolution Data \n"
        f"Dates (month/day/year): 05/06/2023 through 05/15/2023 in {standard}\n"
        "Location: Latitude  36.1   Longitude -79.95 \n"
        "Elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 273.0 meters\n"
        "The value for missing source data that cannot be computed: -999 \nParameter(s): \n"
        "CLRSKY_SFC_SW_DWN     CERES SYN1deg Clear Sky Surface Shortwave Downward Irradiance (W m-2) \n"
        f"ALLSKY_SFC_SW_DWN     CERES SYN1deg All Sky Surface Shortwave Downward Irradiance ({unit}) \n"
        "T2M                   MERRA-2 Temperature at 2 Meters (C) \n"
        "WS10M                 MERRA-2 Wind Speed at 10 Meters (m/s) \n-END HEADER-\n"
    )


def nasa_hourly(standard="LST"):
    rows = hours("start", "UTC" if standard == "UTC" else "Etc/GMT+5")
    return nasa_head("MJ/hr", standard) + lines(
        "YEAR,MO,DY,HR,CLRSKY_SFC_SW_DWN,ALLSKY_SFC_SW_DWN,T2M,WS10M",
        (f"{t:%Y,%m,%d,%H},1,{r.ghi * 0.0036:.4f},{r.temperature},{r.wind}" for t, r in rows),
    )


def nasa_json():
    names = {"ALLSKY_SFC_SW_DWN": ("ghi", "Wh/m^2"), "T2M": ("temperature", "C"), "WS2M": ("wind", "m/s")}
    series = {
        name: {f"{t:%Y%m%d%H}": getattr(r, role) for t, r in hours("start")}
        for name, (role, _) in names.items()
    }
    return json.dumps(
        {
            "geometry": {"type": "Point", "coordinates": [-79.95, 36.1, 273]},
            "properties": {"parameter": series},
            "header": {"fill_value": -999.0, "time_standard": "LST"},
            "parameters": {name: {"units": unit} for name, (_, unit) in names.items()},
        }
    )


OPEN_METEO_HEAD = (
    "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
    "36.1,-79.95,273.0,-18000,America/New_York,GMT-5\n\n"
)


def open_meteo(kind=""):
    """With a daily table after the hourly one, as a download of both has."""
    header = (
        "time,temperature_2m (°F),wind_speed_100m (mp/h),wind_speed_10m (mp/h),wind_gusts_10m (mp/h),"
        f"shortwave_radiation{kind} (W/m²),direct_radiation{kind} (W/m²),"
        f"direct_normal_irradiance{kind} (W/m²)"
    )
    rows = (
        f"{t:%Y-%m-%dT%H:%M},{fahrenheit(r)},50,{r.wind * MPH:.2f},{r.gust * MPH:.2f},"
        f"{r.ghi},{r.ghi - r.dhi},{r.dni}"
        for t, r in hours("middle" if kind else "end")
    )
    after = lines("\ntime,shortwave_radiation_sum (MJ/m²)", (f"{t:%F},20" for t, _ in daily()))
    return OPEN_METEO_HEAD + lines(header, rows) + after


def open_meteo_json():
    table = {
        "time": [int(t.timestamp()) for t, _ in hours("end")],
        "shortwave_radiation": days().ghi.tolist(),
        "windspeed_10m": (days().wind * KMH).tolist(),
    }
    units = {"time": "unixtime", "shortwave_radiation": "W/m²", "windspeed_10m": "km/h"}
    place = {"latitude": 36.1, "longitude": -79.95, "elevation": 273, "utc_offset_seconds": -18000}
    return json.dumps(place | {"hourly_units": units, "hourly": table})


def cams_head(reference="Universal time (UT)"):
    return (
        "# Coding: utf-8\n# Title: CAMS Radiation Service v4.6 all-sky irradiation.\n"
        "# Latitude (positive North, ISO 19115): 36.1000\n# Longitude (positive East, ISO 19115): -79.9500\n"
        f"# Altitude (m): 273.00\n# Time reference: {reference}\n#\n# Columns:\n"
        "# 1. Observation period (ISO 8601)\n# 4. GHI. Global irradiation at ground level (Wh/m2)\n#\n"
        "# Observation period;TOA;Clear sky GHI;GHI;DHI;BNI;Reliability\n"
    )


def cams():
    return cams_head() + "".join(
        f"{t:%FT%T}.0/{t + 2 * HALF_HOUR:%FT%T}.0;1;1;{r.ghi:.4f};{r.dhi:.4f};{r.dni:.4f};1.0000\n"
        for t, r in hours("start", "UTC")
    )


def ninja():
    head = (
        "# Renewables.ninja Weather (Point API) - 36.100, -79.950 - Version: 1.0\n"
        "# Units: time in UTC, local_time in America/New_York, t2m in ºC, swgdn in W/m², swtdn in W/m²\n"
        '# {"units": {"time": "UTC", "swgdn": "W/m\\u00b2"}, "params": {"lat": "36.1", "lon": "-79.95"}}\n'
    )
    rows = (
        f"{t:%F %R},{t - 8 * HALF_HOUR:%F %R},{r.temperature},{r.ghi},1" for t, r in hours("start", "UTC")
    )
    return head + lines("time,local_time,t2m,swgdn,swtdn", rows)


def dwd():
    return lines(
        "STATIONS_ID;MESS_DATUM;QN_592;ATMO_LBERG;FD_LBERG;FG_LBERG;SD_LBERG;ZENIT;MESS_DATUM_WOZ;eor",
        (
            f"       5705;{t:%Y%m%d%H:%M};    1; -999;{r.dhi * 0.36:8.2f};{r.ghi * 0.36:8.2f};0;9;0;eor"
            for t, r in hours("end", "UTC")
        ),
    )


def knmi(stations=((260, -79.95),)):
    head = "# SOURCE: ROYAL NETHERLANDS METEOROLOGICAL INSTITUTE (KNMI)\n"
    head += "# STN   LON(east)   LAT(north)  ALT(m)  NAME\n"
    head += "".join(
        f"# {number}         {east}       36.100      273.00      De Bilt\n" for number, east in stations
    )
    head += "# FH        : Mean wind speed (in 0.1 m/s)\n# Q         : Global radiation (in J/cm2) per hour\n"
    rows = (
        f"  {number},{t:%Y%m%d},{t.hour + 1:5},{r.wind * 10:5.0f},{r.gust * 10:5.0f},"
        f"{r.temperature * 10:5.0f},     ,{r.ghi * (0.36 if number == 260 else 0.3):7.2f}"
        for number, _ in stations
        for t, r in hours("start", "UTC")
    )
    return head + lines("# STN,YYYYMMDD,   HH,   FH,   FX,    T, T10N,    Q\n", rows)


def davis():
    header = (
        '"Home"\n"5/6/23 12:00 AM : 2 Weeks"\n"Date & Time","Inside Temp - °F","Temp - °F","High Temp - °F",'
        '"Wind Speed - mph","Wind Run - mi","High Wind Speed - mph","High Solar Rad - W/m^2",'
        '"Solar Energy - Ly","Solar Rad - W/m^2"'
    )
    rows = (
        f'"{t.month}/{t.day}/{t:%y %I:%M %p}","70","{fahrenheit(r)}","99","{r.wind * MPH:.2f}","1",'
        f'"{r.gust * MPH:.2f}","1200","--","{r.ghi}"'
        for t, r in hours("end")
    )
    return lines(header, rows)


def davis_desktop():
    header = "\t\tTemp\tHi\tWind\tHi\tSolar\tSolar\tHi Solar\tArc.\n"
    header += "Date\tTime\tOut\tTemp\tSpeed\tSpeed\tRad.\tEnergy\tRad. \tInt."
    rows = (
        f"{t:%d/%m/%y}\t{t:%I:%M} {'ap'[t.hour // 12]}\t{r.temperature}\t30\t{r.wind * KMH:.2f}\t"
        f"{r.gust * KMH:.2f}\t{r.ghi}\t1.0\t1200\t60"
        for t, r in hours("end")
    )
    return lines(header, rows)


def ecowitt():
    return lines(
        "Time,Indoor Temperature(℃),Outdoor Temperature(℃),Wind(km/h),Gust(km/h),Wind Direction(deg),"
        "Solar Rad.(w/m2),UV-Index",
        (
            f"{t.year}/{t.month}/{t.day} {t.hour}:00,21,{r.temperature},"
            f"{r.wind * KMH:.2f},{r.gust * KMH:.2f},9,{r.ghi},1"
            for t, r in hours("end")
        ),
    )


def ambient():
    return lines(
        "Date,Simple Date,Outdoor Temperature (°F),Max Daily Gust (km/hr),Wind Speed (km/hr),"
        "Wind Gust (km/hr),Ultra-Violet Radiation Index,Solar Radiation (W/m^2)",
        (
            f"{t.isoformat()},{t:%F %T},{fahrenheit(r)},90,{r.wind * KMH:.2f},{r.gust * KMH:.2f},1,{r.ghi}"
            for t, r in hours("end")[::-1]
        ),
    )


def history(**entities):
    """Home Assistant's export of each entity's (time, state) pairs."""
    rows = (
        f"sensor.{name},{state},{pd.Timestamp(time).tz_convert('UTC'):%FT%T}.123Z"
        for name, changes in entities.items()
        for time, state in changes
    )
    return lines("entity_id,state,last_changed", rows)


def changes(values):
    """Only the hours at which the value changes, and the last."""
    changed = values.diff() != 0
    changed.iloc[-1] = True
    return [(time - HALF_HOUR, value) for time, value in values[changed].items()]


def home_assistant():
    table = days()
    return history(
        gw2000a_indoor_temperature=changes(table.temperature + 9),
        gw2000a_max_daily_gust=changes(table.gust + 30),
        gw2000a_outdoor_temperature=changes(table.temperature),
        gw2000a_solar_lux=changes(table.ghi * 100),
        gw2000a_solar_radiation=changes(table.ghi),
        gw2000a_wind_gust=changes(table.gust * KMH),
        gw2000a_wind_speed=changes(table.wind * KMH),
    )
