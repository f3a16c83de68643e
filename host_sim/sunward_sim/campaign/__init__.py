"""A seeded campaign of random faults, with the safety promises checked throughout."""

import random
from collections import Counter
from dataclasses import dataclass, field

from sunward_sim.campaign.faults import draw_config, draw_episode
from sunward_sim.campaign.referee import Broken, Referee
from sunward_sim.world import World

_YEAR_2027, _YEAR = 1798761600, 365 * 86400


@dataclass
class Outcome:
    faults: Counter[str] = field(default_factory=Counter)
    checks: Counter[str] = field(default_factory=Counter)  # how often each promise was put to the test
    broken: str | None = None


def run(preset: str, seed: int, faults: int) -> Outcome:
    """One tracker, somewhere on Earth, meets at least `faults` faults or breaks a promise."""
    chance = random.Random(f"{preset} {seed}")
    outcome = Outcome()
    with World(draw_config(preset, chance), _YEAR_2027 + chance.randrange(_YEAR)) as world:
        episode = []
        try:
            referee = Referee(world, outcome.checks)
            while outcome.faults.total() < faults:
                episode = draw_episode(world, chance)
                outcome.faults.update(event.kind for event in episode if event.kind != "command")
                referee.watch(episode)
        except (Broken, TimeoutError) as broken:
            events = "".join(f"\n  {event}" for event in episode)
            outcome.broken = f"{preset}, seed {seed}, at {world.now:.1f}: {broken}{events}"
    return outcome
