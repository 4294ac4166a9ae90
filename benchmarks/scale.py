"""How the hybrid's first schedule, time per move and memory grow with the instance.

python benchmarks/scale.py [--seconds 10] [--threads 2]
"""

import argparse
import resource
import sys
from concurrent.futures import ProcessPoolExecutor

from paintsched import generate, solve
from paintsched.plots.text import aligned

SIZES = (15, 60), (30, 200), (150, 600), (300, 2000)
HEADER = "size", "first schedule, s", "run, s", "µs a move", "peak MB", "makespan", "bound"
_MAXRSS_PER_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10


def measure(workers: int, tasks: int, seconds: float, threads: int) -> list[object]:
    instance = generate(workers, tasks, seed=3000)
    result = solve(instance, "hybrid", time_limit=seconds, threads=threads)
    first = next(point.seconds for point in result.trace if point.makespan is not None)
    per_move = (result.seconds - first) * threads / result.details["moves"]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // _MAXRSS_PER_MEGABYTE
    times = f"{first:.2f}", f"{result.seconds:.2f}", f"{per_move * 1e6:.2f}"
    return [instance.size, *times, peak, result.makespan, result.lower_bound]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    given = parser.parse_args()
    # Peak memory never falls, so each size gets a new process. The first one only compiles.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        pool.submit(measure, *SIZES[0], 1, given.threads).result()
        runs = [pool.submit(measure, *size, given.seconds, given.threads) for size in SIZES]
        print(aligned([HEADER, *(run.result() for run in runs)]))


if __name__ == "__main__":
    main()
