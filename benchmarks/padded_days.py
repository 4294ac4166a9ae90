"""Look for false optima and bounds of cp-sat, on small days padded with harmless tasks.

python benchmarks/padded_days.py --days 200

Each day's optimum comes from mip-disjunctive, which shares no search with cp-sat. The padded day
is solved cold and warm, on one thread and two. The warm start is a minute worse than the optimum.
"""

import argparse
import sys
from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path

from paintsched import Assignment, Instance, Schedule, generate, solve

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests" / "helpers"))
from support import padded  # type: ignore[import-not-found]

SHAPES = [(3, 6), (4, 8), (4, 10), (5, 10), (5, 12)]
SIZES = [81, 41, 82, 90, 80, 81, 120]


def late_start(day: Instance, best: Schedule) -> Schedule:
    """The best schedule a minute later, with the padding."""
    rows = {r.task: replace(r, start=r.start + 1, end=r.end + 1) for r in best.assignments}
    for task in day.tasks[len(rows) :]:
        start = max((rows[earlier].end for earlier in task.after), default=0)
        rows[task.id] = Assignment(task.id, min(task.minutes or ()), start, start + 1)
    return Schedule(tuple(rows.values()))


def main(days: int, seconds: float) -> int:
    outcomes = Counter[str]()
    for seed in range(days):
        small = generate(*SHAPES[seed % len(SHAPES)], seed=seed)
        known = solve(small, "mip-disjunctive", warm_start=False, threads=1)
        if known.status != "optimal" or known.schedule is None:
            outcomes["days with no known optimum"] += 1
            continue
        best = known.schedule.makespan
        day = padded(small, SIZES[seed % len(SIZES)], best)
        for start, threads in product((None, late_start(day, known.schedule)), (1, 2)):
            limits = {"time_limit": seconds, "threads": threads, "seed": seed}
            run = solve(day, "cp-sat", start=start, warm_start=False, **limits)
            is_true = run.lower_bound is not None and run.lower_bound <= best
            is_true = is_true and best <= (run.makespan or best)
            outcomes[run.status if is_true else "false"] += 1
            if not is_true:
                print(f"seed {seed}, {threads} threads: the optimum is {best}, but got {run}")
    print(dict(outcomes))
    return outcomes["false"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--days", type=int, default=200)
    parser.add_argument("--time-limit", type=float, default=10)
    arguments = parser.parse_args()
    sys.exit(main(arguments.days, arguments.time_limit) > 0)
