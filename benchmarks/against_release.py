"""Compare this installation with another: start-up, the heuristics' speed, and their schedules.

    python benchmarks/against_release.py OTHER/bin/python

The two take turns, so that a busy machine slows both. The cold starts use empty caches. The rest
uses the usual ones, and takes some minutes more if they have yet to be filled. It exits with 1 if
a schedule differs.
"""

import argparse
import hashlib
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from statistics import median

LIMIT_SECONDS = 1
SOLVE = "solve", "sp205", "--time-limit", str(LIMIT_SECONDS)
# The solver, the instance, whether it gets a break and absences, and the evaluations.
RUNS = [
    ("hybrid", "sp110", False, 2_000_000),
    ("hybrid", "sp205", False, 2_000_000),
    ("hybrid", "sp205", True, 1_000_000),
    ("iss", "sp110", False, 100_000),
    ("iss", "sp205", False, 50_000),
    ("iss-plus", "sp205", False, 80_000),
    ("h-ss", "sp205", False, 400_000),
    ("s-ga", "sp205", False, 30_000),
    ("dispatch", "sp214", False, 1),
    ("dispatch", "sp214", True, 1),
]


def serve() -> None:
    """Make the run on each line of standard input. Both installations run this function."""
    import paintsched

    for line in sys.stdin:
        solver, name, has_calendar, evaluations, seed = json.loads(line)
        document = paintsched.read_instance(name).model_dump()
        if has_calendar:
            document["parameters"]["breaks"] = [(120, 135), (270, 330)]
            for number, worker in enumerate(document["workers"][::3]):
                worker["absent"] = [(50 * number, 50 * number + 40)]
        instance = paintsched.Instance(**document)
        endless = {} if solver in ("hybrid", "dispatch") else {"max_stall": 0}
        result = paintsched.solve(
            instance, solver, max_evaluations=evaluations, seed=seed, threads=1, **endless
        )
        rows = [(row.task, row.worker, row.start, row.end) for row in result.schedule.assignments]
        digest = hashlib.sha256(repr(rows).encode()).hexdigest()
        print(json.dumps([result.evaluations / result.cpu_seconds, digest]), flush=True)


def seconds_to_solve(python: str, environment: dict[str, str]) -> float:
    command = [python, "-P", "-c", "from paintsched.cli import main; main()", *SOLVE]
    began = time.perf_counter()
    subprocess.run(command, env=environment, check=True, capture_output=True)
    return time.perf_counter() - began


def print_row(what: str, other: float, this: float, remark: str = "") -> None:
    digits = 2 if other < 1000 else 0
    figures = f"{other:12,.{digits}f}{this:12,.{digits}f}{this / other:8.0%}"
    print(f"{what:44}{figures}  {remark}", flush=True)


def compare_starts(pythons: list[str], repeats: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        installations = [
            (python, {**os.environ, "NUMBA_CACHE_DIR": f"{folder}/{number}"})
            for number, python in enumerate(pythons)
        ]
        print_row("empty cache: seconds", *(seconds_to_solve(*one) for one in installations))
        rounds = [[seconds_to_solve(*one) for one in installations] for _ in range(repeats)]
    beyond = (median(seconds) - LIMIT_SECONDS for seconds in zip(*rounds, strict=True))
    print_row("filled cache: seconds beyond the limit", *beyond)


def compare_runs(pythons: list[str], other_cache: str | None, repeats: int) -> bool:
    """Print the median evaluations per CPU second. Returns whether all schedules are the same."""
    environments = [{**os.environ, "NUMBA_CACHE_DIR": other_cache} if other_cache else None, None]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    all_same = True
    with ExitStack() as stack:
        servers = [
            stack.enter_context(subprocess.Popen([python, __file__, "--serve"], env=env, **pipes))
            for python, env in zip(pythons, environments, strict=True)
        ]
        for run in RUNS:
            rates, is_same = [], True
            for seed in range(repeats):
                (other, theirs), (this, ours) = (ask(server, [*run, seed]) for server in servers)
                rates.append((other, this))
                is_same &= theirs == ours
            what = f"{run[0]} on {run[1]}{' with a calendar' * run[2]}: per second"
            medians = map(median, zip(*rates, strict=True))
            print_row(what, *medians, "same schedules" if is_same else "SCHEDULES DIFFER")
            all_same &= is_same
    return all_same


def ask(server: subprocess.Popen, run: list) -> list:
    print(json.dumps(run), file=server.stdin, flush=True)
    return json.loads(server.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("python", help="the other installation's Python")
    parser.add_argument("--other-cache", help="its NUMBA_CACHE_DIR, if it has a filled one")
    parser.add_argument("--only", choices=["starts", "runs"], help="measure only this half")
    parser.add_argument("--repeats", type=int, default=5, help="of each figure but the cold start")
    arguments = parser.parse_args()
    pythons = [arguments.python, sys.executable]
    print(f"{'':44}{'other':>12}{'this':>12}{'ratio':>8}")
    if arguments.only != "runs":
        compare_starts(pythons, arguments.repeats)
    if arguments.only != "starts":
        sys.exit(not compare_runs(pythons, arguments.other_cache, arguments.repeats))


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["--serve"] else main()
