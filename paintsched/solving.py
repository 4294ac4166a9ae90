"""`solve`: run any solver under the same clock, limits, checker and handling of signals."""

import logging
import math
import os
from contextlib import nullcontext
from typing import Annotated, Any

from pydantic import Field

from .bounds import cost_bound, lower_bound
from .context import Listener, RunContext, SolverError, calling_context
from .day.clashes import overdue_pumps, pumps_to_hand_over, report_long_waits, report_tomorrow
from .day.replan import Replan
from .day.rules import require_rules
from .errors import InputError, listing, some
from .fairness import Effort
from .formats import (
    FilePath,
    InstanceSource,
    as_instance,
    on_one_clock,
    read_now,
    read_plan,
    with_objective,
)
from .formats.overrides import with_terms_of, without_carried_over
from .indexed import IndexedInstance
from .instance import Instance, has_wages
from .registry import DEFAULT_SOLVER, get_solver
from .result import Result, Status
from .runtime.clocks import CpuClock
from .runtime.machine import available_cores
from .runtime.signals import stop_on_signals
from .schedule import Schedule
from .solver import Solver, SolverFunction, as_solver, is_bound_only
from .validation.documents import Document, Number, Whole, validate
from .validation.feasibility import deadlocked_pumps, pump_conflicts
from .validation.limits import MAX_EVALUATIONS, MAX_SEED, MAX_THREADS
from .validation.values import plain

_MOST_DEFAULT_THREADS = 8
# The crew is waiting, and part of the day is done.
_SECONDS_TO_REPLAN = 1.5
# Who gives a single run less than this is not measuring anything.
_SECONDS_BEFORE_CPU_WARNING = 1.0
# None will not do, since it may be a value of a solver's own parameter of the same name.
_NOT_GIVEN: Any = ...

_log = logging.getLogger(__name__)

TimeLimit = Annotated[Number, Field(gt=0)]
Seed = Annotated[Whole, Field(ge=0, le=MAX_SEED)]
Threads = Annotated[Whole, Field(ge=1, le=MAX_THREADS)]
Budget = Annotated[Whole, Field(ge=1, le=MAX_EVALUATIONS)]


class RunArguments(Document):
    time_limit: TimeLimit | None
    max_evaluations: Budget | None
    seed: Seed
    threads: Threads


def run_arguments(
    *,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> RunArguments:
    """These arguments of `solve`, validated and with the default number of threads."""
    if threads is None:
        threads = min(available_cores(), _MOST_DEFAULT_THREADS)
    limits = {"time_limit": time_limit, "max_evaluations": max_evaluations}
    return validate(RunArguments, limits | {"seed": seed, "threads": threads}, "solve")


def solve(
    instance: InstanceSource,
    solver: FilePath | Solver[Any] | SolverFunction = DEFAULT_SOLVER,
    *,
    time_limit: float | None = None,
    max_evaluations: int | None = _NOT_GIVEN,
    seed: int = 0,
    threads: int | None = None,
    start: Schedule | FilePath | None = None,
    now: int | str | None = _NOT_GIVEN,
    on_progress: Listener | None = None,
    objective: str | None = _NOT_GIVEN,
    deadline: int | str | None = _NOT_GIVEN,
    **parameters: object,
) -> Result:
    """Schedule an instance. Ctrl-C or SIGTERM ends the run with the best schedule so far.

    Called by a solver, it keeps within that solver's time, budget and threads, and its evaluations
    count as that solver's.

    Parameters
    ----------
    instance : Instance, str or path
        The problem, or what `read_instance` reads it from.
    solver : str, Solver or callable
        One of `solver_names`, ``"path/to/file.py:name"``, a `Solver`, or a function that takes
        ``(instance, context)`` or ``(instance, parameters, context)``.
    time_limit : float, optional
        In seconds. It covers set-up and model building, but not imports and compilation.
    max_evaluations : int, optional
        A budget of schedules to evaluate. The run ends at whichever limit comes first. If the
        solver has a parameter of this name, the value goes to that parameter instead.
    seed : int
        The seed of all random choices.
    threads : int, optional
        By default the available cores, at most 8.
    start : Schedule, str or path, optional
        A feasible schedule, though it may miss the deadline. The result is never worse. With
        `now`, the plan to revise, which need not be feasible any more. Its file may add a
        deadline and an objective, and leave out the tasks that it carries over.
    now : int or str, optional
        Replan from this minute, or from a clock time such as ``"11:30"``. The rows of `start` that
        begin earlier are kept. By default, the `now` of a `start` that is itself a replan.
    on_progress : callable, optional
        ``on_progress(point, schedule)`` is called for each better schedule or bound.
    objective : {"makespan", "cost", "both"}, optional
        In place of the instance's own. ``both`` asks for the Pareto front.
    deadline : int or str, optional
        In place of the instance's own: a minute, or a clock time such as ``"16:30"``.
    **parameters
        The solver's own parameters.

    Returns
    -------
    Result
        With the status ``error`` if the solver raised an exception or reported something false.
        The traceback is then logged, and kept in the result's `exception`.

    Raises
    ------
    InputError
        If an argument cannot be used, the solver declines the instance, or it has a budget of
        evaluations and does not count them.
    """
    instance = as_instance(instance)
    named = isinstance(solver, str | os.PathLike)
    chosen = get_solver(plain(solver)) if named else as_solver(solver)
    if max_evaluations is _NOT_GIVEN:
        max_evaluations = None
    elif "max_evaluations" in chosen.parameters.model_fields:
        parameters["max_evaluations"] = max_evaluations
    now = _unless_a_parameter("now", now, chosen, parameters)
    objective = _unless_a_parameter("objective", objective, chosen, parameters)
    deadline = _unless_a_parameter("deadline", deadline, chosen, parameters)
    parsed, budget = chosen.parse_parameters(parameters), chosen.budget(max_evaluations)
    given = run_arguments(time_limit=time_limit, max_evaluations=budget, seed=seed, threads=threads)
    is_from_file = isinstance(start, str | os.PathLike)
    if isinstance(start, str | os.PathLike):
        start = read_plan(instance, start, replanning=now is not None)
    if not isinstance(start, Schedule | None):
        raise InputError(f"solve: start: should be a Schedule, got {start!r:.60}")
    replanning = now is not None or (start is not None and start.now > 0)
    if start is not None and (replanning or deadline is not None):
        instance = on_one_clock(instance, start, replanning)
    instance = with_objective(instance, objective, deadline)
    if start and is_from_file and (replanning or start._origin.terms.carried_over):
        instance = without_carried_over(with_terms_of(instance, start, revising=True), start)
    require_rules(f"solver {chosen.name}", chosen.rules, instance, replanning=replanning)
    if replan := _replan(instance, start, now) if replanning else None:
        instance, start = replan.instance, replan.unchanged()
    elif start is not None and (faults := IndexedInstance(instance).faults(start)):
        raise InputError(listing("the start schedule is infeasible", faults))
    time_limit = chosen.time_limit(given.time_limit, parsed, given.max_evaluations)
    if replan and chosen.name == DEFAULT_SOLVER and time_limit and given.time_limit is None:
        time_limit = _SECONDS_TO_REPLAN
    if caller := calling_context():
        time_limit = _time_within(caller, chosen, time_limit)
    with caller.untimed() if caller else nullcontext():
        chosen.warm_up(parsed)

    cpu = CpuClock()
    context = RunContext(
        instance,
        time_limit=time_limit,
        max_evaluations=given.max_evaluations,
        seed=given.seed,
        threads=min(given.threads, caller.threads) if caller else given.threads,
        start=start,
        on_progress=on_progress,
        replan=replan,
        _caller=caller,
    )
    context.clock.listeners.append(cpu.pause)
    exception = None
    with stop_on_signals(context.stop) as interrupted:
        try:
            if _prepare(context):
                chosen.run(context, parsed)
                if not interrupted.is_set():
                    _check_budget(chosen.name, context)
        except InputError:
            raise
        except Exception as error:
            exception = error
    bound_only = is_bound_only(chosen, parsed)
    result = _result(chosen.name, context, exception, interrupted.is_set(), cpu, bound_only)
    if caller is None:
        _warn_if_unfair(result, context)
    elif result.interrupted:
        raise KeyboardInterrupt  # It was meant to end the caller's run too.
    return result


def _unless_a_parameter(
    name: str, value: Any, solver: Solver[Any], parameters: dict[str, object]
) -> Any:
    """An argument of `solve`, or None if it is a value for the solver's parameter of its name."""
    if value is _NOT_GIVEN:
        return None
    if name in solver.parameters.model_fields:
        parameters[name] = value
        return None
    return value


def _time_within(caller: RunContext, solver: Solver[Any], time_limit: float | None) -> float | None:
    """The time limit of a run that is a part of another, which must be able to count its work."""
    if not solver.counts_evaluations and caller.remaining_evaluations() < math.inf:
        raise InputError(
            f"solver {solver.name}: cannot count evaluations, so a solver that calls it cannot "
            "keep to max_evaluations; give that only a time limit"
        )
    limit = min(caller.remaining(), time_limit or math.inf)
    return limit if limit < math.inf else None


def _replan(instance: Instance, start: Schedule | None, now: int | str | None) -> Replan:
    if start is None:
        raise InputError("now: replanning needs the earlier plan, as the start schedule")
    return Replan(instance, start, start.now if now is None else read_now(now, instance.day_start))


def _prepare(context: RunContext) -> bool:
    """Report what is known without a solver. False if that leaves it nothing to do."""
    indexed = context.indexed
    if reasons := [*pump_conflicts(indexed), *overdue_pumps(indexed)]:
        context.report_infeasible("; ".join(reasons))
        return False
    report_long_waits(indexed)
    context.report_bound(indexed.recorded_end)
    if indexed.replan and not indexed.work:
        pumps = zip(indexed.earlier_worker, indexed.minutes, strict=True)
        workers = [min(able) if earlier is None else earlier for earlier, able in pumps]
        schedule = indexed.schedule(workers, [], [False] * indexed.task_count)
        context.report_bound(schedule.makespan)
        context.report_cost_bound(indexed.score(schedule).cost)
        context.report_schedule(schedule)
        return False

    def half_the_time_is_gone() -> bool:
        return context.must_stop() or context.elapsed() > context.remaining()

    context.report_bound(lower_bound(context.indexed, half_the_time_is_gone, context.untimed))
    if indexed.objective != "makespan" and context.infeasible_because is None:
        context.report_cost_bound(cost_bound(indexed, half_the_time_is_gone, context.untimed))
    if context.start is not None:
        context.report_schedule(context.start)
    return context.infeasible_because is None


def _check_budget(solver: str, context: RunContext) -> None:
    """A run that ignored its budget must not pass for one that kept to it."""
    budget, counted = context.max_evaluations, context.evaluations
    if budget is None:
        return
    had_nothing_to_do = context.infeasible_because is not None or (
        context.is_optimal
        and context.start is not None
        and context.start.makespan == context.makespan
    )
    if context.stopped_for_not_counting or (counted is None and not had_nothing_to_do):
        fault = "counted no evaluations" if counted is None else f"stopped counting at {counted:,}"
        raise InputError(
            f"solver {solver}: {fault}, so it cannot keep to max_evaluations; have it call "
            "context.count_evaluations(n), or use a Decoder in its own process, or give it only "
            "a time limit"
        )


def _warn_if_unfair(result: Result, context: RunContext) -> None:
    cpu_seconds = result.cpu_seconds if result.seconds >= _SECONDS_BEFORE_CPU_WARNING else None
    used = result.seconds, cpu_seconds, result.evaluations, result.iterations
    effort = Effort(context.time_limit, context.max_evaluations, *used, result.status)
    for clause in effort.warnings().values():
        _log.warning(f"warning: solver {result.solver} {clause}")


def _result(
    solver: str,
    context: RunContext,
    exception: Exception | None,
    interrupted: bool,
    cpu: CpuClock,
    bound_only: bool,
) -> Result:
    seconds, cpu_seconds = context.elapsed(), cpu.elapsed()
    status: Status
    if isinstance(exception, SolverError):
        status, message = "error", str(exception)
    elif exception is not None:
        status, message = "error", f"{type(exception).__name__}: {exception}"
        _log.error(f"solver {solver} failed", exc_info=_from_the_solver_on(exception))
    elif context.best is not None:
        status, message = "optimal" if context.is_optimal else "feasible", ""
    elif context.infeasible_because is not None:
        status, message = "infeasible", context.infeasible_because
        message += _likely_cause(context.indexed)
    elif bound_only:
        status, message = "unknown", "the solver gives a lower bound, and looks for no schedule"
    else:
        status, message = "unknown", "the solver stopped before it found a schedule"
        message += " within the deadline" * (context.indexed.deadline is not None)
    replan, best, objective = context.indexed.replan, context.best, context.indexed.objective
    bound = float(context.cost_bound) if objective == "cost" else context.lower_bound
    cost = context.cost if has_wages(context.indexed.instance) else None
    front = context.front if objective == "both" else ()
    if best is not None:
        report_tomorrow(context.indexed, best)
    result = Result(
        instance=context.indexed.instance.name,
        solver=solver,
        status=status,
        schedule=context.best,
        # The bound of a solver that failed is not to be trusted.
        lower_bound=None if status in ("infeasible", "error") else bound,
        seconds=seconds,
        trace=tuple(context.trace),
        iterations=tuple(context.iterations),
        details=plain(context.details),
        message=message,
        interrupted=interrupted,
        evaluations=context.evaluations,
        cpu_seconds=cpu_seconds,
        changes=replan.changes(best) if replan and best else (),
        bound_only=bound_only,
        trace_evaluations=() if context.evaluations is None else tuple(context.trace_evaluations),
        objective=objective,
        cost=None if cost is None else float(cost),
        front=tuple(kept.schedule for kept in front),
        front_costs=tuple(float(kept.score.cost) for kept in front),
        trace_costs=() if objective == "makespan" else tuple(context.trace_costs),
    )
    object.__setattr__(result, "exception", exception)
    return result


def _likely_cause(indexed: IndexedInstance) -> str:
    """For a solver's proof that there is no schedule, which names nothing."""
    if pump_conflicts(indexed) or overdue_pumps(indexed):
        return ""
    causes = pumps_to_hand_over(indexed)
    if pumps := deadlocked_pumps(indexed):
        causes.insert(0, f"the pumps concerned are {some(pumps)}")
    return "".join(f"; {cause}" for cause in causes)


def _from_the_solver_on(exception: Exception) -> Exception:
    """Drop our own calls of the solver from the start of the traceback."""
    start = entry = exception.__traceback__
    while entry and entry.tb_frame.f_globals.get("__name__", "").startswith("paintsched."):
        if entry.tb_frame.f_code is Solver.run.__code__:
            start = entry.tb_next or entry
        entry = entry.tb_next
    return exception.with_traceback(start)
