"""Prove each bound in data/best again: by the core's bounds, or else by cp-sat.

python benchmarks/prove_best_bounds.py --time-limit 120

cp-sat must show that no schedule ends a minute before the bound.
"""

import argparse
import json
import sys

from paintsched import RunContext, Schedule, bundled_names
from paintsched.bounds import lower_bound
from paintsched.bundled import data_path
from paintsched.mip.cp_sat.search import search
from paintsched.mip.events import Event, SearchEnded, SearchLimits
from paintsched.mip.windows import TimeWindows


def prove(name: str, seconds: float) -> bool:
    stated = json.loads(data_path("best", f"{name}.json").read_bytes())["lower_bound"]
    context, events = RunContext(name, time_limit=seconds), list[Event]()
    if lower_bound(context.indexed) >= stated:
        verdict = "proved by the core"
    else:
        limits = SearchLimits(should_stop=context.must_stop)
        search(TimeWindows(context.indexed, stated - 1), None, limits, events.append)
        verdict = "proved by cp-sat" if SearchEnded("infeasible") in events else "not proved"
        verdict = "FALSE" if any(isinstance(event, Schedule) for event in events) else verdict
    print(f"{name}: {stated} is {verdict}, {context.elapsed():.1f} s", flush=True)
    return verdict.startswith("proved")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("names", nargs="*", default=bundled_names(), help="default: all")
    parser.add_argument("--time-limit", type=float, default=120, help="for each instance")
    arguments = parser.parse_args()
    proved = [prove(name, arguments.time_limit) for name in arguments.names]
    sys.exit(not all(proved))
