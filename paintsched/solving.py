"""`solve`: run any solver under the same clock, checker and Ctrl-C handling."""

import logging
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from pydantic import Field

from .bounds import lower_bound
from .checker import check
from .context import Listener, RunContext, SolverError
from .errors import InputError, listing
from .instance import Instance
from .registry import DEFAULT_SOLVER, get_solver
from .result import Result, Status
from .schedule import Schedule
from .solver import Solver
from .validation.documents import Document, Number, Whole, validate
from .validation.feasibility import pump_conflicts
from .validation.limits import MAX_SEED, MAX_THREADS

_MOST_DEFAULT_THREADS = 8

_log = logging.getLogger(__name__)

TimeLimit = Annotated[Number, Field(gt=0)]
Seed = Annotated[Whole, Field(ge=0, le=MAX_SEED)]
Threads = Annotated[Whole, Field(ge=1, le=MAX_THREADS)]


class _SolveArguments(Document):
    time_limit: TimeLimit | None
    seed: Seed
    threads: Threads


def available_cores() -> int:
    """The cores that this process may use, which on a cluster is fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def solve(
    instance: Instance,
    solver: str | Solver[Any] = DEFAULT_SOLVER,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Schedule | None = None,
    on_progress: Listener | None = None,
    **parameters: object,
) -> Result:
    """Schedule an instance. Ctrl-C ends the run with the best schedule so far.

    Parameters
    ----------
    instance : Instance
        The problem.
    solver : str or Solver
        One of `solver_names`, ``"path/to/file.py:name"``, or the solver itself.
    time_limit : float, optional
        In seconds. It covers set-up and model building, but not imports and compilation.
    seed : int
        The seed of all random choices.
    threads : int, optional
        By default the available cores, at most 8.
    start : Schedule, optional
        A feasible schedule. The result is never worse.
    on_progress : callable, optional
        ``on_progress(point, schedule)`` is called for each better schedule or bound.
    **parameters
        The solver's own parameters.

    Returns
    -------
    Result
        With the status ``error`` if the solver raised an exception or reported something false.

    Raises
    ------
    InputError
        If an argument cannot be used, or the solver declines the instance.
    """
    chosen = get_solver(solver) if isinstance(solver, str) else solver
    parsed = chosen.parse_parameters(parameters)
    if threads is None:
        threads = min(available_cores(), _MOST_DEFAULT_THREADS)
    given = {"time_limit": time_limit, "seed": seed, "threads": threads}
    arguments = validate(_SolveArguments, given, "solve")
    if start is not None and (violations := check(instance, start)):
        raise InputError(listing("the start schedule is infeasible", map(str, violations)))
    chosen.warm_up(parsed)

    context = RunContext(
        instance,
        time_limit=chosen.time_limit(arguments.time_limit, parsed),
        seed=arguments.seed,
        threads=arguments.threads,
        start=start,
        on_progress=on_progress,
    )
    failure = None
    with _stop_on_ctrl_c(context) as interrupted:
        try:
            _run(chosen, parsed, context)
        except InputError:
            raise
        except SolverError as error:
            failure = str(error)
        except Exception as error:
            _log.debug("solver %s failed", chosen.name, exc_info=True)
            failure = f"{type(error).__name__}: {error}"
    return _result(chosen.name, context, failure, interrupted.is_set())


def _run(solver: Solver[Any], parameters: object, context: RunContext) -> None:
    if reasons := pump_conflicts(context.indexed):
        context.report_infeasible("; ".join(reasons))
        return
    context.report_bound(lower_bound(context.indexed))
    if context.start is not None:
        context.report_schedule(context.start)
    solver.run(context, parameters)


@contextmanager
def _stop_on_ctrl_c(context: RunContext) -> Iterator[threading.Event]:
    """The first Ctrl-C asks the solver to stop; the second does not wait for it."""
    interrupted = threading.Event()

    def on_ctrl_c(*_: object) -> None:
        if interrupted.is_set():
            raise KeyboardInterrupt
        interrupted.set()
        context.stop()

    # A program that handles or ignores the signal itself keeps it.
    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if ours:
        signal.signal(signal.SIGINT, on_ctrl_c)
    try:
        yield interrupted
    except KeyboardInterrupt:
        interrupted.set()
    finally:
        context.stop()
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _result(solver: str, context: RunContext, failure: str | None, interrupted: bool) -> Result:
    status: Status
    if failure is not None:
        status, message = "error", failure
    elif context.best is not None:
        status, message = "optimal" if context.makespan == context.lower_bound else "feasible", ""
    elif context.infeasible_because is not None:
        status, message = "infeasible", context.infeasible_because
    else:
        status, message = "unknown", "the solver stopped before it found a schedule"
    return Result(
        instance=context.indexed.instance.name,
        solver=solver,
        status=status,
        schedule=context.best,
        # The bound of a solver that failed is not to be trusted.
        lower_bound=None if status in ("infeasible", "error") else context.lower_bound,
        seconds=context.elapsed(),
        trace=tuple(context.trace),
        iterations=tuple(context.iterations),
        details=context.details,
        message=message,
        interrupted=interrupted,
    )
