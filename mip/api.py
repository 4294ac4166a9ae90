"""The MIPs as Pyomo models that a user can change. Pyomo is imported only when they are used."""

from typing import Annotated, Any, Literal

from pydantic import Field

from paintsched import Result, Schedule
from paintsched.formats import FilePath, InstanceSource, as_instance
from paintsched.solving import run_arguments
from paintsched.validation.documents import Document, Whole, validate

from .backends import Options
from .parameters import MipParameters
from .solvers import DEFAULT_SECONDS, require_linear


class _BuildArguments(Document):
    formulation: Literal["disjunctive", "time-indexed"]
    horizon: Annotated[Whole, Field(ge=0)] | None


def build_model(
    instance: InstanceSource, formulation: str = "disjunctive", *, horizon: int | None = None
) -> Any:
    """Build Eqs. (2) to (15) as a Pyomo model, indexed by the instance's ids.

    Constraints may be added, variables fixed, equations deactivated and the objective replaced.

    Parameters
    ----------
    instance : Instance, str or path
        The problem, or what `read_instance` reads it from.
    formulation : {"disjunctive", "time-indexed"}
        The time-indexed model is the paper's, and allows constraints on each minute. The
        disjunctive one is far smaller and quicker.
    horizon : int, optional
        The minute by which all tasks must end, which then counts as one of your constraints. The
        default is the time to do the tasks one after another, and as long again for delays; for
        the disjunctive model, at least 24 hours for delays.

    Returns
    -------
    pyomo.environ.ConcreteModel
        Its variables are ``start[task]``, ``end[task]``, ``assigned[task, worker]``,
        ``mixes[task]`` and ``makespan``, over the sets ``tasks`` and ``workers``. Its equations
        are ``objective``, ``latest_end``, ``assignment``, ``durations``, ``priorities``,
        ``paint``, ``pump_cover``, ``definitions``, ``one_at_a_time`` and ``neighbors``. The
        time-indexed model also has ``working[task, worker, minute]``, over the set ``minutes``.
        A day with a deadline has the constraint ``deadline``, and one with wages the expression
        ``cost``, which is minimised if that is the day's objective.

    Raises
    ------
    InputError
        If an argument cannot be used, the model would be too large, or the day has breaks,
        absences, `not_before` or the objective ``both``.
    """
    from .user_model.building import build

    arguments = {"formulation": formulation, "horizon": horizon}
    given = validate(_BuildArguments, arguments, "build_model")
    instance = as_instance(instance)
    require_linear("build_model", instance)
    return build(instance, given.formulation, given.horizon)


def solve_model(
    model: Any,
    backend: str = "highs",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Schedule | FilePath | None = None,
    log: bool = False,
    options: Options | None = None,
    relax: bool = False,
) -> Result:
    """Solve a model as it now stands, and leave the best solution in its variables.

    Ctrl-C or SIGTERM ends the run with the best solution so far.

    Parameters
    ----------
    model : pyomo.environ.ConcreteModel
        From `build_model`, with any linear changes.
    backend : {"highs", "gurobi", "cp-sat"}
        The library that solves it. CP-SAT takes only integer variables with finite bounds.
    time_limit : float, optional
        In seconds; 60 by default.
    seed : int
        The library's random seed.
    threads : int, optional
        By default the available cores, at most 8.
    start : Schedule, str or path, optional
        A schedule to improve on. If it does not meet the model's constraints, ``message`` says so.
    log : bool
        Print the library's log to standard error.
    options : mapping, optional
        The library's own options, by name.
    relax : bool
        Solve only the LP relaxation. Its solution is left in the variables.

    Returns
    -------
    Result
        Its status refers to your constraints and objective, and never depends on the default
        horizon. ``message`` names a horizon that may bind, and the rules that the schedule
        breaks. ``details`` has ``objective``, ``objective_bound``, ``horizon``, ``nodes`` and
        ``violations``. ``lower_bound`` is None unless the objective is the makespan or the cost.

    Raises
    ------
    InputError
        If an argument cannot be used, or the library cannot be trusted with a component, which the
        message names.
    """
    from .user_model.solving import solve

    limit = DEFAULT_SECONDS if time_limit is None else time_limit
    given = run_arguments(time_limit=limit, seed=seed, threads=threads)
    values = {"backend": backend, "log": log, "options": options, "relax": relax}
    return solve(model, validate(MipParameters, values, "solve_model"), start, given)


def read_schedule(model: Any) -> Schedule:
    """Read the schedule from the values that any solver has left in a model's variables.

    Parameters
    ----------
    model : pyomo.environ.ConcreteModel
        From `build_model`, and solved.

    Returns
    -------
    Schedule
        With the model's own times, so a pump may run longer than its tasks. It is not checked.

    Raises
    ------
    InputError
        If the variables have no values, or fractional ones.
    """
    from .user_model.building import schedule_of

    return schedule_of(model)
