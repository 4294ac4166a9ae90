"""Building the CP-SAT model and searching it, under a run's clock."""

import time

from ortools.sat.python import cp_model

from paintsched import Schedule
from paintsched.context import SolverError

from ..events import (
    Bound,
    BuildStoppedError,
    CallbackReporter,
    ModelSize,
    Report,
    RootSolved,
    SearchEnded,
    SearchLimits,
)
from ..windows import TimeWindows
from .cuts import CUTS
from .day_rules import DAY_RULES, reassignments
from .equations import EQUATIONS
from .model import CpSatModel

FAMILIES = (*EQUATIONS, *DAY_RULES, *CUTS)
# In order of use. The first tries targets between bound and schedule, which moves both. The LP is
# too weak here to pay for its time, so it comes last. CP-SAT keeps some threads for local search.
_SUBSOLVERS = ("objective_lb_search_no_lp", "no_lp", "quick_restart_no_lp", "default_lp", "max_lp")


def search(
    windows: TimeWindows,
    start: Schedule | None,
    limits: SearchLimits,
    report: Report,
    *,
    fewest_reassignments: bool = False,
) -> None:
    """Minimise the makespan, or a replan's reassignments. The bounds are on that objective."""
    began = time.perf_counter()
    if windows.least_makespan() > windows.horizon:
        report(SearchEnded("infeasible"))
        return
    try:
        model = CpSatModel(windows, start, limits)
        for add_family in FAMILIES:
            add_family(model)
        report(_size(model, time.perf_counter() - began))
    except BuildStoppedError:
        return
    solver = _solver(limits)
    if fewest_reassignments:
        model.sat.minimize(reassignments(model))
        # That search finds no schedule before the best, which a large day may never reach.
        solver.parameters.use_objective_lb_search = False
    else:
        report(Bound(windows.least_makespan()))
    status = _solve(solver, model, limits, report)
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT rejected the model: {solver.solution_info()}")
    if status == cp_model.INFEASIBLE:
        report(SearchEnded("infeasible"))
    else:
        report(Bound(solver.best_objective_bound))
        report(SearchEnded("optimal" if status == cp_model.OPTIMAL else "stopped"))


def _solver(limits: SearchLimits) -> cp_model.CpSolver:
    """It gets no time limit, under which it gives up as soon as its next step might not fit."""
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = limits.threads
    parameters.random_seed = limits.seed
    parameters.catch_sigint_signal = False
    parameters.linearization_level = 0
    parameters.cp_model_probing_level = 0  # It takes seconds on large days, and helps no proof.
    if limits.threads == 1:
        parameters.use_objective_lb_search = True
    else:
        parameters.subsolvers.extend(_SUBSOLVERS)
    return solver


def _solve(
    solver: cp_model.CpSolver, model: CpSatModel, limits: SearchLimits, report: Report
) -> cp_model.CpSolverStatus:
    reporter = CallbackReporter(report)

    def on_bound(bound: float) -> None:
        reporter.report(lambda: Bound(bound))
        reporter.report(RootSolved)  # The first bound comes at the end of presolve.

    solver.best_bound_callback = on_bound
    callback = _SolutionCallback(model, reporter)
    return reporter.run_in_thread(
        lambda: solver.solve(model.sat, callback), limits, solver.stop_search
    )


class _SolutionCallback(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: CpSatModel, reporter: CallbackReporter) -> None:
        super().__init__()
        self._model, self._reporter = model, reporter

    def on_solution_callback(self) -> None:
        self._reporter.report(lambda: self._model.schedule(self.value))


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
