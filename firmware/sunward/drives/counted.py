"""A DC motor that is taken to a count. It joins a bridge to a measure of travel, and learns its coast."""

from time import ticks_diff, ticks_ms

from sunward.drives.base import AT_REST, BaseDrive

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.drives.bridge import Bridge
    from sunward.drives.travel import Timed
    from sunward.hints import Ticks


class CountedDrive(BaseDrive):
    accuracy = 3.0  # it coasts, and a count is a wider angle at the ends of a stroke

    def __init__(self, bridge: "Bridge", travel: "Timed") -> None:
        self._bridge, self._travel, self.sensed = bridge, travel, travel.sensed
        self._stall_ms = 500 + 4 * travel.count_ms
        self._target: int | None = None
        self._running = False
        self._coasting = True  # a restart may have cut the motor a moment ago
        self._way = self._coast = self._cut_at = 0
        self._switched = self._counted = ticks_ms()

    def move(self, target: int, slow: bool) -> None:
        self._target = target
        self.stalled = False

    def service(self) -> int:
        now, travel = ticks_ms(), self._travel
        hot = self._count(now)
        quiet = travel.quiet(now, ticks_diff(now, self._switched))
        if self._running and self._target is not None:
            left = (self._target - self.position) * self._way - self._coast
            self.stalled = travel.sensed and quiet > self._stall_ms
            if left <= 0 or self.stalled:
                self._target = None
            elif not hot or self.urgent:
                return min(250, travel.next_look(left))
            self._cut(now)
            quiet = 0
        if self._coasting:
            if 0 <= quiet < self._bridge.dead_ms:
                return self._bridge.dead_ms - quiet
            self._coasting = False
            if not self.stalled:
                self._coast = (self._coast + abs(self.position - self._cut_at) + 1) // 2 if self._way else 0
        return self._set_off(now)

    def _set_off(self, now: "Ticks") -> int:
        # The shortest run is one count and its coast. For half of that or less, staying put is nearer.
        if self._target is None or abs(self._target - self.position) <= (self._coast + 1) // 2:
            self._target = None
            return AT_REST
        cooling = self._bridge.cooling_ms()
        if cooling and not self.urgent:
            return cooling
        self._way = 1 if self._target > self.position else -1
        self._running, self._switched = True, now
        self._bridge.run(self._way)
        return self._travel.count_ms

    def _count(self, now: "Ticks") -> bool:
        """Bring the position and the motor's heat up to `now`. True if it must rest."""
        elapsed, running = ticks_diff(now, self._counted), self._running
        self._counted = now
        self.position += self._travel.take(elapsed, self._way if running or self._coasting else 0, running)
        return self._bridge.spend(elapsed, running)

    def _cut(self, now: "Ticks") -> None:
        self._bridge.release()
        self._running, self._coasting = False, True
        self._switched, self._cut_at = now, self.position

    def halt(self) -> None:
        self._target = None
        if self._running:
            now = ticks_ms()
            self._count(now)
            self._cut(now)

    def release(self) -> None:
        self._bridge.release()
