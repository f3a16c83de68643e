"""The calibration commands. Angles are stored in thousandths of a degree, which every port prints alike."""

from sunward.civil import iso
from sunward.commands import number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.calibration import Calibration
    from sunward.commands import Steps
    from sunward.hints import Config, Reply

_MOST_MARKS = 24
_MOST_FITS = 5
_TERMS = (("lean", 0, 45), ("toward", 0, 360), ("bearing", -180, 180))


def mark(owner: "Calibration") -> "Reply":
    """Note that the panel faces the sun now."""
    tracker, data = owner.tracker, owner.load()
    t, angles = tracker.clock.now(), [axis.angle() for axis in tracker.axes]
    if t is None or not tracker.site:
        raise ValueError("a mark needs the time and the site: see status")
    if None in angles:
        raise ValueError("position unknown: send home, or see status")
    if tracker.state in ("estop", "fault", "wind") or tracker.order:
        raise ValueError("not while stowed, stopped or about to move: see status")
    if len(data["marks"]) >= _MOST_MARKS:
        raise ValueError("there are %d marks already: send unmark NUMBER, or unmark all" % _MOST_MARKS)
    data["marks"].append([owner.setup, t] + [round((angle or 0) * 1000) for angle in angles])
    owner.save(data)
    return {"mark": len(data["marks"]), "time": t, "angles": [part / 1000 for part in data["marks"][-1][2:]]}


def marks(owner: "Calibration") -> "Steps":
    setup, lines = owner.setup, []
    for index, entry in enumerate(owner.load()["marks"]):
        yield
        angles = " ".join("%.3f" % (part / 1000) for part in entry[2:])
        stale = "" if entry[0] == setup else " (made with another geometry)"
        lines.append("%d %s %s%s" % (index + 1, iso(entry[1]), angles, stale))
    return {"lines": lines, "marks": len(lines)}


def unmark(owner: "Calibration", which: str) -> "Reply":
    data = owner.load()
    if which == "all":
        data["marks"] = []
    elif which.isdigit() and 1 <= int(which) <= len(data["marks"]):
        data["marks"].pop(int(which) - 1)
    else:
        raise ValueError("no mark %s: send marks to list them" % which)
    owner.save(data)
    return {"marks": len(data["marks"])}


def calibration(owner: "Calibration", action: str = "", *words: str) -> "Reply":
    tracker, data = owner.tracker, owner.load()
    if len(words) != (3 + len(tracker.axes) if action == "set" else 0):
        action = "?"
    if action == "export":
        site = tracker.site and [tracker.site[key] for key in ("latitude", "longitude", "elevation")]
        limits = [[axis.low, axis.high] for axis in tracker.axes]
        data.update(setup=owner.setup, site=site, mount=tracker.config["mount"], limits=limits)
        return data
    if action in ("set", "clear"):
        ranges = _TERMS + (("zero", -180, 180),) * 2
        terms = [round(number(word, low, high) * 1000) for word, (_, low, high) in zip(words, ranges)]
        data["revision"] += 1
        fit = {
            "revision": data["revision"],
            "time": tracker.clock.now(),
            "setup": owner.setup,
            "terms": terms,
        }
        data["fits"] = data["fits"][1 - _MOST_FITS :] + [fit]
    elif action == "undo":
        if not data["fits"]:
            raise ValueError("there is nothing to undo")
        data["fits"].pop()
    elif action:
        raise ValueError("usage: calibration " + owner.table["calibration"][1] + ", a ZERO for each axis")
    if action:
        owner.save(data)
        tracker.log.add("calibration", action)
        tracker.rebuild()
    return _shown(owner, data)


def _shown(owner: "Calibration", data: "Config") -> "Reply":
    reply: Reply = {"marks": len(data["marks"]), "calibration": "none"}
    if data["fits"] and data["fits"][-1]["terms"]:
        fit = data["fits"][-1]
        terms = [term / 1000 for term in fit["terms"]]
        for (name, _, _), term in zip(_TERMS, terms):
            reply[name] = term
        reply.update(zeros=terms[3:], revision=fit["revision"], time=fit["time"])
        reply["calibration"] = (
            "in use" if fit["setup"] == owner.setup else "not used: the geometry has changed"
        )
    return reply
