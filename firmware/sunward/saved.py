"""What the tracker remembers across a restart.

Positions are in the record only while they are true: they are taken out before a motor starts.
"""

import os
from binascii import crc32

from sunward.drift import Drift
from sunward.store import Record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.axis import Axis
    from sunward.controller import Tracker
    from sunward.hints import Config

_VERSION = 1
# Keys that can change without changing what a count means.
_TUNING = ("min", "max", "speed", "start_speed", "acceleration", "hold", "retries", "tolerance")


def _fingerprint(section: "Config") -> int:
    # Floats go through %g because releases differ in how many digits they print.
    items = [key + ("%g" if type(value) is float else "%s") % (value,) for key, value in section.items()]
    kept = [item for item, key in zip(items, section) if key not in _TUNING]
    return crc32(" ".join(sorted(kept)).encode()) & 0xFFFFFFF


def stays_put(axis: "Axis") -> bool:
    """Whether the axis is sure to be where it was left after a time without power."""
    return bool(axis.config.get("self_locking") or axis.drive.finds_home)


class Saved:
    def __init__(self, tracker: "Tracker") -> None:
        self._tracker = tracker
        self._record = Record("state", _VERSION)
        self._prints = [_fingerprint(axis.config) for axis in tracker.axes]
        self._tracking_print = _fingerprint(tracker.config["tracking"])
        self._time = 0
        self.dirty = False
        self.has_positions = False
        self.restarts = 0  # boots in a row that did not last

    def restore(self) -> None:
        tracker, clock = self._tracker, self._tracker.clock
        data = self._record.load() or {}
        damaged = self._record.damaged
        if damaged:
            tracker.log.add("state", "%d of 2 copies damaged" % damaged)
        # With both copies gone, nobody can say that there was no emergency stop.
        tracker.estop = "the saved state is unreadable" if damaged == 2 else data.get("estop")
        tracker.manual = data.get("manual")
        tracker.windy = data.get("windy", False)
        self.restarts = data.get("restarts", 0)
        self._time = data.get("time", 0)
        clock.not_before = max(clock.not_before, self._time - 86400)
        clock.drift = Drift(data.get("drift"), clock.source.PPM)
        if data.get("tracking") == self._tracking_print:
            tracker.mode, tracker.tilt = data["mode"]
        if data.get("site") and tracker.config["gps"] and tracker.config["gps"]["set_site"]:
            tracker.site = data["site"]
        for axis, fingerprint, kept in zip(tracker.axes, self._prints, data.get("axes", ())):
            if kept["config"] != fingerprint:
                continue
            axis.problem = kept["fault"]
            # The damaged copy may have been the newer one, which said that the axis was about to move.
            if kept["at"] and not damaged:
                axis.drive.position, axis.origin, axis.count = kept["at"]
                axis.known = axis.estimated = self.has_positions = True
        for axis in tracker.axes:
            if not axis.known:
                axis.lose()

    def save(self, positions: bool) -> None:
        tracker = self._tracker
        self._time = tracker.clock.now() or self._time
        axes = []
        for axis, fingerprint in zip(tracker.axes, self._prints):
            keep = positions and axis.known and stays_put(axis)
            axes.append(
                {
                    "config": fingerprint,
                    "fault": None if axis.retry_at else axis.problem,
                    "at": [axis.drive.position, axis.origin, axis.count] if keep else None,
                }
            )
        data = {
            "estop": tracker.estop,
            "manual": tracker.manual,
            "windy": tracker.windy,
            "restarts": self.restarts,
            "time": self._time,
            "drift": tracker.clock.drift.saved(),
            "tracking": self._tracking_print,
            "mode": [tracker.mode, tracker.tilt],
            "site": None if tracker.site is tracker.config["site"] else tracker.site,
            "axes": axes,
        }
        try:
            self._record.save(data)
        except OSError as error:
            tracker.log.add("state", "not saved: %s" % error)
            if self.has_positions:
                self._forget()
        self.dirty, self.has_positions = False, positions
        tracker.idle.housekeeping = True

    def _forget(self) -> None:
        """Better no record than one that gives a position the axis has left."""
        for name in ("state.0", "state.1"):
            try:
                os.remove(name)
            except OSError:
                pass
