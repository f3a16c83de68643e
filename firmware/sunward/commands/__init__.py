"""The command table that every front end shares. A command refuses by raising ValueError.

Commands come by subject: an object with a method for each, and a text with a line for each, such as
"jog AXIS DEGREES". The words before the first bracket are required. A colon and a few words for `help`
follow, unless `words` has those.
"""

from sunward import VERSION
from sunward.unload import borrow

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sunward.controller import Tracker
    from sunward.hints import Config, Reply, Steps

_REMOTE = ("status", "mode", "stow", "stop", "resume")


def number(text: str, low: float, high: float) -> float:
    try:
        if low <= float(text) <= high:  # false for nan
            return float(text)
    except ValueError:
        pass
    raise ValueError("%s is not a number from %g to %g" % (text, low, high))


class Subject:
    def __init__(self, tracker: "Tracker") -> None:
        self.tracker = tracker


class Interpreter:
    """Runs lines against the subjects that it is given. On its own it serves a board with a bad config."""

    def __init__(self, identity: "Config") -> None:
        self._identity = identity
        self._subjects: list[tuple[str, Any]] = []
        self.add("help\nstatus\nprobe", self)

    def add(self, lines: str, subject: "Any") -> None:
        """`subject` may be the name of a module with a class `Commands`, loaded for each use, at rest."""
        self._subjects.append((lines, subject))

    def run(self, line: str, remote: bool = False) -> "Reply":
        steps = self.steps(line, remote)
        try:
            while True:
                next(steps)
        except StopIteration as done:
            reply: Reply = done.value
            return reply

    def steps(self, line: str, remote: bool = False) -> "Steps":
        """`run`, with a pause wherever a slow command lets the loop have a turn."""
        words = line.lower().split()
        name = words.pop(0) if words else ""
        try:
            subject, usage = self._find(name)
            if remote and name not in _REMOTE:
                raise ValueError("not allowed over the network")
            if not len(usage.split("[")[0].split()) <= len(words) + 1 <= len(usage.split()):
                raise ValueError("usage: " + usage)
            result = self._call(subject, name, words)
            reply: Reply = result if isinstance(result, dict) else (yield from result)
        except (ValueError, OSError) as error:
            return {"ok": False, "error": str(error)}
        except MemoryError:  # a long reply or a borrowed module must not restart the tracker
            return {"ok": False, "error": "out of memory"}
        reply["ok"] = True
        return reply

    def _find(self, name: str) -> "tuple[Any, str]":
        for text, subject in self._subjects:
            if name in text:
                for line in text.split("\n"):
                    usage = line.split(":")[0]
                    if usage.split()[0] == name:
                        return subject, usage
        raise ValueError(self._identity.get("problem") or "unknown command: try help")

    def _call(self, subject: "Any", name: str, words: "list[str]") -> "Reply | Steps":
        return getattr(subject, name)(*words)

    def help(self) -> "Steps":
        lines = []
        words: Config = {} if self._moving() else borrow("commands.words").WORDS
        for text, _ in self._subjects:
            for line in text.split("\n"):
                yield
                usage, _, said = line.partition(": ")
                said = said or words.get(usage.split()[0], "")
                lines.append("- %-20s  (%s)" % (usage, said) if said else "- " + usage)
        return {"lines": sorted(lines)}

    def _moving(self) -> bool:
        """If so, there is no time for an import."""
        return False

    def status(self) -> "Reply":
        return {
            "version": VERSION,
            "state": "bad_config",
            "reason": self._identity["problem"],
            "moving": False,
        }

    def probe(self) -> "Reply | Steps":
        return dict(self._identity)


class Commands(Interpreter):
    def __init__(self, identity: "Config", tracker: "Tracker") -> None:
        super().__init__(identity)
        self._tracker = tracker

    def _call(self, subject: "Any", name: str, words: "Any") -> "Reply | Steps":
        return (
            self._borrowing(subject, name, words)
            if type(subject) is str
            else super()._call(subject, name, words)
        )

    def _borrowing(self, module: str, name: str, words: "Any") -> "Steps":
        self._require_rest()
        subject = borrow(module).Commands(self._tracker)
        yield  # an import takes most of a pass
        self._require_rest()
        result = getattr(subject, name)(*words)
        return result if isinstance(result, dict) else (yield from result)

    def _moving(self) -> bool:
        return bool(self._tracker.moving or self._tracker.planner.targets)

    def _require_rest(self) -> None:
        if self._moving():
            raise ValueError("moving: wait, or send stop")

    def status(self) -> "Reply":
        tracker = self._tracker
        planner = tracker.planner
        reply = {
            "version": VERSION,
            "state": planner.state,
            "reason": planner.reason(),
            "moving": tracker.busy(),
        }
        reply["fault"] = planner.fault()
        for owner in tracker.owners:
            owner.status(reply)
        return reply

    def probe(self) -> "Steps":
        return self._borrowing("commands.setup", "probe", (self._identity,))
