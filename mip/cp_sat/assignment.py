"""The cheapest assignment whose loads fit a horizon: a relaxation that leaves out all times."""

from collections import defaultdict
from functools import partial

from ortools.sat.python.cp_model import CpModel, CpSolverSolutionCallback, IntVar, LinearExpr

from paintsched.bounds.cost import free_minutes
from paintsched.indexed import IndexedInstance

from ..backends import LibrarySettings, Options
from ..events import BuildStoppedError, ColumnValues, Report, SearchEnded, SearchLimits
from ..sizes import estimate
from ..subprocess_solve import run_within_limits
from ..windows import TimeWindows
from . import library

_PARAMETERS: Options = {"linearization_level": 2, "subsolvers": ["max_lp", "default_lp", "core"]}


def decides_the_cost(indexed: IndexedInstance) -> bool:
    """Whether the cost depends on the assignment alone, as it does without pumps and mixing."""
    mixing = indexed.paints and indexed.parameters.mixing_minutes
    return not (mixing or any(indexed.pump_tasks.values()))


def search_assignments(
    windows: TimeWindows, settings: LibrarySettings, limits: SearchLimits, report: Report
) -> None:
    """Report bounds on the cost, and as `ColumnValues` the workers of `windows.work`."""
    job = partial(_build_and_search, windows, settings)
    run_within_limits(job, "cp-sat", estimate("cp-sat", windows).nonzeros, limits, report)


def _build_and_search(
    windows: TimeWindows, settings: LibrarySettings, limits: SearchLimits, report: Report
) -> None:
    if windows.least_makespan() > windows.horizon:
        report(SearchEnded("infeasible"))
        return
    model, indexed = CpModel(), windows.indexed
    chosen: dict[int, dict[int, IntVar]] = {}
    loads: dict[int, dict[int, LinearExpr]] = defaultdict(dict)
    try:
        for task in limits.each(windows.work):
            chosen[task] = {mode.worker: model.new_bool_var("") for mode in windows.modes(task)}
            model.add_exactly_one(chosen[task].values())
            for worker, variable in chosen[task].items():
                loads[worker][task] = indexed.minutes[task][worker] * variable
    except BuildStoppedError:
        return
    network, end = windows.network, indexed.calendar.working(windows.horizon)
    totals = {worker: LinearExpr.sum([*load.values()]) for worker, load in loads.items()}
    for worker, load in loads.items():
        head, tail = (min(times[task] for task in load) for times in (network.head, network.tail))
        model.add(totals[worker] <= free_minutes(indexed, worker, head, end - tail))
    model.minimize(LinearExpr.sum([indexed.rates[w] * total for w, total in totals.items()]))

    def workers(found: CpSolverSolutionCallback) -> ColumnValues:
        return ColumnValues([w for by in chosen.values() for w in by if found.value(by[w])])

    library.solve(model, _PARAMETERS, workers, settings, limits, report)
