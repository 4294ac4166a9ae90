"""What the experiment engine adds to each of many short runs.

    python benchmarks/overhead.py [--runs 1000] [--instance sp205] [--solver dispatch]

Overhead is all the wall time that the solver's own clock does not account for: planning, starting
the worker, loading compiled code, messages, the second check, and writing each run to disk.
"""

import argparse
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from paintsched.experiments.execution.runner import execute
from paintsched.experiments.spec.experiment import build_experiment
from paintsched.experiments.spec.run_specs import run_specs
from paintsched.experiments.store.run import Run


def timed(instance: str, solver: str, count: int, folder: Path) -> tuple[list[Run], float]:
    began = time.perf_counter()
    experiment = build_experiment({"instances": [instance], "solvers": [solver], "seeds": count})
    runs = execute(run_specs(experiment), folder, jobs=1)
    if failed := [run for run in runs if run.failure]:
        raise SystemExit(f"{len(failed)} runs failed: {failed[0].message}")
    return runs, time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--instance", default="sp205")
    parser.add_argument("--solver", default="dispatch")
    given = parser.parse_args()
    with TemporaryDirectory() as scratch:
        # The first run after an install compiles the solver, which no later command repeats.
        timed(given.instance, given.solver, 1, Path(scratch, "first"))
        runs, wall = timed(given.instance, given.solver, given.runs, Path(scratch, "runs"))
        _, resuming = timed(given.instance, given.solver, given.runs, Path(scratch, "runs"))
    solving = sum(run.seconds for run in runs)
    print(f"{len(runs)} runs of {given.solver} on {given.instance}, {runs[0].provenance['cpu']}")
    print(f"wall time {wall:.2f} s, of which {solving:.2f} s in the solver")
    print(f"overhead {(wall - solving) / len(runs) * 1000:.1f} ms a run")
    print(f"the same command again, with every run stored: {resuming:.2f} s")


if __name__ == "__main__":
    main()
