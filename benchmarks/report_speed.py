"""The CPU time and memory of `paintsched report` on a store of 30,000 runs.

python benchmarks/report_speed.py

The runs are made up, to save hours of solving, but have the bulk of real ones: each holds a
schedule of 105 tasks and 40 iterations. They form a grid of 20 settings, on 50 instances with
30 seeds.
"""

import random
import resource
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from paintsched import Result, generate, solve
from paintsched.experiments.spec.experiment import build_experiment
from paintsched.experiments.spec.run_specs import run_specs
from paintsched.experiments.store.files import write_roster, write_run
from paintsched.result import IterationPoint, TracePoint


def fill(folder: Path) -> int:
    instances = [generate(15, 105, seed=seed) for seed in range(50)]
    grid = {"d1": [10, 20, 30, 40, 50], "d2": [10, 20, 30, 40]}
    solvers = [{"solver": "iss", "grid": grid}]
    specs = run_specs(build_experiment({"instances": instances, "solvers": solvers, "seeds": 30}))
    write_roster(folder, specs)
    results = {instance.name: solve(instance, "dispatch") for instance in instances}
    rng = random.Random(0)
    for spec in specs:
        result = _with_history(results[spec.instance.name], rng)
        write_run(folder, replace(spec.record(result), makespan=result.iterations[-1].makespan))
    return len(specs)


def _with_history(result: Result, rng: random.Random) -> Result:
    makespans = sorted(
        ((result.makespan or 0) + rng.randrange(200) for _ in range(40)), reverse=True
    )
    points = tuple(IterationPoint(n, 0.1 * (n + 1), each) for n, each in enumerate(makespans))
    trace = tuple(TracePoint(point.seconds, point.makespan, result.lower_bound) for point in points)
    return replace(result, iterations=points, trace=trace, seconds=points[-1].seconds)


if __name__ == "__main__":
    with TemporaryDirectory() as store:
        count = fill(Path(store))
        command = [sys.executable, "-m", "paintsched", "report", store]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        seconds, megabytes = used.ru_utime + used.ru_stime, used.ru_maxrss / 1024  # kB on Linux.
        print(f"a report on {count:,} runs took {seconds:.0f} s of CPU and {megabytes:.0f} MB")
