"""What is compiled and imported, and when. Only a process that has run nothing yet shows it."""

import json
import multiprocessing
import subprocess
import sys

import numba
import pytest

from paintsched import InputError, generate, solve
from paintsched.heuristics import warm_up

SOLVERS = "dispatch", "iss", "iss-plus", "h-ss", "s-ga", "hybrid"
SHORT_RUNS = {
    "iss": {"max_iterations": 2, "population": 10, "rs1": 2},
    "iss-plus": {"max_iterations": 2, "population": 10, "rs1": 2},
    "h-ss": {"max_iterations": 2, "population": 10, "mutations": 10},
    "s-ga": {"max_iterations": 2, "population": 20},
    "hybrid": {"max_iterations": 100_000},
}


def signatures():
    modules = [module for name, module in sys.modules.items() if "paintsched.heuristics" in name]
    functions = [one for m in modules for one in vars(m).values() if hasattr(one, "py_func")]
    return sorted({f"{f.__name__}{signature}" for f in functions for signature in f.signatures})


def observe(solver):
    """The day is small enough for `hybrid` to begin a second cycle."""
    from paintsched.jit.cache import miss_listeners

    misses = []
    miss_listeners.append(lambda: misses.append(1))
    warm_up.warm_up(solver)
    warm, day, short = signatures(), generate(3, 20, seed=1), SHORT_RUNS.get(solver, {})
    start = solve(day, solver, threads=1, **short).schedule
    solve(day, solver, threads=2, start=start, **short)
    solve(generate(10, 60), solver, threads=1, time_limit=0.05)
    libraries = sorted({"ortools", "pandas"} & sys.modules.keys())
    return {"warm": warm, "run": signatures(), "misses": len(misses), "libraries": libraries}


def test_warming_up_compiles_all_that_a_run_needs_and_no_more():
    for solver in SOLVERS:
        warm_up.warm_up(solver)
    observed = json.loads(subprocess.check_output([sys.executable, __file__]))
    for solver, seen in observed.items():
        assert seen["warm"] == seen["run"] != [], solver
        assert seen["misses"] == 0, f"{solver} did not find another process's code in the cache"
        assert seen["libraries"] == [], solver
    annealers = [name for name in observed["hybrid"]["run"] if name.startswith("anneal")]
    assert len(annealers) == 1 and "Availability" not in annealers[0]
    assert not any(
        name.startswith(("anneal", "time_state")) for name in observed["dispatch"]["run"]
    )


@pytest.mark.parametrize("solver", ["hybrid", "iss", "iss-plus"])
def test_a_solver_that_runs_only_compiled_names_numbas_switch(solver, monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)
    with pytest.raises(InputError, match="NUMBA_DISABLE_JIT"):
        warm_up.warm_up.__wrapped__(solver)


if __name__ == "__main__":
    # Forking spares each solver the imports.
    method = "fork" if sys.platform == "linux" else "spawn"
    with multiprocessing.get_context(method).Pool(1, maxtasksperchild=1) as pool:
        print(json.dumps(dict(zip(SOLVERS, pool.map(observe, SOLVERS, 1), strict=True))))
