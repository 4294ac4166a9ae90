"""The Lagrangian bound as users meet it: the solver `lagrangian`, and `lower_bound`."""

import math
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from pydantic import Field

from ..context import Listener, RunContext
from ..day.rules import RULES
from ..indexed import IndexedInstance
from ..instance import Instance, InstanceSource, as_instance
from ..jit.warm_up import compiling, warm_up_instance
from ..solver import Solver, SolverParameters
from ..solving import solve
from ..validation.documents import Whole
from . import lower_bound as static_bound
from .certificate import MAX_CHOICES, MAX_LEAVES, MAX_PRICED_TASKS, MAX_PRICES


class LagrangianParameters(SolverParameters):
    max_iterations: Whole | None = Field(
        default=None, ge=0, description="The number of price updates, summed over all branches."
    )
    max_leaves: Whole = Field(
        default=64, ge=1, le=MAX_LEAVES, description="The greatest number of leaves in the proof."
    )


@dataclass(frozen=True)
class LowerBound:
    """The outcome of `lower_bound`.

    Attributes
    ----------
    value : int
        No schedule has a smaller makespan. It is the greater of the static bound and the
        certificate's.
    seconds : float
        Wall-clock time, without imports and compilation.
    certificate : dict or None
        The proof of its entry ``"bound"``, for `check_bound` and `write_certificate`.
    message : str
        Why the certificate is missing or proves less than `value`, and what the bound means for
        the instance's deadline or objective; otherwise empty.
    """

    value: int
    seconds: float
    certificate: dict[str, Any] | None = field(repr=False)
    message: str = ""


def lower_bound(
    instance: InstanceSource,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    on_progress: Listener | None = None,
    **parameters: Any,
) -> LowerBound:
    """Prove a lower bound on the makespan. Ctrl-C or SIGTERM ends it with the best bound so far.

    Parameters
    ----------
    instance : Instance, str or path
        The problem, or what `read_instance` reads it from. Its objective and deadline do not
        change the bound.
    time_limit : float, optional
        In seconds; 60 by default, unless ``max_iterations`` is given. The search ends earlier if
        it stalls.
    threads : int, optional
        By default the available cores, at most 8.
    on_progress : callable, optional
        ``on_progress(point, None)`` is called for each better bound.
    **parameters
        Those of the solver ``lagrangian``: ``max_iterations`` and ``max_leaves``.

    Returns
    -------
    LowerBound

    Raises
    ------
    InputError
        If an argument cannot be used.
    """
    instance, certificates = as_instance(instance), []
    given = instance.parameters
    if (given.objective, given.deadline) != ("makespan", None):
        plain = given.model_dump() | {"objective": "makespan", "deadline": None}
        instance = instance.model_copy(update={"parameters": plain})

    def keep(_: Instance, parameters: LagrangianParameters, context: RunContext) -> None:
        certificates.append(_search(parameters, context))

    LAGRANGIAN.parse_parameters(parameters)  # Refuses the other arguments of `solve`.
    limits: dict[str, Any] = {"time_limit": time_limit, "threads": threads}
    solver = replace(LAGRANGIAN, function=keep)
    result = solve(instance, solver, on_progress=on_progress, **limits, **parameters)
    if result.exception is not None:
        raise result.exception
    if result.lower_bound is None:
        value = static_bound(IndexedInstance(instance))
        return LowerBound(
            value, result.seconds, None, f"there is no schedule at all: {result.message}"
        )
    value, notes = int(result.lower_bound), [result.details.get("note")]
    if given.deadline is not None and value > given.deadline:
        notes.append("no schedule ends by the deadline")
    if given.objective != "makespan":
        notes.append("this bounds the makespan, in minutes, and not the cost")
    return LowerBound(value, result.seconds, certificates[0], "; ".join(filter(None, notes)))


def _run(_: Instance, parameters: LagrangianParameters, context: RunContext) -> None:
    _search(parameters, context)


def _search(parameters: LagrangianParameters, context: RunContext) -> dict[str, Any] | None:
    """Report bounds to the context, and return the certificate of the best."""
    from .lagrangian.relaxation import Relaxation
    from .lagrangian.search import BoundSearch

    indexed, static = context.indexed, context.lower_bound
    horizon, relaxation = indexed.calendar.working(static), None
    if (
        indexed.task_count <= MAX_PRICED_TASKS
        and horizon * (indexed.task_count + indexed.worker_count) <= MAX_PRICES
        and horizon * sum(map(len, indexed.minutes)) <= MAX_CHOICES
    ):
        relaxation = Relaxation(indexed)
    if relaxation is None or relaxation.greatest_horizon() < horizon - 1:
        context.details["note"] = "the instance exceeds the size limit, so this is the static bound"
        return None
    steps = math.inf if parameters.max_iterations is None else parameters.max_iterations
    search = BoundSearch(context, relaxation, parameters.max_leaves, steps)
    if indexed.work:
        search.run()
    certified = search.certificate["bound"] if search.certificate else 0
    context.details.update(steps=search.steps, certified_bound=certified)
    if certified < static:
        context.details["note"] = f"this is the static bound; the prices prove only {certified}"
    return search.certificate


@cache
def _warm_up() -> None:
    with compiling("lagrangian"):
        _search(LagrangianParameters(max_iterations=1), RunContext(warm_up_instance()))


LAGRANGIAN: Solver[LagrangianParameters] = Solver(
    "lagrangian",
    _run,
    LagrangianParameters,
    "A bound on the makespan, and no schedule: a Lagrangian relaxation that prices every minute.",
    warm_up=lambda _: _warm_up(),
    default_time_limit=60.0,
    counts_evaluations=False,
    rules=RULES - {"now", "objective"},
    bound_only=True,
)
