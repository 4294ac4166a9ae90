"""Building the CP-SAT model and searching it, under a run's clock."""

import time
from functools import partial
from typing import Literal

from paintsched import Schedule

from ..backends import LibrarySettings, Options
from ..events import Bound, BuildStoppedError, ModelSize, Report, SearchEnded, SearchLimits
from ..sizes import estimate
from ..subprocess_solve import run_within_limits
from ..windows import TimeWindows
from . import library
from .branching import branch_on_modes_then_starts
from .cost import cost
from .cuts import CUTS
from .day_rules import DAY_RULES, reassignments
from .equations import EQUATIONS
from .model import CpSatModel

Aim = Literal[
    "first schedule",
    "any schedule",
    "better schedules",
    "proof",
    "fewest reassignments",
    "cheapest",
    "fastest at this cost",
]

FAMILIES = (*EQUATIONS, *DAY_RULES, *CUTS)
# In order of use. The first tries targets between bound and schedule, which moves both. The LP is
# too weak here to pay for its time, so it comes last. CP-SAT keeps some threads for local search.
_SUBSOLVERS = ["objective_lb_search_no_lp", "no_lp", "quick_restart_no_lp", "default_lp", "max_lp"]
_FIRST_SCHEDULE: Options = {
    "num_workers": 1,
    "search_branching": "FIXED_SEARCH",
    "stop_after_first_solution": True,
    "max_number_of_conflicts": 1000,
    "cp_model_presolve": False,
    "symmetry_level": 0,
}
_BETTER_SCHEDULES: Options = {"max_number_of_conflicts": 2000, "use_sat_inprocessing": False}
_ANY_SCHEDULE: Options = {"stop_after_first_solution": True}
# The makespan only breaks a tie here, so it gets little effort and needs no proof.
_FASTEST_AT_THIS_COST: Options = {"num_workers": 1, "max_number_of_conflicts": 2000}
# Bounds on the cost come from the workers' loads, which only the LP adds up.
_CHEAPEST: Options = {
    "linearization_level": 1,
    "subsolvers": ["default_lp", "no_lp", "core", "quick_restart", "max_lp"],
}
_PARAMETERS: dict[Aim, Options] = {
    "first schedule": _FIRST_SCHEDULE,
    "any schedule": _ANY_SCHEDULE,
    "cheapest": _CHEAPEST,
    "fastest at this cost": _FASTEST_AT_THIS_COST,
}


def search(
    windows: TimeWindows,
    start: Schedule | None,
    aim: Aim,
    settings: LibrarySettings,
    limits: SearchLimits,
    report: Report,
) -> None:
    """Minimise the makespan, the cost or a replan's reassignments. The bounds are on that one."""
    job = partial(_build_and_search, windows, start, aim, settings)
    run_within_limits(job, "cp-sat", estimate("cp-sat", windows).nonzeros, limits, report)


def _build_and_search(
    windows: TimeWindows,
    start: Schedule | None,
    aim: Aim,
    settings: LibrarySettings,
    limits: SearchLimits,
    report: Report,
) -> None:
    began = time.perf_counter()
    if windows.least_makespan() > windows.horizon:
        report(SearchEnded("infeasible"))
        return
    try:
        model = CpSatModel(windows, start, limits)
        for add_family in FAMILIES:
            add_family(model)
        if aim == "first schedule":
            branch_on_modes_then_starts(model)
        _set_objective(model, start, aim)
        report(_size(model, time.perf_counter() - began))
    except BuildStoppedError:
        return
    if aim not in ("fewest reassignments", "cheapest"):
        report(Bound(windows.least_makespan()))
    parameters = _parameters(aim, limits.threads)
    library.solve(
        model.sat, parameters, lambda found: model.schedule(found.value), settings, limits, report
    )


def _set_objective(model: CpSatModel, start: Schedule | None, aim: Aim) -> None:
    """The default is the makespan. A tie-breaking objective may not worsen the main ones."""
    indexed = model.windows.indexed
    if aim == "cheapest":
        model.sat.minimize(cost(model))
    elif aim == "fewest reassignments":
        model.sat.minimize(reassignments(model))
    breaks_a_tie = aim in ("fewest reassignments", "fastest at this cost")
    if start is not None and breaks_a_tie and indexed.objective != "makespan":
        score = indexed.score(start)
        model.sat.add(cost(model) <= (score.cost - indexed.recorded_cost) // indexed.rate_unit)
        if indexed.objective == "cost":
            model.sat.add(reassignments(model) <= score.reassignments)


def _parameters(aim: Aim, threads: int) -> Options:
    if aim in _PARAMETERS:
        return _PARAMETERS[aim]
    if threads > 1:
        return {"subsolvers": _SUBSOLVERS}
    if aim == "better schedules":
        return _BETTER_SCHEDULES
    # It finds no schedule before the best, which for reassignments a large replan may never reach.
    return {"use_objective_lb_search": aim == "proof"}


def _size(model: CpSatModel, seconds: float) -> ModelSize:
    """Non-zeros are the terms of the linear and Boolean constraints."""
    proto, nonzeros = model.sat.proto, 0
    for row in model.each(proto.constraints):
        nonzeros += len(row.enforcement_literal)
        if row.has_linear():
            nonzeros += len(row.linear.vars)
        for kind in ("exactly_one", "at_most_one", "bool_or", "bool_and"):
            if getattr(row, f"has_{kind}")():
                nonzeros += len(getattr(row, kind).literals)
    return ModelSize(len(proto.variables), len(proto.constraints), nonzeros, seconds)
