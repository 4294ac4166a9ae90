"""Building a MIP and solving it."""

import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import Constraint

from paintsched import Instance, Schedule
from paintsched.indexed import IndexedInstance

from ..backends import load_backend
from ..events import Bound, ColumnValues, Event, Report, SearchEnded, SearchLimits
from ..parameters import MipParameters
from ..windows import TimeWindows
from .disjunctive import Disjunctive
from .formulation import Formulation, Variable
from .matrix import Matrix, linear_row, to_matrix
from .time_indexed import TimeIndexed

FORMULATIONS: dict[str, type[Formulation]] = {"mip": TimeIndexed, "mip-disjunctive": Disjunctive}
_HORIZON_GROWTH = 0.03


def rising_horizons(first: int, last: int) -> Iterator[int]:
    """Horizons to try in turn. The time-indexed model is far easier if it has little slack."""
    while first < last:
        yield first
        first += 1 + int(_HORIZON_GROWTH * first)
    yield last


def search_horizons(
    horizons: Sequence[int],
    search_one: Callable[[int, SearchLimits, Report], None],
    limits: SearchLimits,
    report: Report,
) -> None:
    """Minimise the makespan under the first of the horizons that has a schedule."""
    ended = SearchEnded("stopped")

    def translate(horizon: int, event: Event) -> None:
        nonlocal ended
        match event:
            case Bound(value):
                # A model knows nothing of the schedules that end after its horizon.
                report(Bound(min(value, horizon + 1)))
            case SearchEnded():
                ended = event
            case _:
                report(event)

    for horizon in horizons:
        search_one(horizon, limits, partial(translate, horizon))
        if ended.outcome != "infeasible" or horizon == horizons[-1]:
            report(ended)
            return
        report(Bound(horizon + 1))
        if limits.should_stop():
            return


def search(
    kind: type[Formulation],
    parameters: MipParameters,
    instance: Instance,
    start: Schedule | None,
    horizon: int,
    limits: SearchLimits,
    report: Report,
) -> None:
    """Build and solve the model under this horizon. A start that ends later is left out."""
    began, windows = time.perf_counter(), TimeWindows(IndexedInstance(instance), horizon)
    start = start if start is not None and start.makespan <= horizon else None
    with PauseGC():  # The collector would walk all the new objects many times, and free none.
        formulation = kind(windows, start)
        matrix, columns = compile_formulation(formulation)
    numbers = {id(variable): number for number, variable in enumerate(columns)}
    report(matrix.size(time.perf_counter() - began))
    if parameters.relax:
        matrix = matrix.relaxed()
    else:
        report(Bound(windows.least_makespan()))

    def translate(event: Event) -> None:
        if not isinstance(event, ColumnValues):
            report(event)
        elif not parameters.relax:
            report(formulation.schedule(lambda variable: event.values[numbers[id(variable)]]))

    load_backend(parameters.backend).solve(matrix, parameters.settings, limits, translate)


def compile_formulation(formulation: Formulation) -> tuple[Matrix, list[Variable]]:
    """The arrays, with the start's values if there is one, and the variable of each column."""
    constraints = formulation.pyomo.component_data_objects(Constraint, active=True)
    cost, horizon = [(formulation.makespan, 1.0)], formulation.windows.horizon
    matrix, columns = to_matrix(
        cost, map(linear_row, constraints), horizon, formulation.is_time_indexed
    )
    if formulation.has_start:
        matrix.start = np.array([variable.value for variable in columns], float)
    return matrix, columns
