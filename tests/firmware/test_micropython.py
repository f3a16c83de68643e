"""The firmware under MicroPython's own compiler, and under its Unix port."""

import json
import os
import subprocess
from pathlib import Path

import mpy_cross
import numpy as np

from sunward_sim.kinematics import separation, surface_normal
from sunward_sim.resources import FIRMWARE_PACKAGE, MAIN_PY
from tests.support.emulator import firmware_files
from tests.support.programs import MICROPYTHON, needs_micropython
from tests.support.worlds import DAY, STEPPER, configured, sun_direction, utc

STAND_INS = Path(__file__).parents[1] / "support" / "unix_day.py"
START = utc("2038-01-18T05:00:00")  # local midnight; Unix time passes 2^31 the next night


def test_every_firmware_file_compiles(tmp_path):
    refusals = {}
    sources = [MAIN_PY, *FIRMWARE_PACKAGE.rglob("*.py")]
    for source in sources:
        run = mpy_cross.run("-o", str(tmp_path / "out.mpy"), str(source), stderr=subprocess.PIPE, text=True)
        if (complaint := run.communicate()[1]) or run.returncode:
            refusals[source] = complaint
    assert FIRMWARE_PACKAGE / "ports" / "esp32.py" in sources
    assert refusals == {}


def run_firmware(folder, files, seconds, typed=b""):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    command = [MICROPYTHON, STAND_INS, str(START), str(seconds)]
    reading, writing = os.pipe()  # held open, as a console never ends
    with open(reading) as console, open(writing, "wb", buffering=0) as keyboard:
        keyboard.write(typed)
        run = subprocess.run(command, cwd=folder, stdin=console, capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stdout[-1000:] + run.stderr
    return run.stdout.splitlines()


def run_two_days(folder, files):
    return np.loadtxt(run_firmware(folder, files, 2 * DAY))


def replies(folder, config, lines):
    typed = "".join(f"json {line}\r" for line in lines).encode()
    printed = run_firmware(folder, firmware_files(config), 1, typed)
    return [json.loads(line) for line in printed if line.startswith("{")]


@needs_micropython
def test_it_tracks_two_days_under_the_unix_port_alike_as_source_and_as_deployed(tmp_path):
    # Dozing takes one sleep slice a second, not twenty, and an anemometer rules that out.
    config = configured(STEPPER, "wind.type=none", "board.low_power=true", without=["estop"])
    paths = FIRMWARE_PACKAGE.rglob("*.py")
    source = {path.relative_to(FIRMWARE_PACKAGE.parent): path.read_bytes() for path in paths}
    source |= {"main.py": MAIN_PY.read_bytes(), "config.json": json.dumps(config).encode()}

    trace = run_two_days(tmp_path / "deployed", firmware_files(config))
    assert (trace[:, :3] == run_two_days(tmp_path / "source", source)[:, :3]).all()

    times, angles, heap = trace[:, 0], trace[:, 1:3], trace[:, 3]
    sun = sun_direction(config["site"], times)
    error = separation(surface_normal(config["mount"], 36.1, angles), sun)
    day, night = sun[:, 2] > 0.02, (sun[:, 2] < -0.2) & (times > START)
    assert day.sum() > 100
    assert error[day].max() < 0.5
    assert np.abs(angles[night, 1]).max() < 0.01
    assert heap[times > START + DAY].max() <= heap[times <= START + DAY].max() + 512
    assert (tmp_path / "deployed" / "log.0").read_text().count("homed azimuth") >= 2


@needs_micropython
def test_every_command_answers_or_refuses_as_deployed(tmp_path):
    config = configured(STEPPER, "wind.type=none")
    accepted = [
        "help",
        "status",
        "probe",
        "time",
        "log 3",
        "sun 2027-06-21T15:00:00Z",
        "marks",
        "calibration",
    ]
    accepted += [
        "mode fixed 20",
        "stow snow",
        "goto 1 2",
        "aim 1813579080",
        "home",
        "stop",
        "resume",
        "estop",
    ]
    refused = [
        "goto 1 2",
        "jog tilt nan",
        "time 2027-02-30T00:00:00Z",
        "position tilt 1",
        "mark",
        "what",
        "log 1 2",
    ]
    answers = replies(tmp_path, config, accepted + refused)
    assert [answer["ok"] for answer in answers] == [True] * len(accepted) + [False] * len(refused)


@needs_micropython
def test_a_bad_config_is_refused_by_name_as_deployed(tmp_path):
    config = configured()
    config["tracking"]["tolerence"] = 1
    [status] = replies(tmp_path, config, ["status"])
    assert status["state"] == "bad_config"
    assert 'tracking.tolerence: is not a known key: did you mean "tolerance"' in status["reason"]
