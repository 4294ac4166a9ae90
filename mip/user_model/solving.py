"""Solving a user's model, and claiming no more than is true of it."""

import math
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paintsched import InputError, Result, RunContext, Schedule, check, read_schedule
from paintsched.checker import score
from paintsched.context import SolverError
from paintsched.errors import listing
from paintsched.formats import FilePath
from paintsched.result import Status, TracePoint
from paintsched.runtime.clocks import CpuClock
from paintsched.runtime.signals import stop_on_signals
from paintsched.solving import RunArguments

from ..backends import load_backend
from ..events import (
    Bound,
    BuildStoppedError,
    ColumnValues,
    Event,
    LogText,
    Nodes,
    Report,
    SearchEnded,
    SearchLimits,
    record_effort,
    whole_bound,
)
from ..linear.matrix import Matrix
from ..parameters import MipParameters
from ..subprocess_solve import run_within_limits
from .building import as_built, schedule_of
from .changes import ChangedModel
from .compiling import CompiledModel
from .numerics import is_met

_SOLVERS = {"time-indexed": "mip", "disjunctive": "mip-disjunctive"}
_NONE_FOUND = "the solver stopped before it found a schedule"


def solve(
    model: Any,
    parameters: MipParameters,
    start: Schedule | FilePath | None,
    arguments: RunArguments,
) -> Result:
    built = as_built(model)
    load_backend(parameters.backend).check_options(parameters.options)
    if isinstance(start, str | os.PathLike):
        start = read_schedule(start, built.instance.day_start)
    if not isinstance(start, Schedule | None):
        raise InputError(f"solve_model: start: should be a Schedule, got {start!r:.60}")
    # Only its clock is used: it would reject a schedule that breaks a deactivated equation.
    context, cpu = RunContext(built.instance, time_limit=arguments.time_limit), CpuClock()
    limits = SearchLimits(arguments.seed, arguments.threads, context.remaining, context.must_stop)
    details = dict.fromkeys(("objective", "objective_bound", "nodes"))
    result = Result(
        *(built.instance.name, _SOLVERS[built.formulation], "unknown", None, None, 0.0),
        details=details | {"horizon": built.horizon, "violations": []},
        message=_NONE_FOUND,
        bound_only=parameters.relax,
    )
    with stop_on_signals(context.stop) as interrupted, suppress(BuildStoppedError):
        run = _ModelRun(model, parameters, limits, context.elapsed)
        run.search(start)
        result = run.completed(result)
    return replace(
        result,
        seconds=context.elapsed(),
        interrupted=interrupted.is_set(),
        cpu_seconds=cpu.elapsed(),
    )


class _ModelRun:
    """The best solution and bound so far, in terms of the cost that the backend minimises."""

    def __init__(
        self,
        model: Any,
        parameters: MipParameters,
        limits: SearchLimits,
        elapsed: Callable[[], float],
    ) -> None:
        self._parameters, self._limits, self._elapsed = parameters, limits, elapsed
        self._changes = changes = ChangedModel(model, parameters, limits)
        self._built, self._compiled = changes.built, CompiledModel(changes, limits)
        self._sufficient = changes.sufficient_horizon()
        matrix = self._compiled.matrix
        self._matrix = matrix.relaxed() if parameters.relax else matrix
        self._solution: NDArray[np.float64] | None = None
        self._cost, self._bound, self._outcome, self._failure = math.inf, -math.inf, "stopped", ""
        self._trace: list[TracePoint] = []
        self._details: dict[str, Any] = {"nodes": None}
        self._notes: list[str] = []
        if "assignment" in changes.changed:
            self._notes.append("a task still has at most one worker, who has its skill")

    def search(self, start: Schedule | None) -> None:
        self._record(self._matrix.size(self._elapsed()))
        try:
            if start is not None and not self._parameters.relax:
                self._run(self._matrix.with_fixed(self._compiled.decisions(start)), self._try_start)
                self._matrix.start = self._solution
            self._run(self._matrix, self._record)
        except SolverError as error:
            self._failure = str(error)

    def completed(self, result: Result) -> Result:
        """Fill in `result`, and put the best solution in the model's variables."""
        schedule = self._checked_schedule()
        status, verdict = self._verdict()
        notes = [*verdict, *self._notes]
        violations = [*map(str, check(self._built.instance, schedule))] if schedule else []
        if violations:
            notes.append(listing("the schedule breaks the rules of the problem", violations))
            status = "error" if self._changes.keeps_every_rule else status
        has_bound = status not in ("infeasible", "error")
        bound = self._true_bound() if has_bound else -math.inf
        lower: float | None = None
        if self._changes.minimises_makespan:
            lower = whole_bound(max(0, bound))
        if lower is not None and schedule is not None and lower > schedule.makespan:
            notes.append(f"model.makespan is {lower} or more, but all work ends sooner")
            lower = None
        cost = None
        if schedule is not None and self._built.wages:
            cost = float(score(self._built.instance, schedule).cost)
        if self._changes.minimises_cost:
            lower = max(0.0, self._objective(bound) or 0.0)
            if cost is not None:
                lower = cost if status == "optimal" else min(lower, cost)
        figures = {
            "objective": self._objective(self._cost),
            "objective_bound": self._objective(bound),
            "violations": violations,
        }
        return replace(
            result,
            status=status,
            schedule=schedule,
            objective="cost" if self._changes.minimises_cost else "makespan",
            cost=cost,
            lower_bound=lower if has_bound else None,
            trace=tuple(self._trace),
            details={**result.details, **self._details, **figures},
            message="; ".join(notes),
        )

    def _run(self, matrix: Matrix, report: Report) -> None:
        backend = load_backend(self._parameters.backend)
        job = partial(backend.solve, matrix, self._parameters.settings)
        run_within_limits(job, "mip", matrix.rows.nnz, self._limits, report)

    def _try_start(self, event: Event) -> None:
        """With the start's decisions fixed, the library finds the values of all other variables."""
        if isinstance(event, ColumnValues | Nodes | LogText):
            self._record(event)
        elif event == SearchEnded("infeasible"):
            self._notes.append("the start does not meet the model's constraints, and was not used")

    def _record(self, event: Event) -> None:
        record_effort(self._details, event)
        match event:
            case ColumnValues(values):
                rounded = np.where(self._matrix.integer, np.round(values), values)
                if (cost := float(self._matrix.cost @ rounded)) < self._cost:
                    self._cost, self._solution = cost, rounded
            case Bound(value):
                self._bound = max(self._bound, value)
            case SearchEnded(outcome):
                self._outcome = outcome
                if outcome == "infeasible":
                    self._bound = math.inf
        if self._changes.minimises_makespan:
            has_schedule = self._solution is not None and not self._parameters.relax
            makespan = whole_bound(self._cost) if has_schedule else None
            point = makespan, whole_bound(max(0, self._true_bound()))
            if not self._trace or self._trace[-1][1:] != point:
                self._trace.append(TracePoint(self._elapsed(), *point))

    def _checked_schedule(self) -> Schedule | None:
        """Load the solution, and have Pyomo evaluate the constraints with it."""
        if self._solution is None:
            return None
        self._compiled.load(self._solution)
        if self._parameters.relax:
            return None
        self._cost = min(self._cost, self._compiled.complete())
        broken = [row for row, unit in self._changes.added if not is_met(row, unit)]
        try:
            if self._is_proved():
                broken += [r for r in self._limits.each(self._changes.equations) if not is_met(r)]
        except BuildStoppedError:
            self._outcome, self._bound = "stopped", min(self._bound, self._cost)
            self._notes.append("the run ended before the library's optimum had been checked")
        if broken:
            self._failure = (
                f"the library's solution breaks {broken[0].name} once its integers are rounded; "
                "a big M may be too large for the library's tolerances"
            )
            self._cost = math.inf
            return None
        try:
            return schedule_of(self._changes.model)
        except InputError as error:
            self._notes.append(str(error))
            return None

    def _is_proved(self) -> bool:
        """A library also calls a solution optimal within a gap that a user's options allow."""
        gap = self._cost - self._bound
        allowed = 0.99 if self._matrix.has_whole_objective else 1e-5 + 1e-12 * abs(self._cost)
        return self._outcome == "finished" and gap <= allowed

    def _verdict(self) -> tuple[Status, list[str]]:
        """The status and its message."""
        built, has_solution = self._built, self._solution is not None
        if self._outcome == "infeasible" and has_solution:
            return "error", ["the library found the model infeasible, though a solution is known"]
        if self._failure:
            return "error", [self._failure]
        within = f"ends within the horizon of {built.horizon:,} minutes"
        advice = "build the model with a longer horizon"
        if built.horizon < self._sufficient < math.inf:
            advice = f"build the model with horizon={self._sufficient}"
        if self._outcome == "infeasible":
            if self._sufficient <= built.horizon:
                return "infeasible", ["no schedule meets the constraints"]
            note = f"no schedule {within}, but a later one may exist: {advice}"
            return "infeasible" if built.horizon_is_given else "unknown", [note]
        if self._parameters.relax and self._outcome == "finished":
            return "unknown", ["the LP relaxation gives a bound, and no schedule"]
        if self._parameters.relax or not has_solution:
            return "unknown", [_NONE_FOUND]
        if not self._is_proved():
            return "feasible", []
        if self._horizon_cannot_bind():
            return "optimal", []
        note = f"it is the best that {within}, but a later one may be better: {advice}"
        return "optimal" if built.horizon_is_given else "feasible", [note]

    def _objective(self, cost: float) -> float | None:
        objective = self._changes.objective
        return objective.offset + objective.unit * cost if math.isfinite(cost) else None

    def _horizon_cannot_bind(self) -> bool:
        changes = self._changes
        if changes.minimises_makespan or not changes.objective.cost:
            return True
        return self._sufficient <= changes.built.horizon and changes.prefers_earlier_times

    def _true_bound(self) -> float:
        """The library's bound holds only for the schedules that end within the horizon."""
        built, bound = self._built, self._cost if self._is_proved() else self._bound
        if self._changes.minimises_makespan:
            return min(bound, built.horizon + 1)
        return bound if built.horizon_is_given or self._horizon_cannot_bind() else -math.inf
