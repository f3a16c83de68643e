"""The calibration commands. Angles are stored in thousandths of a degree, which every port prints alike."""

from sunward.civil import iso
from sunward.commands import Subject, number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.controller import Tracker
    from sunward.hints import Config, Reply, Steps

_MOST_MARKS = 24
_MOST_FITS = 5
_TERMS = (("lean", 0, 45), ("toward", 0, 360), ("bearing", -180, 180))
_USAGE = "usage: calibration [undo|clear|export|set LEAN TOWARD BEARING ZERO [ZERO]], a ZERO for each axis"


def _kinds(data: "Config") -> "list[str]":
    """One for each mark. The record has them only if some mark is not of the sun."""
    count = len(data["marks"])
    return (data.get("kinds", []) + ["sun"] * count)[:count]


class Commands(Subject):
    def __init__(self, tracker: "Tracker") -> None:
        super().__init__(tracker)
        self._stored = tracker.pointing.calibration
        mirrors: list[Any] = [owner for owner in tracker.owners if hasattr(owner, "teach")]
        self._mirror = mirrors[0] if mirrors else None

    def _save(self, data: "Config") -> None:
        self.tracker.idle.excuse()
        self._stored.record.save(data)

    def _save_marks(self, data: "Config", marks: "list[list[int]]", kinds: "list[str]") -> None:
        data["marks"], data["kinds"] = marks, kinds
        if kinds.count("sun") == len(kinds):
            del data["kinds"]
        self._save(data)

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
        self._save_marks(data, data["marks"] + [[self._stored.setup, t] + parts], _kinds(data) + [kind])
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
        self._save_marks(data, marks, kinds)
        return {"marks": len(data["marks"])}

    def calibration(self, action: str = "", *words: str) -> "Reply":
        tracker, data = self.tracker, self._stored.load()
        if len(words) != (3 + len(tracker.axes) if action == "set" else 0):
            action = "?"
        if action == "export":
            return self._exported(data)
        if action in ("set", "clear"):
            self._add_fit(data, words)
        elif action == "undo":
            if not data["fits"]:
                raise ValueError("there is nothing to undo")
            undone = data["fits"].pop()
            if self._mirror and "target_before" in undone:
                self._mirror.teach(undone["target_before"])
                tracker.saved.touch()
        elif action:
            raise ValueError(_USAGE)
        if action:
            self._save(data)
            tracker.log.add("calibration", action)
            tracker.pointing.rebuild()
            tracker.replan()
        return self._shown(data)

    def _exported(self, data: "Config") -> "Reply":
        tracker, site = self.tracker, self.tracker.pointing.site
        place = site and [site[key] for key in ("latitude", "longitude", "elevation")]
        limits = [[axis.low, axis.high] for axis in tracker.axes]
        data.update(setup=self._stored.setup, site=place, mount=tracker.config["mount"], limits=limits)
        return data

    def _add_fit(self, data: "Config", words: "tuple[str, ...]") -> None:
        ranges = _TERMS + (("zero", -180, 180),) * 2
        terms = [round(number(word, low, high) * 1000) for word, (_, low, high) in zip(words, ranges)]
        data["revision"] += 1
        fit = {
            "revision": data["revision"],
            "time": self.tracker.clock.now(),
            "setup": self._stored.setup,
            "terms": terms,
        }
        if self._mirror:  # a taught target holds only with the alignment that it was taught under
            fit["target_before"] = self._mirror.target if self._mirror.taught else None
        data["fits"] = data["fits"][1 - _MOST_FITS :] + [fit]

    def _shown(self, data: "Config") -> "Reply":
        reply: Reply = {"marks": len(data["marks"]), "calibration": "none"}
        if data["fits"] and data["fits"][-1]["terms"]:
            fit = data["fits"][-1]
            terms = [term / 1000 for term in fit["terms"]]
            for (name, _, _), term in zip(_TERMS, terms):
                reply[name] = term
            reply.update(zeros=terms[3:], revision=fit["revision"], time=fit["time"])
            current = fit["setup"] == self._stored.setup
            reply["calibration"] = "in use" if current else "not used: the geometry has changed"
        return reply
