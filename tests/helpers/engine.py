"""What the tests of the experiment engine share."""

import time
from contextlib import suppress

import psutil
from support import ROOT, build

from paintsched.experiments.spec.experiment import build_experiment
from paintsched.experiments.spec.run_specs import run_specs

SOLVERS = ROOT / "tests" / "experiments" / "toy_solvers.py"
# One worker, 3 and 4 minutes: the test solvers' makespan is 7 plus the pause that they choose.
TINY = build({"a": {"minutes": {"w": 3}}, "b": {"minutes": {"w": 4}}})


def solver(name, **keys):
    return {"solver": f"{SOLVERS}:{name}", **keys}


def specs_of(*solvers, instances=(TINY,), **settings):
    return run_specs(build_experiment({"instances": instances, "solvers": solvers, **settings}))


def log_lines(path):
    """The numbers on each whole line of a test solver's log."""
    lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return [tuple(map(int, line.split())) for line in lines]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return found


def is_alive(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


def write_files(folder, texts):
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
