"""From an experiment to the list of its runs, with every parameter checked."""

import logging
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from itertools import product
from typing import Any

from pydantic import BaseModel

from paintsched import InputError, Instance, Result, Solver
from paintsched.day.rules import require_rules
from paintsched.errors import listing
from paintsched.instance_features import features
from paintsched.registry import SolverSource
from paintsched.solver import is_bound_only

from ..store.digests import digest, instance_digest
from ..store.run import Failure, FrontPoint, Run
from .experiment import MAX_RUNS, Experiment, RunSettings, SolverEntry
from .instances import tags_of
from .parameters import lost_parameters, stored_parameters, with_nones
from .solver_objects import resolve_solver
from .versions import full_version, keyed_parameters

# Solvers look at the clock only now and then, so they are killed well after their limit.
_GRACE_SECONDS, _GRACE_SHARE = 10.0, 0.25
_HARD_LIMIT_WITHOUT_TIME_LIMIT = 7200.0

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Setup:
    """A solver with all its parameters and limits: what a label stands for.

    given: the parameters as the user wrote them. `parameters` has them parsed, with the defaults.
    time_limit: the limit in force, which may be the solver's default.
    entry: the index of its entry among the experiment's solvers.
    is_added_default: nobody asked for it; it is run only to be compared with a grid.
    """

    label: str
    source: SolverSource
    solver: str
    solver_version: str
    given: Mapping[str, Any]
    parameters: Mapping[str, Any]
    grid: Mapping[str, Any]
    default_parameters: Mapping[str, Any]
    time_limit: float | None
    max_evaluations: int | None
    threads: int
    hard_time_limit: float | None
    memory_limit: float | None
    bound_only: bool = False
    entry: int = 0
    is_added_default: bool = False

    @property
    def longest_seconds(self) -> float:
        """The time after which a run is killed."""
        if self.hard_time_limit is not None:
            return self.hard_time_limit
        if self.time_limit is None:
            return _HARD_LIMIT_WITHOUT_TIME_LIMIT
        return self.time_limit * (1 + _GRACE_SHARE) + _GRACE_SECONDS


@dataclass(frozen=True)
class RunSpec:
    """A run to be made. It holds all that a worker on another machine needs."""

    instance: Instance
    instance_digest: str
    setup: Setup
    seed: int
    features: Mapping[str, float]

    @cached_property
    def key(self) -> str:
        """Equal for runs that do the same work, whatever their labels and instance names."""
        setup = self.setup
        name = setup.solver, setup.solver_version
        solver = *name, keyed_parameters(*name, setup.parameters, setup.default_parameters)
        limits = setup.time_limit, setup.threads, setup.hard_time_limit, setup.memory_limit
        # Left out when unset, so that the keys of older stores still match.
        budget = [] if setup.max_evaluations is None else [setup.max_evaluations]
        return digest([self.instance_digest, solver, self.seed, limits, *budget])

    def rename(self, run: Run) -> Run:
        """A stored run of this key, under the names that this spec gives it."""
        setup = self.setup
        return replace(
            run,
            instance=self.instance.name,
            label=setup.label,
            grid=setup.grid,
            default_parameters=setup.default_parameters,
            tags=tags_of(self.instance),
            features=self.features,
        )

    def record(
        self, result: Result, failure: Failure | None = None, front: Iterable[FrontPoint] = ()
    ) -> Run:
        """The record of this run, with its result, and that result's front as it is stored."""
        rules, bound = self.instance.parameters, result.lower_bound
        return Run(
            key=self.key,
            instance=self.instance.name,
            instance_digest=self.instance_digest,
            workers=len(self.instance.workers),
            tasks=len(self.instance.tasks),
            solver=self.setup.solver,
            solver_version=self.setup.solver_version,
            label=self.setup.label,
            parameters=self.setup.parameters,
            grid=self.setup.grid,
            seed=self.seed,
            time_limit=self.setup.time_limit,
            threads=self.setup.threads,
            status=result.status,
            makespan=result.makespan,
            lower_bound=None if bound is None or rules.objective == "cost" else int(bound),
            seconds=result.seconds,
            failure=failure,
            message=result.message,
            schedule=result.schedule,
            trace=result.trace,
            trace_evaluations=result.trace_evaluations,
            iterations=result.iterations,
            details=result.details,
            max_evaluations=self.setup.max_evaluations,
            evaluations=result.evaluations,
            cpu_seconds=result.cpu_seconds,
            default_parameters=self.setup.default_parameters,
            bound_only=self.setup.bound_only,
            objective=rules.objective,
            deadline=rules.deadline,
            cost=result.cost,
            cost_bound=bound if rules.objective == "cost" else None,
            trace_costs=result.trace_costs,
            front=tuple(front),
            tags=tags_of(self.instance),
            features=self.features,
        )


def run_specs(experiment: Experiment, with_defaults: bool = False) -> list[RunSpec]:
    """A spec for each instance, label and seed, or an `InputError` that lists every mistake.

    with_defaults: add the default setting of each grid that lacks it.
    """
    per_instance = sum(
        len(experiment.settings_of(entry).seeds) * math.prod(map(len, entry.grid.values()))
        for entry in experiment.solvers
    )
    check_run_count(per_instance * len(experiment.instances), experiment.source)
    setups: list[tuple[Setup, tuple[int, ...]]] = []
    faults = []
    for number, entry in enumerate(experiment.solvers, start=1):
        settings = experiment.settings_of(entry)
        try:
            source, solver = resolve_solver(entry.solver, experiment.folder)
            _warn_of_refusals(solver, experiment.instances)
            found = list(grid_setups(entry, source, solver, settings))
            if with_defaults:
                found += _default_if_missing(found, entry, solver, settings)
            setups += [(replace(setup, entry=number - 1), settings.seeds) for setup in found]
        except InputError as error:
            faults.append(f"solvers item {number}: {error}")
    for label, count in Counter(setup.label for setup, _ in setups).items():
        if count > 1:
            faults.append(f"{label!r} is listed {count} times; give each entry its own label")
    if faults:
        raise InputError(listing(experiment.source, faults))
    return specs_for(experiment.instances, setups)


def _warn_of_refusals(solver: Solver[Any], instances: Iterable[Instance]) -> None:
    """Warn, before the experiment starts, about runs that their solver will refuse."""
    try:
        for instance in instances:
            require_rules(f"solver {solver.name}", solver.rules, instance)
    except InputError as error:
        _log.warning("warning: %s", error)


def split_off_defaults(specs: Sequence[RunSpec]) -> tuple[list[RunSpec], list[RunSpec]]:
    """The runs that were asked for, and those of grids' added defaults."""
    asked_for = [spec for spec in specs if not spec.setup.is_added_default]
    return asked_for, [spec for spec in specs if spec.setup.is_added_default]


def specs_for(
    instances: Iterable[Instance], setups: Sequence[tuple[Setup, Sequence[int]]]
) -> list[RunSpec]:
    """A spec for each instance, and each setup with each of its seeds."""
    return [
        RunSpec(instance, content, setup, seed, described)
        for instance in instances
        for content, described in [(instance_digest(instance), features(instance))]
        for setup, seeds in setups
        for seed in seeds
    ]


def check_run_count(count: int, source: str) -> None:
    if count == 0:
        raise InputError(f"{source}: names no solver")
    if count > MAX_RUNS:
        raise InputError(f"{source}: has {count:,} runs; the limit is {MAX_RUNS:,}")


def grid_setups(
    entry: SolverEntry, source: SolverSource, solver: Solver[Any], settings: RunSettings
) -> Iterator[Setup]:
    """A setup for each combination of the values in the entry's grid."""
    if twice := entry.grid.keys() & entry.parameters.keys():
        raise InputError(f"{min(twice)!r} is both in parameters and in grid")
    budget, fixed, defaults = solver.budget(settings.max_evaluations), entry.parameters, {}
    if budget != settings.max_evaluations:  # The solver has a parameter of this name.
        fixed = {"max_evaluations": settings.max_evaluations, **fixed}
    with suppress(InputError):  # A parameter may have no default.
        defaults = stored_parameters(solver.parse_parameters({}), solver)
    for values in product(*entry.grid.values()):
        given = with_nones({**fixed, **dict(zip(entry.grid, values, strict=True))}, solver)
        parsed = solver.parse_parameters(given)
        parameters = stored_parameters(parsed, solver)
        grid = {name: parameters[name] for name in entry.grid}
        time_limit = solver.time_limit(settings.time_limit, parsed, budget)
        if time_limit is None and budget is None and not getattr(parsed, "stops_by_itself", True):
            raise InputError(
                f"solver {solver.name}: has no stopping criterion with these parameters; "
                "give it a time limit or max_evaluations"
            )
        yield Setup(
            label=" ".join([entry.label or solver.name, *(f"{k}={v}" for k, v in grid.items())]),
            source=source,
            solver=solver.name,
            solver_version=full_version(solver),
            given=_for_workers(given, parsed, parameters, solver),
            parameters=parameters,
            grid=grid,
            default_parameters=defaults,
            time_limit=time_limit,
            max_evaluations=budget,
            threads=settings.threads,
            hard_time_limit=settings.hard_time_limit,
            memory_limit=settings.memory_limit,
            bound_only=is_bound_only(solver, parsed),
        )


def _for_workers(
    given: Mapping[str, Any], parsed: BaseModel, stored: Mapping[str, Any], solver: Solver[Any]
) -> dict[str, Any]:
    """A worker cannot unpickle objects of the solver's own classes before it has loaded it."""
    objects = {k: stored[k] for k, v in given.items() if isinstance(v, Enum | BaseModel)}
    values = {**given, **objects}
    if objects and (lost := objects.keys() & lost_parameters(parsed, values, solver)):
        raise InputError(
            f"solver {solver.name}: {min(lost)}: a worker cannot rebuild this value from JSON; "
            "declare its exact type, or use numbers, text or lists"
        )
    return values


def _default_if_missing(
    grid: Sequence[Setup], entry: SolverEntry, solver: Solver[Any], settings: RunSettings
) -> list[Setup]:
    default = entry.model_copy(
        update={"grid": {}, "label": f"{entry.label or solver.name} default"}
    )
    with suppress(InputError):  # A parameter of the grid may have no default.
        [setup] = grid_setups(default, grid[0].source, solver, settings)
        if all(point.parameters != setup.parameters for point in grid):
            return [replace(setup, is_added_default=True)]
    return []
