"""The record that outlasts a restart. It writes what it is handed, and knows no owner."""

from sunward.store import Record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.eventlog import EventLog
    from sunward.hints import Config

_VERSION = 1


class Saved:
    def __init__(self, log: "EventLog") -> None:
        self._record, self._log = Record("state", _VERSION), log
        self.dirty = False
        self.kept: Config = self._record.load() or {}  # what the last boot left, for the owners' constructors
        self.damaged = self._record.damaged
        if self.damaged:
            log.add("state", "%d of 2 copies damaged" % self.damaged)

    def forget_last_boot(self) -> None:
        self.kept = {}

    def touch(self) -> None:
        """Something in the record has changed."""
        self.dirty = True

    def write(self, record: "Config", or_erase: bool) -> None:
        """With `or_erase`, no record is better than the old one."""
        try:
            self._record.save(record)
        except OSError as error:
            self._log.add("state", "not saved: %s" % error)
            if or_erase:
                self._record.erase()
        self.dirty = False
