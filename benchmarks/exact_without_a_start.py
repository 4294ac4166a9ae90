"""How far the exact solvers get with no start schedule.

python benchmarks/exact_without_a_start.py mip --backend cp-sat --time-limit 600
python benchmarks/exact_without_a_start.py cp-sat --instances "sp2*" --time-limit 20 --threads 2
"""

import argparse
from fnmatch import filter as matching

from paintsched import Result, bundled_names, solve


def describe(result: Result) -> str:
    first = next((point for point in result.trace if point.makespan is not None), None)
    found = f"first schedule {first.makespan} at {first.seconds:.1f} s" if first else "no schedule"
    return (
        f"{result.instance}: {found}; {result.status}, makespan {result.makespan}, "
        f"bound {result.lower_bound} at {result.seconds:.1f} s"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("solver", choices=["mip", "mip-disjunctive", "cp-sat"])
    parser.add_argument("--instances", nargs="+", default=["sp1*"], help="patterns of names")
    parser.add_argument("--backend", help="for the MIPs")
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--threads", type=int, default=1)
    arguments = parser.parse_args()
    given = {"time_limit": arguments.time_limit, "threads": arguments.threads}
    given |= {"backend": arguments.backend} if arguments.backend else {}
    results = []
    for pattern in arguments.instances:
        for name in matching(bundled_names(), pattern):
            results.append(solve(name, arguments.solver, warm_start=False, **given))
            print(describe(results[-1]), flush=True)
    schedules = sum(result.schedule is not None for result in results)
    proofs = sum(result.status == "optimal" for result in results)
    print(f"of {len(results)} instances, {schedules} have a schedule and {proofs} a proof")
