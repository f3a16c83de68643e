import io
import tomllib
from pathlib import Path

import pytest

from sunward_sim.config_file import load_config
from sunward_sim.resources import presets

SITE = ("--latitude", "33°54'S", "--longitude", "-70.6")
TRACKER = Path("tracker.toml")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("preset", presets())
def test_the_config_is_the_commented_preset_with_a_site(sunward, preset):
    result = sunward("init", preset, *SITE, "--elevation", "520 m")
    assert result.code == 0 and "33.9° S, 70.6° W" in result.out
    written, original = TRACKER.read_text("utf-8"), presets()[preset].read_text("utf-8")
    site = {"latitude": -33.9, "longitude": -70.6, "elevation": 520}
    assert tomllib.loads(written) == tomllib.loads(original) | {"site": site}
    assert set(original.splitlines()) <= set(written.splitlines())


def test_nothing_is_overwritten_unasked_or_lost(sunward):
    TRACKER.write_text("mine")
    refused = sunward("init", *SITE)
    assert (refused.code, TRACKER.read_text()) == (2, "mine") and "--force" in refused.err
    assert sunward("init", *SITE, "--force").code == sunward("init", *SITE, "--force").code == 0
    assert Path("tracker.toml.bak").read_text() == "mine"
    assert load_config(TRACKER)["site"]["latitude"] == -33.9


def test_standard_output(sunward):
    assert tomllib.loads(sunward("init", *SITE, "-o", "-").out)["site"]["longitude"] == -70.6
    assert not list(Path().iterdir())


def test_at_a_terminal_it_asks_until_the_answer_is_good(sunward, monkeypatch):
    keyboard = io.StringIO("9\npico-28byj48\n151 E\n33.9 S\n151.2\n\n")
    keyboard.isatty = lambda: True
    monkeypatch.setattr("sys.stdin", keyboard)
    result = sunward("init")
    assert result.code == 0 and "swapped" in result.err
    config = load_config(TRACKER)
    assert config["site"] == {"latitude": -33.9, "longitude": 151.2, "elevation": 0}
    assert config["primary"]["drive"] == "four_wire"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "--latitude 33.9S"),
        (SITE[:2], "both --latitude and --longitude"),
        (("--lat", "91", "--lon", "0"), "--latitude: '91' is beyond 90"),
        ((*SITE, "--elevation", "nan"), "--elevation: "),
        (("pico-servo", *SITE), "is not a preset"),
        (("mine.toml", *SITE), "--output mine.toml"),
        ((*SITE, "-o", "absent/mine.toml"), "cannot write"),
    ],
)
def test_refusals_write_nothing(sunward, arguments, message):
    result = sunward("init", *arguments)
    assert result.code == 2 and message in result.err
    assert not list(Path().iterdir())
