"""`sunward simulate`: boot the firmware on a simulated board, and score what the rig does."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from sunward.civil import EARLIEST, LATEST
from sunward_sim.config_file import config_path, load_config
from sunward_sim.errors import UserError
from sunward_sim.judge.simulation import simulate
from sunward_sim.judge.trace import Trace
from sunward_sim.report import run_words
from sunward_sim.report.run_page import run_page
from sunward_sim.resources import DEFAULT_PRESET
from sunward_sim.scenario import load_scenario
from sunward_sim.weather import Weather
from sunward_sim.weather.rows import DAY
from sunward_tools.climate_options import AlbedoOption, DiffuseOption, SkyOption, make_climate, parse_date
from sunward_tools.outputs import (
    JsonOption,
    ReportOption,
    output_file,
    refuse_overwriting,
    show,
    show_json,
    warn,
)
from sunward_tools.weather_options import (
    DateOrderOption,
    StampOption,
    UtcOffsetOption,
    WeatherOption,
    load_weather,
)

_YEAR = 2027


def command(
    preset_or_file: Annotated[str, typer.Argument(help="A preset's name or a config file.")] = DEFAULT_PRESET,
    overrides: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change a config key, like site.latitude=-33.9."),
    ] = None,
    start: Annotated[
        str | None, typer.Option(metavar="DATE", help=f"From 00:00 UTC on this date. Default: {_YEAR}-01-01.")
    ] = None,
    days: Annotated[int | None, typer.Option(metavar="N", help="How many days. Default: 365.")] = None,
    scenario: Annotated[
        Path | None, typer.Option(metavar="FILE", help="What is wrong with the rig, and what befalls it.")
    ] = None,
    weather: WeatherOption = None,
    utc_offset: UtcOffsetOption = None,
    date_order: DateOrderOption = None,
    stamp: StampOption = None,
    sky: SkyOption = None,
    albedo: AlbedoOption = "0.2",
    diffuse: DiffuseOption = "isotropic",
    as_json: JsonOption = False,
    report: ReportOption = None,
    trace: Annotated[
        Path | None,
        typer.Option(metavar="FILE.csv", help="Write the rig's true pose.", rich_help_panel="Output"),
    ] = None,
    trace_step: Annotated[
        float,
        typer.Option(metavar="SECONDS", help="Time between the trace's rows.", rich_help_panel="Output"),
    ] = 60,
) -> None:
    """Run the firmware on a simulated board, and compare what it collects with fixed tilts."""
    if not 0.01 <= trace_step <= 366 * DAY:
        raise UserError(f"--trace-step is {trace_step:g} but must be from 0.01 seconds to a year")
    config = load_config(preset_or_file, overrides or (), need_site=False)
    refuse_overwriting(
        {"--trace": trace, "--report": report}, [config_path(preset_or_file), weather, scenario]
    )
    mishaps = load_scenario(scenario) if scenario else None
    measured = load_weather(weather, config["site"], utc_offset, date_order, stamp)
    climate = make_climate(config["site"], measured, sky, albedo, diffuse)
    # No network: a simulated year must not talk to the real tracker's broker.
    config |= {"site": climate.site, "network": None, "mqtt": None}
    first, days = _period(start, days, measured)
    with output_file("--report", report) as page:
        with output_file("--trace", trace) as rows, _progress_bar(days) as progress:
            tracer = Trace(rows, trace_step, config, first) if rows else None
            run = simulate(config, climate, first, days, mishaps, tracer, progress)
        if page:
            page.write(run_page(run))
    summary = run.summary
    warn(summary, measured)
    if as_json:
        show_json(summary)
    else:
        tables = run_words.months(summary), run_words.motors(summary), run_words.control(summary)
        show(summary, run_words.setting(summary), tables, run_words.answer(summary))


def _period(start: str | None, days: int | None, weather: Weather | None) -> tuple[int, int]:
    """The start in Unix seconds and the days. Weather for part of a year gives its own by default."""
    first, covered = parse_date("--start", f"{_YEAR}-01-01"), 365
    if weather and weather.days < 365:
        first, covered = weather.first_day(_YEAR), weather.days
    first = first if start is None else parse_date("--start", start)
    days = covered if days is None else days
    if days < 1:
        raise UserError(f"--days is {days} but must be 1 or more")
    if first < EARLIEST or first + days * DAY - 1 > LATEST:
        raise UserError(
            "--start and --days must stay within the years 2020 to 2099, as the firmware's clocks do"
        )
    return first, days


@contextmanager
def _progress_bar(days: int) -> Iterator[Callable[[float], None]]:
    console = Console(stderr=True)
    columns = "Tracking", BarColumn(), MofNCompleteColumn(), "days", TimeRemainingColumn()
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=days)
        yield lambda done: bar.update(task, completed=done)
