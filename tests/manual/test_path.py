"""The manual, followed from step to step on one board, and the edits that it tells a builder to make."""

import re

import pandas as pd
import pytest
from pvlib.solarposition import spa_python

from sunward_sim.config_file import load_config
from sunward_sim.resources import presets
from tests.support.configs import config_file
from tests.support.pages import ROOT, blocks, typed_blocks
from tests.support.worlds import HOUR, STEPPER, tracker

MANUAL = ROOT / "docs" / "manual"
CHOOSE = (MANUAL / "2-choose.md").read_text("utf-8")


def toml_of(page):
    (block,) = blocks((MANUAL / page).read_text("utf-8"), "toml")
    return block


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["pico-slew-inclinometer", STEPPER])
def test_the_steps_in_order_end_in_a_calibrated_tracker(reader, preset):
    states = {}
    for page in sorted(MANUAL.glob("[2-8]-*.md")):
        if page.name == "5-install.md":
            with open("tracker.toml", "a", encoding="utf-8") as config:
                config.write(toml_of(page.name))
        for line in (line for block in typed_blocks(page.read_text("utf-8")) for line in block.lines):
            if line.startswith("sunward ") and not re.search("sim-board|--port", line):  # not the rehearsal
                outcome = reader.type(re.sub(r"init \S+", f"init {preset}", line))
                assert outcome.code == 0, f"{line}\n{outcome.out}{outcome.err}"
                if re.match("sunward (deploy|bench)", line):
                    reader.world.settle()
                    states[line] = reader.world.state
    assert list(states.values()) == ["manual", "manual", "tracking"], states
    assert reader.world.state == "tracking"
    assert reader.world.ask("calibration")["revision"] == 1


def test_the_table_of_what_i_have_offers_every_preset():
    assert set(re.findall(r"\(3-parts.md#([\w-]+)\)", CHOOSE)) == set(presets())


@pytest.mark.parametrize("chip", re.findall(r"`--chip (\w+)`", CHOOSE))
def test_the_advised_build_moves_to_each_board(reader, chip):
    assert reader.type(f"sunward init pico-slew-inclinometer --chip {chip} --latitude 36.1,-79.95").code == 0
    assert load_config("tracker.toml")["board"]["chip"] == chip


def test_the_tilt_roll_preset_cut_to_one_actuator_tracks(tmp_path):
    file = config_file(tmp_path, "pico-tilt-roll-actuator")
    text = file.read_text("utf-8").replace('type = "tilt-roll"', 'type = "single-axis"')
    file.write_text(re.sub(r"\[primary\].*\[secondary\]", "[primary]", text, flags=re.DOTALL), "utf-8")
    with tracker(str(file)) as world:
        world.settle(HOUR)
        assert world.state == "tracking"
        assert world.angles[0] == pytest.approx(-44, abs=10)  # pvlib's single axis, within the tolerance


@pytest.mark.parametrize("latitude", [24, 55, -24, -55])
def test_the_narrowed_azimuth_reaches_the_sun_at_the_latitudes_given(tmp_path, latitude):
    changes = [f"primary.{line.replace(' ', '')}" for line in toml_of("4-wire.md").splitlines()]
    axis = load_config(config_file(tmp_path), changes)["primary"]
    midsummer = pd.date_range("2027-06-21" if latitude > 0 else "2027-12-21", periods=288, freq="5min")
    sun = spa_python(midsummer, latitude, 0).query("elevation > 0")
    from_equator = (sun.azimuth - (180 if latitude > 0 else 0) + 180) % 360 - 180
    assert axis["min"] < from_equator.min() < from_equator.max() < axis["max"]
