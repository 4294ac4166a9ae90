"""Building a MIP and solving it, in this process or in a child process."""

import time
from contextlib import closing
from typing import Any

from paintsched import InputError, RunContext
from paintsched.context import SolverError
from paintsched.runtime.child_process import ChildProcess, Exited, Send

from ..backends import load_backend
from ..events import ModelSize, Report
from ..windows import TimeWindows
from .disjunctive import Disjunctive
from .formulation import Formulation
from .matrix import Matrix
from .time_indexed import TimeIndexed

FORMULATIONS: dict[str, type[Formulation]] = {"mip": TimeIndexed, "mip-disjunctive": Disjunctive}
_POLL_SECONDS = 0.02


def search(
    solver: str, backend: str, windows: TimeWindows, context: RunContext, report: Report
) -> None:
    library, began = load_backend(backend), time.perf_counter()
    matrix = Matrix(FORMULATIONS[solver](windows, context.best))
    constraints, variables = matrix.rows.shape
    report(ModelSize(variables, constraints, matrix.rows.nnz, time.perf_counter() - began))
    library.solve(matrix, context, report)


def search_in_child(
    solver: str, backend: str, windows: TimeWindows, context: RunContext, report: Report
) -> None:
    """Pyomo's compiler and HiGHS's presolve cannot be interrupted, but a process can be killed."""
    if context.should_stop():
        return
    options = {"seed": context.seed, "threads": context.threads}
    with closing(ChildProcess(_serve)) as child:
        child.send(
            (solver, backend, windows.indexed.instance, windows.horizon, context.best, options)
        )
        while (message := child.receive(_POLL_SECONDS)) != "done":
            if isinstance(message, Exception | Exited):
                raise SolverError(message.cause) if isinstance(message, Exited) else message
            if message is not None:
                report(message)
            elif context.should_stop():
                return


def _serve(job: Any, send: Send) -> None:
    solver, backend, instance, horizon, start, options = job
    context = RunContext(instance, **options)
    if start is not None:
        context.report_schedule(start)
    try:
        search(solver, backend, TimeWindows(context.indexed, horizon), context, send)
        send("done")
    except (InputError, SolverError) as error:
        send(error)
    except Exception as error:
        send(SolverError(f"{type(error).__name__}: {error}"))
