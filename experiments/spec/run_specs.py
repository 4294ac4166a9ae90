"""From an experiment to the list of its runs, with every parameter checked."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from types import NoneType
from typing import Any, get_args

from pydantic import TypeAdapter, ValidationError

from paintsched import InputError, Instance, Result, Solver
from paintsched.errors import listing
from paintsched.registry import SolverSource, find_solver, load_solver

from ..store.digests import digest, instance_digest
from ..store.run import Failure, Run
from .experiment import MAX_RUNS, Experiment, RunSettings, SolverEntry

# Solvers look at the clock only now and then, so they are killed well after their limit.
_GRACE_SECONDS, _GRACE_SHARE = 10.0, 0.25
_HARD_LIMIT_WITHOUT_TIME_LIMIT = 7200.0


@dataclass(frozen=True)
class Setup:
    """A solver with all its parameters and limits: what a label stands for.

    given: the parameters as the user wrote them. `parameters` has them parsed, with the defaults.
    time_limit: the limit in force, which may be the solver's default.
    """

    label: str
    source: SolverSource
    solver: str
    solver_version: str
    given: Mapping[str, Any]
    parameters: Mapping[str, Any]
    grid: Mapping[str, Any]
    time_limit: float | None
    threads: int
    hard_time_limit: float | None
    memory_limit: float | None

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

    @cached_property
    def key(self) -> str:
        """Equal for runs that do the same work, whatever their labels and instance names."""
        setup = self.setup
        solver = setup.solver, setup.solver_version, setup.parameters
        limits = setup.time_limit, setup.threads, setup.hard_time_limit, setup.memory_limit
        return digest([self.instance_digest, solver, self.seed, limits])

    def record(self, result: Result, failure: Failure | None = None) -> Run:
        """The record of this run, with its result."""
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
            lower_bound=result.lower_bound,
            seconds=result.seconds,
            failure=failure,
            message=result.message,
            schedule=result.schedule,
            trace=result.trace,
            iterations=result.iterations,
            details=result.details,
        )


def run_specs(experiment: Experiment) -> list[RunSpec]:
    """A spec for each instance, label and seed, or an `InputError` that lists every mistake."""
    _check_size(experiment)
    setups: list[tuple[Setup, tuple[int, ...]]] = []
    faults = []
    for number, entry in enumerate(experiment.solvers, start=1):
        settings = experiment.settings_of(entry)
        try:
            source = find_solver(entry.solver, experiment.folder)
            setups += [(setup, settings.seeds) for setup in _setups(entry, source, settings)]
        except InputError as error:
            faults.append(f"solvers item {number}: {error}")
    for label, count in Counter(setup.label for setup, _ in setups).items():
        if count > 1:
            faults.append(f"{label!r} is listed {count} times; give each entry its own label")
    if faults:
        raise InputError(listing(experiment.source, faults))
    digests = [instance_digest(instance) for instance in experiment.instances]
    return [
        RunSpec(instance, content, setup, seed)
        for instance, content in zip(experiment.instances, digests, strict=True)
        for setup, seeds in setups
        for seed in seeds
    ]


def _check_size(experiment: Experiment) -> None:
    count = len(experiment.instances) * sum(
        len(experiment.settings_of(entry).seeds) * math.prod(map(len, entry.grid.values()))
        for entry in experiment.solvers
    )
    if count == 0:
        raise InputError(f"{experiment.source}: names no solver")
    if count > MAX_RUNS:
        raise InputError(f"{experiment.source}: has {count:,} runs; the most is {MAX_RUNS:,}")


def _setups(entry: SolverEntry, source: SolverSource, settings: RunSettings) -> Iterator[Setup]:
    solver = load_solver(source)
    if twice := entry.grid.keys() & entry.parameters.keys():
        raise InputError(f"{min(twice)!r} is both in parameters and in grid")
    for values in product(*entry.grid.values()):
        given = _with_nones(
            {**entry.parameters, **dict(zip(entry.grid, values, strict=True))}, solver
        )
        parsed = solver.parse_parameters(given)
        parameters = parsed.model_dump(mode="json")
        grid = {name: parameters[name] for name in entry.grid}
        yield Setup(
            label=" ".join([entry.label or solver.name, *(f"{k}={v}" for k, v in grid.items())]),
            source=source,
            solver=solver.name,
            solver_version=solver.version,
            given=given,
            parameters=parameters,
            grid=grid,
            time_limit=solver.time_limit(settings.time_limit, parsed),
            threads=settings.threads,
            hard_time_limit=settings.hard_time_limit,
            memory_limit=settings.memory_limit,
        )


def _with_nones(given: Mapping[str, Any], solver: Solver[Any]) -> dict[str, Any]:
    """Neither TOML nor a flag can hold None, so "none" stands for it where it is no valid text."""
    values = dict(given)
    for name, field in solver.parameters.model_fields.items():
        if NoneType in get_args(field.annotation) and str(given.get(name, "")).lower() == "none":
            try:
                TypeAdapter(field.annotation).validate_python(given[name])
            except ValidationError:
                values[name] = None
    return values
