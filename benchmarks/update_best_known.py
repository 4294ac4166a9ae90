"""Improve the best-known schedules and bounds in data/best from stored runs.

python benchmarks/update_best_known.py out/reproduction out/long
"""

import argparse
import json
import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from paintsched import InputError, Result, check, read_instance
from paintsched.bounds import lower_bound
from paintsched.experiments.reporting.known import bundled_by_digest
from paintsched.experiments.store.files import read_runs, store_in
from paintsched.experiments.store.run import Run
from paintsched.formats.disk import write_atomically
from paintsched.formats.native import schedule_document, schedule_from_document
from paintsched.formats.syntax import json_text
from paintsched.indexed import IndexedInstance

BEST_FOLDER = Path(__file__).resolve().parent.parent / "data" / "best"

Document = dict[str, Any]


def update(stores: Sequence[Path], folder: Path) -> None:
    """Runs count by their instance's content, whatever its name. A contradiction writes nothing."""
    found: defaultdict[str, list[Run]] = defaultdict(list)
    for run in (run for store in stores for run in read_runs(store_in(store))):
        if name := bundled_by_digest().get(run.instance_digest):
            found[name].append(run)
    paths = {name: folder / f"{name}.json" for name in sorted(found)}
    old = {name: json.loads(path.read_bytes()) for name, path in paths.items() if path.exists()}
    new = {name: _improved(name, old.get(name), found[name]) for name in paths}
    for name, document in new.items():
        if document is not None and document != old.get(name):
            write_atomically(paths[name], json_text(document))
            print(f"{name}: {_values(old.get(name))} -> {_values(document)}")


def _document(name: str, run: Run) -> Document:
    """A schedule file that also says how the schedule was found."""
    result = Result(name, run.solver, run.status, run.schedule, run.lower_bound, run.seconds)
    document = schedule_document(read_instance(name), result)
    found = (point.seconds for point in run.trace if point.makespan == run.makespan)
    defaults = run.default_parameters.items()
    document["meta"] = {
        "solver_version": run.solver_version,
        "parameters": dict(item for item in run.parameters.items() if item not in defaults),
        "seed": run.seed,
        "threads": run.threads,
        "time_limit": run.time_limit,
        "found_after_seconds": round(next(found, run.seconds), 1),
    }
    document["assignments"] = document.pop("assignments")
    return document


def _improved(name: str, kept: Document | None, runs: Sequence[Run]) -> Document | None:
    documents = [kept] if kept else []
    documents += [_document(name, run) for run in runs if run.schedule]
    if not documents:
        return None
    # On a tie the first wins, unless it does not say where it came from.
    best = min(documents, key=lambda document: (document["makespan"], "meta" not in document))
    if violations := check(read_instance(name), schedule_from_document(best, name)):
        raise InputError(f"{name}: the schedule of {best['solver']} is infeasible: {violations[0]}")
    bounds = [(kept["lower_bound"], kept.get("meta", {}).get("bound_solver"))] if kept else []
    # Every run starts with the static bound, so no solver gets the credit for that.
    bounds.append((lower_bound(IndexedInstance(read_instance(name))), "static bound"))
    # Of equal bounds, the Lagrangian one is credited, since a certificate can back it.
    ordered = sorted(runs, key=lambda run: run.solver != "lagrangian")
    bounds += [(run.lower_bound or 0, run.solver) for run in ordered]
    (bound, prover), makespan = max(bounds, key=lambda pair: pair[0]), best["makespan"]
    if bound > makespan:
        raise InputError(f"{name}: a bound of {bound} is wrong, as a schedule of {makespan} exists")
    status = "optimal" if bound == makespan else "feasible"
    meta = best.get("meta", {}) | {"bound_solver": prover}
    return best | {"lower_bound": bound, "status": status, "meta": meta}


def _values(document: Document | None) -> str:
    return "{makespan} (bound {lower_bound})".format(**document) if document else "nothing"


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
