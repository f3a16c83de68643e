"""Config files as a user would have them: a preset with a site."""

import re

from sunward_sim.resources import DEFAULT_PRESET, presets


def config_file(folder, preset=DEFAULT_PRESET, latitude=36.1, longitude=-79.95, more=""):
    path = folder / f"{preset}.toml"
    site = f"\n[site]\nlatitude = {latitude}\nlongitude = {longitude}\n"
    path.write_text(presets()[preset].read_text(encoding="utf-8") + site + more, encoding="utf-8")
    return path


def edit(file, old, new):
    text, count = re.subn(old, new, file.read_text("utf-8"), flags=re.MULTILINE)
    assert count
    file.write_text(text, "utf-8")
