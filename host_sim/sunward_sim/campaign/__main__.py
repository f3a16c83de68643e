"""`python -m sunward_sim.campaign`: share a number of faults among all the presets."""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from math import ceil

from sunward_sim.campaign import run
from sunward_sim.resources import presets

_FAULTS_A_TRACKER = 50


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=10000, help="the least number in all")
    parser.add_argument("--seed", type=int, default=0, help="the first tracker's")
    parser.add_argument("--preset", choices=list(presets()), help="only this one")
    parser.add_argument("--workers", type=int, help="how many processes: one a core unless given")
    options = parser.parse_args()
    names = [options.preset] if options.preset else list(presets())
    seeds = range(options.seed, options.seed + ceil(options.faults / _FAULTS_A_TRACKER / len(names)))
    faults: Counter[str] = Counter()
    checks: Counter[str] = Counter()
    broken = 0
    with ProcessPoolExecutor(options.workers) as pool:
        each_seed = [seed for seed in seeds for _ in names]
        for outcome in pool.map(run, names * len(seeds), each_seed, repeat(_FAULTS_A_TRACKER)):
            faults += outcome.faults
            checks += outcome.checks
            if outcome.broken:
                broken += 1
                print("BROKEN", outcome.broken, flush=True)
    for title, counts in (("Faults", faults), ("Checks", checks)):
        print(title, *(f"{count:10,}  {name}" for name, count in counts.most_common()), sep="\n")
    print(f"{faults.total():,} faults on {len(each_seed)} trackers: {broken} broken promises")
    return int(broken > 0)


if __name__ == "__main__":
    sys.exit(main())
