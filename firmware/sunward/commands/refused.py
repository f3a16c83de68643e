"""What a board still answers when it has refused its config, and so has no tracker."""

from sunward import VERSION
from sunward.commands import Interpreter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.hints import Config, Reply, Steps


class Refused(Interpreter):
    def __init__(self, identity: "Config") -> None:
        super().__init__(identity, None)  # type: ignore[arg-type]
        self.unknown = identity["problem"]

    def _moving(self) -> bool:
        return False

    def status(self) -> "Reply":
        return {"version": VERSION, "state": "bad_config", "reason": self.unknown, "moving": False}

    def probe(self) -> "Steps":
        yield
        return dict(self._identity)
