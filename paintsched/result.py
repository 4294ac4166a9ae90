"""What a solver run gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from textwrap import shorten
from typing import Any, Literal, NamedTuple, cast

from .instance import Objective
from .schedule import Change, Schedule
from .score import money

Status = Literal["optimal", "feasible", "infeasible", "unknown", "error"]


class TracePoint(NamedTuple):
    """The best makespan and bound, at a moment when one of them improved."""

    seconds: float
    makespan: int | None
    lower_bound: int | None


class IterationPoint(NamedTuple):
    """The best makespan at the end of an iteration. Iteration 0 is the first population."""

    iteration: int
    seconds: float
    makespan: int


@dataclass(frozen=True, repr=False)
class Result:
    """The outcome of `solve`. Its schedule, if any, has passed the checker.

    A result of `paintsched.mip.solve_model` is about the model as the user has changed it, and its
    `message` lists the rules of the problem that the schedule breaks.

    Attributes
    ----------
    instance, solver : str
        Their names.
    status : {"optimal", "feasible", "infeasible", "unknown", "error"}
        ``optimal`` means that the objective meets its bound, or that the front is complete;
        ``infeasible`` that no schedule exists; and ``unknown`` that none was found in time.
    schedule : Schedule or None
        The best one found, or the first of `front`. It is kept after an error too.
    lower_bound : int, float or None
        A proved bound on the cost if that is the objective, and else on the makespan. None if the
        status is ``infeasible`` or ``error``.
    seconds : float
        Wall-clock time, with set-up but without imports and compilation.
    trace : tuple of TracePoint
        ``(seconds, makespan, lower_bound)`` at each improvement. Its bound is on the makespan.
    iterations : tuple of IterationPoint
        ``(iteration, seconds, makespan)`` at the end of each iteration.
    details : mapping
        The solver's own figures.
    message : str
        The cause of the status ``infeasible``, ``unknown`` or ``error``.
    interrupted : bool
        Whether Ctrl-C or SIGTERM ended the run. A loop over many runs should then end too.
    evaluations : int or None
        The schedules that the solver evaluated; None if it does not count them.
    cpu_seconds : float or None
        The CPU time of all threads and child processes of this process during `seconds`.
    changes : tuple of Change
        After a replan, ``(task, before, after)`` for each task whose row differs from the earlier
        plan's. ``before`` is None for a new task, and ``after`` for a removed one.
    bound_only : bool
        Whether the solver was to give only `lower_bound`. The status ``unknown`` is then a success.
    trace_evaluations : tuple of int
        The evaluations counted by each point of `trace`; empty if the solver does not count them.
    objective : {"makespan", "cost", "both"}
        That of the run.
    cost : float or None
        That of `schedule`, if every worker has a wage.
    front : tuple of Schedule
        With the objective ``both``, those that no other beats in both, by rising makespan.
    front_costs : tuple of float
        Their costs.
    trace_costs : tuple of float or None
        The least cost by each point of `trace`; empty if the objective is the makespan.
    exception : Exception or None
        What caused the status ``error``, with its traceback. A pickled copy does not have it.
    """

    instance: str
    solver: str
    status: Status
    schedule: Schedule | None
    lower_bound: float | None
    seconds: float
    trace: tuple[TracePoint, ...] = ()
    iterations: tuple[IterationPoint, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    message: str = ""
    interrupted: bool = False
    evaluations: int | None = None
    cpu_seconds: float | None = None
    changes: tuple[Change, ...] = ()
    bound_only: bool = False
    trace_evaluations: tuple[int, ...] = ()
    objective: Objective = "makespan"
    cost: float | None = None
    front: tuple[Schedule, ...] = ()
    front_costs: tuple[float, ...] = ()
    trace_costs: tuple[float | None, ...] = ()
    # Not a field, since a solver's exception may not survive `asdict`, JSON or pickle.
    exception = cast(Exception | None, None)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "exception"}

    def __repr__(self) -> str:
        bound = self.lower_bound
        figures = {
            "makespan": self.makespan,
            "cost": None if self.cost is None else money(self.cost),
            "bound": money(bound) if bound is not None and self.objective == "cost" else bound,
            "front of": len(self.front) or None,
            "evaluations": self.evaluations,
        }
        known = "".join(f", {name} {value}" for name, value in figures.items() if value is not None)
        cause = f": {shorten(self.message, 100)}" if self.message else ""
        run = f"{self.solver} on {self.instance}"
        return f"<Result of {run}: {self.status}{known}, {self.seconds:.2f} s{cause}>"

    @property
    def makespan(self) -> int | None:
        """The makespan of the schedule, or None without one."""
        return None if self.schedule is None else self.schedule.makespan

    @property
    def gap(self) -> float | None:
        """(value − lower bound) / value, for the makespan or the cost; None without both."""
        value = self.cost if self.objective == "cost" else self.makespan
        if value is None or self.lower_bound is None:
            return None
        return (value - self.lower_bound) / (value or 1)
