import pytest

from paintsched import RunContext
from paintsched.registry import get_solver


@pytest.fixture(scope="session")
def run_model():
    """Run a solver cold, without the core's bound and obstacles, so that every proof is its own."""

    def run(instance, name, *, start=None, threads=1, time_limit=None, **parameters):
        solver = get_solver(name)
        parsed = solver.parse_parameters({"warm_start": False, **parameters})
        solver.warm_up(parsed)
        context = RunContext(instance, threads=threads, start=start, time_limit=time_limit)
        if start is not None:
            context.report_schedule(start)
        solver.run(context, parsed)
        return context

    return run
