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

    def load(self) -> "Config":
        """The record. It is read each time, so that marks take no heap while the tracker runs."""
        return self.record.load() or {"revision": 0, "fits": [], "marks": []}

    def apply(self, mount: "Mount", site: "Config | None") -> None:
        """Align a newly made mount."""
        self.setup = borrow("recall").alignment(
            self._config, site, self.load(), self.record, mount, self._log
        )
