"""More work than fits the shift: plan what fits, and leave the rest for tomorrow."""

from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

from .context import Listener, RunContext, running
from .day.parts import end_of_shift, today_without, tomorrow_with, with_successors
from .day.replan import Replan
from .day.rules import require_rules
from .errors import InputError, without_notices
from .formats import FilePath, InstanceSource, as_instance, read_now, read_plan
from .formats.overrides import on_one_clock, with_objective, with_terms_of
from .instance import Instance
from .registry import DEFAULT_SOLVER, get_solver
from .result import Result
from .runtime.signals import stop_on_signals
from .schedule import Schedule
from .solver import Solver, SolverFunction, as_solver, is_bound_only
from .solving import run_arguments
from .task_selection import TaskSelection
from .validation.values import plain

_DEFAULT_SECONDS = 10.0


@dataclass(frozen=True)
class CarryOver:
    """The outcome of `carry_over`.

    Attributes
    ----------
    today : Instance
        The day with its deadline, and without the tasks that are carried over.
    result : Result
        The plan of `today`, of which its status and bound speak. It has no schedule if no task
        fits, or if the tasks that have begun cannot end in time.
    tomorrow : Instance or None
        The tasks that are carried over, as a day of their own; None if there are none.
    is_proved : bool
        Whether each of those was proved not to fit beside the tasks taken before it. If not, a
        longer time limit may fit more.
    """

    today: Instance
    result: Result
    tomorrow: Instance | None
    is_proved: bool


def carry_over(
    instance: InstanceSource,
    solver: FilePath | Solver[Any] | SolverFunction = DEFAULT_SOLVER,
    *,
    deadline: int | str | None = None,
    objective: str | None = None,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Schedule | FilePath | None = None,
    now: int | str | None = None,
    on_progress: Listener | None = None,
    **parameters: object,
) -> CarryOver:
    """Plan the tasks that fit before the deadline, and make tomorrow's day of the rest.

    Blocks take precedence in their order in the instance, and within a block shorter tasks do.
    Each task is taken if it still fits beside those taken before it.

    Parameters
    ----------
    instance : Instance, str or path
        The problem, or what `read_instance` reads it from.
    solver : str, Solver or callable
        As for `solve`.
    deadline : int or str, optional
        By default the instance's own, or else the time at which everybody has left.
    objective : {"makespan", "cost", "both"}, optional
        Of today's plan. It has no say in which tasks are taken.
    time_limit : float, optional
        In seconds, for all runs together. By default 10, unless `max_evaluations` is given.
    max_evaluations : int, optional
        For all runs together.
    seed, threads, start, now
        As for `solve`. In a replan, what has begun stays today.
    on_progress : callable, optional
        As for `solve`, during the run that makes today's plan.
    **parameters
        The solver's own parameters.

    Returns
    -------
    CarryOver

    Raises
    ------
    InputError
        If there is no deadline, or as for `solve`.
    """
    day = as_instance(instance)
    named = isinstance(solver, str | PathLike)
    chosen = get_solver(plain(solver)) if named else as_solver(solver)
    if isinstance(start, str | PathLike):
        start = read_plan(day, start, replanning=now is not None)
    replanning = now is not None or bool(start and start.now)
    day = with_objective(
        on_one_clock(day, start, replanning) if start else day, objective, deadline
    )
    day = _with_deadline(with_terms_of(day, start, revising=True) if start else day)
    require_rules(f"solver {chosen.name}", chosen.rules, day, replanning=replanning)
    if is_bound_only(chosen, parsed := chosen.parse_parameters(parameters)):
        raise InputError(
            f"solver {chosen.name}: looks for no schedule, so it cannot tell what fits"
        )
    if replanning and start is None:
        raise InputError("now: replanning needs the earlier plan, as the start schedule")
    minute = 0 if start is None else start.now if now is None else read_now(now, day.day_start)
    budget = chosen.budget(max_evaluations)
    if max_evaluations is not None and budget is None:
        parameters["max_evaluations"] = max_evaluations
    given = run_arguments(time_limit=time_limit, max_evaluations=budget, seed=seed, threads=threads)
    chosen.warm_up(parsed)

    open_day, replan = day, None
    if start and replanning:
        open_day = today_without(day, _after_their_pumps(day, start, minute))
        with without_notices():  # The final run gives them once.
            replan = Replan(open_day, start, minute)
    # Runs that are made inside this one keep to its limits, and stop when it does.
    whole = RunContext(
        open_day,
        time_limit=given.time_limit or (None if budget else _DEFAULT_SECONDS),
        max_evaluations=given.max_evaluations,
        seed=given.seed,
        threads=given.threads,
        start=start,
        replan=replan,
    )
    selection, outcome = TaskSelection(day, whole, chosen, parameters), None
    with stop_on_signals(whole.stop) as interrupted, running(whole):
        with without_notices():
            selection.choose()
        outcome = selection.plan(on_progress)
    if outcome is None:  # A second Ctrl-C. The run is stopped, so this only reports what it has.
        with running(whole):
            outcome = selection.plan(None)
    result = replace(
        outcome,
        interrupted=interrupted.is_set(),
        seconds=whole.elapsed(),
        evaluations=whole.evaluations,
        cpu_seconds=None,
    )
    object.__setattr__(result, "exception", outcome.exception)
    carried = [] if result.interrupted and not result.schedule else selection.carried_over()
    tomorrow = tomorrow_with(day, carried) if carried else None
    return CarryOver(
        selection.today(), result, tomorrow, selection.is_proved and not result.interrupted
    )


def _after_their_pumps(day: Instance, plan: Schedule, now: int) -> set[str]:
    """The tasks that the plan left out and whose pump has stopped for the day, with successors."""
    ends = {row.task: row.end for row in plan.assignments}
    stopped = {name for name, end in ends.items() if end <= now}
    stopped -= {t.pump for t in day.tasks if ends.get(t.id, now) > now}
    return with_successors(day, (t.id for t in day.tasks if t.id not in ends and t.pump in stopped))


def _with_deadline(day: Instance) -> Instance:
    if day.parameters.deadline is not None:
        return day
    if (end := end_of_shift(day)) is None:
        raise InputError(
            f"{day.name}: carrying over needs a deadline, or a time at which everybody has left; "
            "give one with --deadline"
        )
    return with_objective(day, None, end)
