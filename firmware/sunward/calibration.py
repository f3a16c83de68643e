"""Applies the stored alignment to the mount. The commands that change it load when first used."""

from binascii import crc32

from sunward.store import Record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.commands import Command, Steps
    from sunward.controller import Tracker
    from sunward.hints import Config

_VERSION = 1
# The config keys that say what an axis's reading means.
_GEOMETRY = (
    "type axis_tilt axis_azimuth drive invert gear_ratio steps_per_rev microsteps home_angle pulse_min "
    "pulse_max travel center pulses_per_mm retracted_mm base_mm arm_mm retracted_angle"
)


class Calibration:
    def __init__(self, tracker: "Tracker") -> None:
        self.tracker = tracker
        self.record = Record("calibration", _VERSION)
        self.setup = 0  # a checksum of the geometry: marks and fits hold only for the one they were made with
        self.table = {
            "mark": (self._command("mark"), ""),
            "marks": (self._command("marks"), ""),
            "unmark": (self._command("unmark"), "NUMBER|all"),
            "calibration": (
                self._command("calibration"),
                "[undo|clear|export|set LEAN TOWARD BEARING ZERO [ZERO]]",
            ),
        }

    def load(self) -> "Config":
        """The record. It is read each time, so that marks take no heap while the tracker runs."""
        return self.record.load() or {"revision": 0, "fits": [], "marks": []}

    def save(self, data: "Config") -> None:
        self.tracker.idle.housekeeping = True
        self.record.save(data)

    def _checksum(self) -> int:
        config, site = self.tracker.config, self.tracker.site
        text = "south" if site and site["latitude"] < 0 else "north"
        for name in ("mount", "primary", "secondary"):
            section = config[name] or {}
            for key in _GEOMETRY.split():
                value = section.get(key)
                if value is not None:  # %g, as releases differ in how many digits they print
                    text += " " + (value if isinstance(value, str) else "%g" % float(value))
        return crc32(text.encode()) & 0xFFFFFFF

    def apply(self) -> None:
        """Align the tracker's newly made mount."""
        tracker, fits = self.tracker, self.load()["fits"]
        self.setup = self._checksum()
        if self.record.damaged:
            tracker.log.add("calibration", "%d of 2 copies damaged" % self.record.damaged)
        if not fits or not fits[-1]["terms"]:
            return
        if fits[-1]["setup"] == self.setup:
            lean, toward, bearing, *zeros = [term / 1000 for term in fits[-1]["terms"]]
            tracker.mount.align(lean, toward, bearing, zeros)
        elif tracker.site:
            tracker.log.add("calibration", "not used: the config's geometry has changed")

    def _command(self, name: str) -> "Command":
        def run(*words: str) -> "Steps":
            self._require_rest()
            from sunward import marks

            yield  # the first import takes most of a pass
            self._require_rest()
            result = getattr(marks, name)(self, *words)
            return result if isinstance(result, dict) else (yield from result)

        return run

    def _require_rest(self) -> None:
        if self.tracker.moving or self.tracker.targets:
            raise ValueError("moving: wait, or send stop")
