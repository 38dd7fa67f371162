"""`make explore`: python -m host_tests.exhaustive DEPTH [PROFILE...]"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat

from beacon406_tools.config import PROFILES
from host_tests.exhaustive.explore import Explorer, Violation


def explore(profile, depth):
    began = time.process_time()
    try:
        result = Explorer(profile).explore(depth)
    except Violation as scenario:
        print(f"{profile}: fails\n{scenario}", flush=True)
        return False
    counts = f"{result.histories:,} histories, {result.states:,} states, {result.merged:,} merged"
    print(f"{profile}: holds to depth {depth}: {counts}, {time.process_time() - began:.0f} s", flush=True)
    return True


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        held = list(pool.map(explore, sys.argv[2:] or PROFILES, repeat(int(sys.argv[1]))))
    sys.exit(not all(held))
