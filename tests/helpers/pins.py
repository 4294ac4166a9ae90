"""Pinned results: what each version of each installed solver gives in a few seeded runs.

`python tests/helpers/pins.py [SOLVER ...]` records the pins that are missing. It replaces none.
"""

import hashlib
import json
import math
import platform
import sys
from dataclasses import astuple
from importlib.metadata import version

from support import CASES, ROOT, build

from paintsched import solve, solver_names
from paintsched.experiments.spec.versions import full_version
from paintsched.registry import get_solver

PINS = ROOT / "tests" / "project" / "pins"
SEED = 1
# Every run ends by a budget or a proof, long before this limit.
SECONDS = 3600

SHORT_TASKS = build(
    {
        "pump": {"type": "pump"},
        "a": {"minutes": {"A": 3, "B": 5}, "paint": "P", "pump": "pump"},
        "b": {"minutes": {"A": 4, "B": 6}, "paint": "P", "pump": "pump", "neighbors": ["a"]},
        "c": {"minutes": {"B": 4, "C": 7}, "paint": "P", "after": ["a"]},
        "d": {"minutes": {"A": 5, "C": 3}, "paint": "Q", "neighbors": ["c"]},
        "e": {"minutes": {"A": 2, "B": 3, "C": 4}, "paint": "Q", "after": ["d"]},
    },
    pumpers=["B", "C"],
    mixing_minutes=2,
    pot_life_minutes=9,
)
REAL_DAY = {"instance": CASES / "real-day.json"}
REPLAN = REAL_DAY | {"start": CASES / "real-day-plan.json", "now": 100}
SMALL_DAY = {"instance": ROOT / "tests" / "released" / "0cbee8e" / "day.json"}
COLD = {"warm_start": False}

# The arguments of `solve`, by solver and name of the run. A budget leaves the search far from
# the optimum, so that any change to it shows. A changed run needs a new name.
RUNS = {
    "dispatch": {"sp205": {"instance": "sp205"}, "real day": REAL_DAY, "replan": REPLAN},
    "hybrid": {
        "sp205": {"instance": "sp205", "max_evaluations": 100_000},
        "several cycles": {"instance": "sp114", "max_evaluations": 1_000_000},
        "real day": REAL_DAY | {"max_evaluations": 50_000},
        "replan": REPLAN | {"max_evaluations": 10_000},
    },
    "iss": {"sp202": {"instance": "sp202", "max_evaluations": 25_000}},
    "iss-plus": {"sp202": {"instance": "sp202", "max_evaluations": 35_000}},
    "h-ss": {"sp202": {"instance": "sp202", "max_evaluations": 60_000}},
    "s-ga": {"sp202": {"instance": "sp202", "max_evaluations": 10_000}},
    # Sums of floats depend on the CPU, so this runs until the root's prices have converged.
    "lagrangian": {"sp106": {"instance": "sp106", "max_iterations": 2000, "max_leaves": 1}},
    "cp-sat": {
        "sp103": {"instance": "sp103"},
        "sp103 without a warm start": {"instance": "sp103"} | COLD,
        "real day without a warm start": SMALL_DAY | COLD,
    },
    "mip": {
        "short tasks": {"instance": SHORT_TASKS},
        "short tasks without a warm start": {"instance": SHORT_TASKS} | COLD,
    },
    "mip-disjunctive": {
        "sp102": {"instance": "sp102"},
        "sp102 without a warm start": {"instance": "sp102"} | COLD,
    },
}
# Which of several optimal schedules a library finds depends on its build, and for HiGHS also on the
# CPU. So an exact solver is pinned by its optimum, its start and its model's size, and the search
# of CP-SAT is compared only on the build that was recorded.
EXACT = {"cp-sat", "mip", "mip-disjunctive"}
DETAILS = "start_makespan", "variables", "constraints", "nonzeros"
# The Lagrangian's floats are rounded differently on each CPU, which moves its bound by about 1%.
# It must be equal on the build that was recorded, and this close on any other.
BOUND_TOLERANCE = 0.03


def version_of(name):
    """A solver's version in stored runs' keys, which covers the solvers that it uses."""
    return full_version(get_solver(name))


def read_pins(name):
    """A solver's pins, by `version_of` and name of the run."""
    path = PINS / f"{name}.json"
    return json.loads(path.read_text("utf-8")) if path.exists() else {}


def outcome(name, run):
    """What does not depend on the clock. The trace does, as `hybrid` reports at intervals."""
    limit = None if "max_evaluations" in RUNS[name][run] else SECONDS
    result = solve(solver=name, seed=SEED, threads=1, time_limit=limit, **RUNS[name][run])
    if result.status == "error":
        raise result.exception
    if result.interrupted:
        raise KeyboardInterrupt
    figures = {"makespan": result.makespan, "evaluations": result.evaluations}
    figures |= {key: result.details.get(key) for key in DETAILS}
    if name == "lagrangian":
        figures |= {"approximate_bound": result.lower_bound, "build": _numba_build()}
    elif name in EXACT or result.schedule is None:
        figures["lower_bound"] = result.lower_bound
    if result.schedule is not None and (name not in EXACT or name == "cp-sat"):
        rows = sorted(map(astuple, result.schedule.assignments))
        iterations = [(point.iteration, point.makespan) for point in result.iterations]
        search = json.dumps([rows, iterations])
        figures["search"] = hashlib.sha256(search.encode()).hexdigest()[:16]
    if name == "cp-sat":
        figures["build"] = f"ortools {version('ortools')} {sys.platform} {platform.machine()}"
    return {key: value for key, value in figures.items() if value is not None}


def _numba_build():
    from llvmlite import binding
    from numba import config

    features = hashlib.sha256(binding.get_host_cpu_features().flatten().encode()).hexdigest()[:8]
    cpu = config.CPU_NAME or binding.get_host_cpu_name()
    libraries = (f"{library} {version(library)}" for library in ("numba", "numpy"))
    return " ".join([*libraries, *platform.libc_ver(), cpu, features])


def differences(pinned, found):
    """The figures that differ, as {name: (pinned, found)}."""
    keys = pinned.keys() | found.keys()
    if pinned.get("build") != found.get("build"):
        keys -= {"build", "search"}
        bounds = (figures.get("approximate_bound", 0) for figures in (pinned, found))
        if math.isclose(*bounds, rel_tol=BOUND_TOLERANCE):
            keys.discard("approximate_bound")
    pairs = {key: (pinned.get(key), found.get(key)) for key in sorted(keys)}
    return {key: pair for key, pair in pairs.items() if pair[0] != pair[1]}


def record(name):
    """Pin the runs of a solver's present version. A run that has a pin must agree with it."""
    if name not in RUNS:
        raise SystemExit(f"{name}: has no runs; add some to RUNS in {__file__}")
    pins, current = read_pins(name), version_of(name)
    pinned = pins.setdefault(current, {})
    for run in RUNS[name]:
        found = outcome(name, run)
        if changed := differences(pinned.setdefault(run, found), found):
            raise SystemExit(
                f"{name}: the run {run!r} has changed, {changed}, but its pin for version "
                f"{current} is not replaced; raise the version of the solver that has changed"
            )
    (PINS / f"{name}.json").write_text(json.dumps(pins, indent=1) + "\n", "utf-8")
    print(f"pinned {name}, version {current}")


if __name__ == "__main__":
    for solver in sys.argv[1:] or [n for n in solver_names() if version_of(n) not in read_pins(n)]:
        record(solver)
