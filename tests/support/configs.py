"""Config files as a user would have them: a preset with a site."""

from sunward_sim.resources import DEFAULT_PRESET, presets


def config_file(folder, preset=DEFAULT_PRESET, latitude=36.1, longitude=-79.95, more=""):
    path = folder / f"{preset}.toml"
    site = f"\n[site]\nlatitude = {latitude}\nlongitude = {longitude}\n"
    path.write_text(presets()[preset].read_text(encoding="utf-8") + site + more, encoding="utf-8")
    return path
