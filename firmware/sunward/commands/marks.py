"""Noting marks. Angles are stored in thousandths of a degree, which every port prints alike."""

from sunward.civil import iso
from sunward.commands import Subject

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.controller import Tracker
    from sunward.hints import Config, Reply, Steps

_MOST_MARKS = 24


def _kinds(data: "Config") -> "list[str]":
    """One for each mark. The record has them only if some mark is not of the sun."""
    count = len(data["marks"])
    return (data.get("kinds", []) + ["sun"] * count)[:count]


class Commands(Subject):
    def __init__(self, tracker: "Tracker") -> None:
        super().__init__(tracker)
        self._stored = tracker.pointing.calibration

    def _save(self, data: "Config", marks: "list[list[int]]", kinds: "list[str]") -> None:
        data["marks"], data["kinds"] = marks, kinds
        if kinds.count("sun") == len(kinds):
            del data["kinds"]
        self.tracker.idle.excuse()
        self._stored.record.save(data)

    def mark(self, kind: str = "") -> "Reply":
        """Note that the panel faces the sun now, or lies level, or has its spot on the target."""
        tracker, data = self.tracker, self._stored.load()
        mirror = tracker.pointing.mode == "heliostat"
        kind = kind or ("spot" if mirror else "sun")
        if not {"sun": True, "level": len(tracker.axes) == 2, "spot": mirror}.get(kind):
            raise ValueError("a mark is of the sun, of a level on two axes, or of a heliostat's spot")
        t, angles = tracker.clock.now(), [axis.angle() for axis in tracker.axes]
        if t is None or not tracker.pointing.site:
            raise ValueError("a mark needs the time and the site: see status")
        if None in angles:
            raise ValueError("position unknown: send home, or see status")
        if tracker.planner.outranks_manual() or tracker.manual.order:
            raise ValueError("not while stowed, stopped or about to move: see status")
        if len(data["marks"]) >= _MOST_MARKS:
            raise ValueError("there are %d marks already: send unmark NUMBER, or unmark all" % _MOST_MARKS)
        parts = [round((angle or 0) * 1000) for angle in angles]
        self._save(data, data["marks"] + [[self._stored.setup, t] + parts], _kinds(data) + [kind])
        return {"mark": len(data["marks"]), "time": t, "angles": [part / 1000 for part in parts]}

    def marks(self) -> "Steps":
        setup, data = self._stored.setup, self._stored.load()
        lines: list[str] = []
        for entry, kind in zip(data["marks"], _kinds(data)):
            yield
            angles = " ".join("%.3f" % (part / 1000) for part in entry[2:])
            note = "" if kind == "sun" else " " + kind
            note += "" if entry[0] == setup else " (made with another geometry)"
            lines.append("%d %s %s%s" % (len(lines) + 1, iso(entry[1]), angles, note))
        return {"lines": lines, "marks": len(lines)}

    def unmark(self, which: str) -> "Reply":
        data = self._stored.load()
        marks, kinds = data["marks"], _kinds(data)
        if which == "all":
            marks, kinds = [], []
        elif which.isdigit() and 1 <= int(which) <= len(marks):
            del marks[int(which) - 1], kinds[int(which) - 1]
        else:
            raise ValueError("no mark %s: send marks to list them" % which)
        self._save(data, marks, kinds)
        return {"marks": len(data["marks"])}
