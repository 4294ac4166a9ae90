"""Improve the best-known schedules and bounds in data/best from stored runs.

python benchmarks/update_best_known.py out/reproduction out/long-runs
"""

import argparse
import json
import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from paintsched import InputError, Result, check, read_instance, read_schedule, write_schedule
from paintsched.experiments.reporting.known import bundled_by_digest
from paintsched.experiments.store.files import read_runs, store_in
from paintsched.experiments.store.run import Run

BEST_FOLDER = Path(__file__).resolve().parent.parent / "data" / "best"


def update(stores: Sequence[Path], folder: Path) -> None:
    """Runs count by their instance's content, whatever its name. A contradiction writes nothing."""
    found: defaultdict[str, list[Run]] = defaultdict(list)
    for run in (run for store in stores for run in read_runs(store_in(store))):
        if name := bundled_by_digest().get(run.instance_digest):
            found[name].append(run)
    old = {name: _read(name, folder / f"{name}.json") for name in sorted(found)}
    new = {name: _improved(name, kept, found[name]) for name, kept in old.items()}
    for name, result in new.items():
        if result is not None and result != old[name]:
            write_schedule(read_instance(name), result, folder / f"{name}.json")
            print(f"{name}: {_values(old[name])} -> {_values(result)}")


def _read(name: str, path: Path) -> Result | None:
    if not path.exists():
        return None
    schedule, file = read_schedule(path), json.loads(path.read_bytes())
    return Result(
        name, file["solver"], file["status"], schedule, file["lower_bound"], file["seconds"]
    )


def _improved(name: str, kept: Result | None, runs: Sequence[Run]) -> Result | None:
    results = [kept] if kept else []
    results += [
        Result(name, r.solver, r.status, r.schedule, r.lower_bound, r.seconds) for r in runs
    ]
    # On a tie the first wins, so a kept schedule is replaced only by a shorter one.
    scheduled = (result for result in results if result.schedule)
    best = min(scheduled, key=lambda result: result.makespan or 0, default=None)
    if best is None or best.schedule is None:
        return None
    if violations := check(read_instance(name), best.schedule):
        raise InputError(f"{name}: the schedule of {best.solver} is infeasible: {violations[0]}")
    bound, makespan = max(result.lower_bound or 0 for result in results), best.schedule.makespan
    if bound > makespan:
        raise InputError(f"{name}: a bound of {bound} is wrong, as a schedule of {makespan} exists")
    return replace(best, lower_bound=bound, status="optimal" if bound == makespan else "feasible")


def _values(result: Result | None) -> str:
    return "nothing" if result is None else f"{result.makespan} (bound {result.lower_bound})"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("stores", nargs="+", type=Path, help="folders of runs")
    parser.add_argument("--to", type=Path, default=BEST_FOLDER, help="default: data/best")
    arguments = parser.parse_args()
    try:
        update(arguments.stores, arguments.to)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
