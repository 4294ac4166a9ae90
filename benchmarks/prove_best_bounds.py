"""Prove each bound in data/best again: by its certificate, or else by the solver that found it.

python benchmarks/prove_best_bounds.py --time-limit 300
"""

import argparse
import json
import sys

from paintsched import RunContext, bundled_names, check_bound, read_schedule
from paintsched.bounds import lower_bound
from paintsched.bounds.solver import LAGRANGIAN
from paintsched.bundled import confirmation_names, data_path
from paintsched.mip.solvers import CP_SAT


def prove(name: str, seconds: float, seed: int) -> bool:
    path = data_path("best", f"{name}.json")
    document = json.loads(path.read_bytes())
    stated = document["lower_bound"]

    def stop_at_the_stated_bound(*_: object) -> None:
        if context.lower_bound >= stated:
            context.stop()

    context = RunContext(name, time_limit=seconds, seed=seed, on_progress=stop_at_the_stated_bound)
    context.report_schedule(read_schedule(path))
    context.report_bound(static := lower_bound(context.indexed))
    if (certificate := data_path("best", "certificates", f"{name}.json.gz")).exists():
        context.report_bound(check_bound(name, certificate))
    if context.lower_bound < stated:
        solver = LAGRANGIAN if document["meta"].get("bound_solver") == "lagrangian" else CP_SAT
        solver.run(context, solver.parse_parameters({}))
    proved = f"static {static}, proved {context.lower_bound} in {context.elapsed():.1f} s"
    print(f"{name}: stated {stated}, {proved}", flush=True)
    return bool(context.lower_bound >= stated)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    names = bundled_names() + confirmation_names()
    parser.add_argument("names", nargs="*", default=names, help="default: all")
    parser.add_argument("--time-limit", type=float, default=300, help="for each instance")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    proved = [prove(name, arguments.time_limit, arguments.seed) for name in arguments.names]
    sys.exit(not all(proved))
