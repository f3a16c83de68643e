"""The rig's true pose through a run, as CSV."""

from math import ceil
from typing import Any, TextIO

import numpy as np
import pandas as pd

from sunward_sim.arrays import Array
from sunward_sim.judge.ideal import IdealMount, ideal_angles
from sunward_sim.judge.true_sun import TrueSun
from sunward_sim.kinematics import AXIS_NAMES, separation, tilt_and_azimuth
from sunward_sim.world import History


class Trace:
    def __init__(self, stream: TextIO, step: float, config: dict[str, Any], start: int) -> None:
        self.step, self._stream, self._config, self._start = step, stream, config, start
        self._sun, self._rows = TrueSun(config["site"]), 0

    def times_before(self, end: float) -> Array:
        """The times of the rows that are still to be written before `end`."""
        return (
            self._start
            + np.arange(self._rows, ceil((end - self._start) / self.step - 1e-9), dtype=float) * self.step
        )

    def write(self, times: Array, history: History) -> None:
        if not len(times):
            return
        sun = self._sun.apparent(times)
        ideal = IdealMount.from_config(self._config).normal(ideal_angles(self._config, self._sun, times, sun))
        zenith, azimuth = tilt_and_azimuth(sun)
        tilt, facing = tilt_and_azimuth(history.normal)
        stamps = np.round(times * 1000).astype("datetime64[ms]")
        axes = ["axis_" + name for name in AXIS_NAMES[self._config["mount"]["type"]]]
        columns = {
            "time_utc": np.datetime_as_string(stamps, "ms" if self.step % 1 else "s", "UTC"),
            "state": history.state,
            "surface_tilt": tilt,
            "surface_azimuth": facing.round(4) % 360,
            **dict(zip(axes, history.angles.T, strict=True)),
            "sun_altitude": 90 - zenith,
            "sun_azimuth": azimuth,
            "pointing_error": np.where(zenith < 90, separation(history.normal, ideal), np.nan),
        }
        pd.DataFrame(columns).round(4).to_csv(
            self._stream, header=not self._rows, index=False, lineterminator="\n"
        )
        self._rows += len(times)
