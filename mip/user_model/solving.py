"""Solving a user's model, and claiming no more than is true of it."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np

from paintsched import InputError, Result, RunContext, check
from paintsched.context import SolverError
from paintsched.errors import listing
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
    ModelSize,
    SearchEnded,
    SearchLimits,
    whole_bound,
)
from ..linear.formulation import Variable
from ..linear.matrix import Matrix, to_matrix
from ..linear.time_indexed import TimeIndexed
from ..subprocess_solve import run_within_limits
from .building import as_built, schedule_of
from .changes import ChangedModel

_SOLVERS = {"time-indexed": "mip", "disjunctive": "mip-disjunctive"}


def solve(model: Any, backend: str, arguments: RunArguments) -> Result:
    built = as_built(model)
    load_backend(backend)
    # Only its clock is used: it would reject a schedule that breaks a deactivated equation.
    context, cpu = RunContext(built.instance, time_limit=arguments.time_limit), CpuClock()
    limits = SearchLimits(arguments.seed, arguments.threads, context.remaining, context.must_stop)
    run = None
    with stop_on_signals(context.stop) as interrupted, suppress(BuildStoppedError):
        run = _ModelRun(ChangedModel(model, limits), context.elapsed)
        run.search(backend, limits)
    details = dict.fromkeys(("objective", "objective_bound")) | {"horizon": built.horizon}
    result = Result(
        *(built.instance.name, _SOLVERS[built.formulation], "unknown", None, None, 0.0),
        details=details | {"violations": []},
        message="the solver stopped before it found a schedule",
    )
    return replace(
        result if run is None else run.completed(result),
        seconds=context.elapsed(),
        interrupted=interrupted.is_set(),
        cpu_seconds=cpu.elapsed(),
    )


class _ModelRun:
    """The best solution and bound so far, in terms of the cost that the backend minimises."""

    _matrix: Matrix

    def __init__(self, changes: ChangedModel, elapsed: Callable[[], float]) -> None:
        self._changes, self._built, self._elapsed = changes, changes.built, elapsed
        self._sufficient = changes.sufficient_horizon()
        self._solution: list[tuple[Variable, float]] = []
        self._cost, self._bound, self._outcome, self._failure = math.inf, -math.inf, "stopped", ""
        self._trace: list[TracePoint] = []
        self._size: dict[str, Any] = {}

    def search(self, backend: str, limits: SearchLimits) -> None:
        self._compile(limits)
        self._record(self._matrix.size(self._elapsed()))
        job = partial(load_backend(backend).solve, self._matrix)
        try:
            run_within_limits(job, "mip", self._matrix.rows.nnz, limits, self._record)
        except SolverError as error:
            self._failure = str(error)

    def completed(self, result: Result) -> Result:
        """Fill in `result`, and put the best solution in the model's variables."""
        status, notes = self._verdict(result.message)
        schedule = None
        if self._solution:
            self._load_solution()
        try:
            schedule = schedule_of(self._changes.model) if self._solution else None
        except InputError as error:
            notes.append(str(error))
        violations = [*map(str, check(self._built.instance, schedule))] if schedule else []
        if violations:
            notes.append(listing("the schedule breaks the rules of the problem", violations))
            status = "error" if self._changes.keeps_every_rule else status
        bound = -math.inf if status in ("infeasible", "error") else self._true_bound()
        lower = whole_bound(max(0, bound)) if self._changes.minimises_makespan else None
        if lower is not None and schedule is not None and lower > schedule.makespan:
            notes.append(f"model.makespan is {lower} or more, but all work ends sooner")
            lower = None
        figures = {"objective": self._objective(self._cost), "violations": violations}
        return replace(
            result,
            status=status,
            schedule=schedule,
            lower_bound=None if status in ("infeasible", "error") else lower,
            trace=tuple(self._trace),
            details={
                **result.details,
                **self._size,
                **figures,
                "objective_bound": self._objective(bound),
            },
            message="; ".join(notes),
        )

    def _load_solution(self) -> None:
        """Give the variables their values, also those that the library did not have to choose."""
        model, changes = self._changes.model, self._changes
        for variable, value in self._solution:
            variable.set_value(value, skip_validation=True)
        for pump, tasks in changes.free_pumps().items():
            first = min((model.start[t].value for t in tasks), default=model.start[pump].value)
            model.start[pump].set_value(first)
            model.end[pump].set_value(max((model.end[t].value for t in tasks), default=first))
        if changes.omits_minutes:
            for (task, worker, minute), working in model.working.items():
                assigned = model.assigned[task, worker].value == 1
                runs = assigned and model.start[task].value <= minute < model.end[task].value
                working.set_value(int(runs))

    def _compile(self, limits: SearchLimits) -> None:
        changes, horizon = self._changes, self._built.horizon
        by_minute = self._built.minute_rows and not changes.omits_minutes
        options = TimeIndexed.highs_options if by_minute else {}
        constraints = limits.each(changes.constraints)
        matrix, self._columns = to_matrix(changes.cost, constraints, horizon, options)
        # The big Ms hold only up to the horizon, whatever bounds the user has set.
        times = set(map(id, self._changes.times))
        is_time = np.array([id(variable) in times for variable in self._columns], bool)
        matrix.lower[is_time] = np.maximum(matrix.lower[is_time], 0)
        matrix.upper[is_time] = np.minimum(matrix.upper[is_time], horizon)
        self._matrix = matrix

    def _record(self, event: Event) -> None:
        match event:
            case ModelSize():
                self._size = asdict(event)
            case ColumnValues(values):
                rounded = np.where(self._matrix.integer, np.round(values), values)
                if (cost := float(self._matrix.cost @ rounded)) < self._cost:
                    self._cost = cost
                    self._solution = [*zip(self._columns, rounded.tolist(), strict=True)]
            case Bound(value):
                self._bound = max(self._bound, value)
            case SearchEnded(outcome):
                self._outcome = outcome
                proved = {"optimal": self._cost, "infeasible": math.inf}
                self._bound = proved.get(outcome, self._bound)
        if self._changes.minimises_makespan:
            makespan = whole_bound(self._cost) if self._solution else None
            point = makespan, whole_bound(max(0, self._true_bound()))
            if not self._trace or self._trace[-1][1:] != point:
                self._trace.append(TracePoint(self._elapsed(), *point))

    def _verdict(self, none_found: str) -> tuple[Status, list[str]]:
        """The status, and what must be said with it."""
        built, notes = self._built, []
        if "assignment" in self._changes.changed:
            notes.append("a task still has at most one worker, who has its skill")
        if self._failure:
            return "error", [self._failure]
        if self._outcome == "stopped":
            return ("feasible", notes) if self._solution else ("unknown", [none_found, *notes])
        within = f"ends within the horizon of {built.horizon:,} minutes"
        advice = "build the model with a longer horizon"
        if built.horizon < self._sufficient < math.inf:
            advice = f"build the model with horizon={self._sufficient}"
        if self._outcome == "infeasible":
            if self._sufficient <= built.horizon:
                return "infeasible", ["no schedule meets the constraints", *notes]
            notes.insert(0, f"no schedule {within}, but a later one may exist: {advice}")
            return "infeasible" if built.horizon_is_given else "unknown", notes
        if self._horizon_cannot_bind():
            return "optimal", notes
        notes.insert(0, f"it is the best that {within}, but a later one may be better: {advice}")
        return "optimal" if built.horizon_is_given else "feasible", notes

    def _objective(self, cost: float) -> float | None:
        return self._changes.offset + self._changes.sign * cost if math.isfinite(cost) else None

    def _horizon_cannot_bind(self) -> bool:
        changes = self._changes
        is_long_enough = self._sufficient <= changes.built.horizon
        return changes.minimises_makespan or (is_long_enough and changes.prefers_earlier_times)

    def _true_bound(self) -> float:
        """The library's bound holds only for the schedules that end within the horizon."""
        built = self._built
        if self._changes.minimises_makespan:
            return min(self._bound, built.horizon + 1)
        return self._bound if built.horizon_is_given or self._horizon_cannot_bind() else -math.inf
