"""Daily chores: checking the axes against their home switches, and trying again an axis that gave up."""

from sunward.owner import NEVER, Owner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sunward.axis import Axis
    from sunward.hints import Config
    from sunward.pointing import Pointing
    from sunward.saved import Saved
    from sunward.timekeeper import Timekeeper

_DAY = 86400
_DOUBTFUL_DEGREES = 30  # of travel since the last check, in a mode that mostly stands still
_LOW_SUN = 0.34  # the sine of 20 degrees. Below it, motors on the panel's own power may have none
_FIRST_PAUSE = 1800
_LONGEST_PAUSE = 6 * 3600
_NIGHT_LOOK = 600


class Upkeep(Owner):
    def __init__(
        self, check_days: int, axes: "list[Axis]", pointing: "Pointing", clock: "Timekeeper", saved: "Saved"
    ) -> None:
        self._check_days, self._axes = check_days, axes
        self._pointing, self._clock, self._saved = pointing, clock, saved
        # Solar days, a Unix time, and seconds.
        self._day, self._checked, self._try_at, self._pause = saved.kept.get("upkeep", (0, 0, 0, 0))
        self._tried_at = 0

    def turn(self) -> int:
        t = self._clock.now()
        if t is None or not self._pointing.site:
            return NEVER
        return self._clock.uptime + min(self._check(t + self._pointing.aim.solar_shift), self._revive(t))

    def _check(self, solar_time: int) -> int:
        """The check goes with the day's first move, so that it also finds what the night has cost."""
        day, follows = solar_time // _DAY, self._pointing.follows_sun()
        if self._day and day != self._day:
            everything = not 0 <= day - self._checked < self._check_days
            if everything:
                self._checked = day
            for axis in self._axes:
                timed = axis.config.get("pulse_pin", 0) is None  # which drifts with every move
                if follows and (everything or timed or axis.beside_home(axis.near(False))):
                    axis.check()
                elif not follows and axis.travelled > _DOUBTFUL_DEGREES:
                    axis.check()
                    self._pointing.aim.reset()
        self._day = day
        return _DAY - solar_time % _DAY

    def _revive(self, t: int) -> int:
        """Single tries by daylight, with pauses that double: a dead supply comes back, a jam does not."""
        if not any([axis.dormant for axis in self._axes]):
            self._try_at = 0
            return _DAY
        up = self._pointing.sun.apparent(t)[2]
        if not self._try_at:
            again = 0 <= t - self._tried_at < 3600
            pause = 2 * self._pause if again else _FIRST_PAUSE if up < _LOW_SUN else _LONGEST_PAUSE
            self._pause = min(_LONGEST_PAUSE, max(_FIRST_PAUSE, pause))
            self._try_at = t + self._pause
            self._saved.touch()
        if up <= 0 or t - self._try_at > _FIRST_PAUSE:  # a new day starts afresh
            self._pause = 0
        if up <= 0:
            self._try_at = min(self._try_at, t)
            return _NIGHT_LOOK
        if 0 < self._try_at - t <= _LONGEST_PAUSE:
            return min(self._try_at - t, 3600)
        self._try_at, self._tried_at = 0, t
        for axis in self._axes:
            axis.revive()
        return _DAY

    def save(self, record: "Config") -> None:
        record["upkeep"] = [self._day, self._checked, self._try_at, self._pause]
