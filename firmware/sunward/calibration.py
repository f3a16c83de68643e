"""Applies the stored alignment to the mount. The commands that change it are in `marks`."""

from sunward.store import Record
from sunward.unload import borrow

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.eventlog import EventLog
    from sunward.hints import Config
    from sunward.mount import Mount

_VERSION = 1


class Calibration:
    def __init__(self, config: "Config", log: "EventLog") -> None:
        self._config, self._log = config, log
        self.record = Record("calibration", _VERSION)
        self.setup = 0  # a checksum of the geometry: marks and fits hold only for the one they were made with
        self._south: bool | None = None

    def load(self) -> "Config":
        """The record. It is read each time, so that marks take no heap while the tracker runs."""
        return self.record.load() or {"revision": 0, "fits": [], "marks": []}

    def apply(self, mount: "Mount", site: "Config | None") -> None:
        """Align a newly made mount."""
        data, south = self.load(), bool(site and site["latitude"] < 0)
        if south is not self._south:
            self._south, self.setup = (
                south,
                borrow("fingerprints").renew_setup(self._config, south, data, self.record),
            )
        if self.record.damaged:
            self._log.add("calibration", "%d of 2 copies damaged" % self.record.damaged)
        fits = data["fits"]
        if not fits or not fits[-1]["terms"]:
            return
        if fits[-1]["setup"] == self.setup:
            lean, toward, bearing, *zeros = [term / 1000 for term in fits[-1]["terms"]]
            mount.align(lean, toward, bearing, zeros)
        elif site:
            self._log.add("calibration", "not used: the config's geometry has changed")
