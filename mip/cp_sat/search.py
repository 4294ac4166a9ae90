"""Building the CP-SAT model and searching it, under a run's clock."""

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from paintsched import RunContext
from paintsched.context import SolverError

from ..events import Bound, CallbackReporter, Infeasible, ModelSize, Report
from ..windows import TimeWindows
from .cuts import CUTS
from .equations import EQUATIONS
from .model import BuildStoppedError, CpSatModel

FAMILIES = (*EQUATIONS, *CUTS)
_POLL_SECONDS = 0.01
# In order of use. The first tries targets between bound and schedule, which moves both. The LP is
# too weak here to pay for its time, so it comes last. CP-SAT keeps some threads for local search.
_SUBSOLVERS = ("objective_lb_search_no_lp", "no_lp", "quick_restart_no_lp", "default_lp", "max_lp")


def search(windows: TimeWindows, context: RunContext, report: Report) -> None:
    began = time.perf_counter()
    try:
        model = CpSatModel(windows, context.best, context.should_stop)
        for add_family in FAMILIES:
            add_family(model)
        report(_size(model, time.perf_counter() - began))
    except BuildStoppedError:
        return
    solver = _solver(context)
    status = _solve(solver, model, context, report)
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT rejected the model: {solver.solution_info()}")
    report(Infeasible() if status == cp_model.INFEASIBLE else Bound(solver.best_objective_bound))


def _solver(context: RunContext) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = context.threads
    parameters.random_seed = context.seed
    parameters.catch_sigint_signal = False
    parameters.linearization_level = 0
    if context.threads == 1:
        parameters.use_objective_lb_search = True
    else:
        parameters.subsolvers.extend(_SUBSOLVERS)
    if math.isfinite(context.remaining()):
        parameters.max_time_in_seconds = context.remaining()
    return solver


def _solve(
    solver: cp_model.CpSolver, model: CpSatModel, context: RunContext, report: Report
) -> cp_model.CpSolverStatus:
    """Search in another thread, so that this one can act on Ctrl-C and on other solvers."""
    reporter = CallbackReporter(report)
    solver.best_bound_callback = lambda bound: reporter.report(lambda: Bound(bound))
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model.sat, _SolutionCallback(model, reporter))
        try:
            while not (running.done() or context.should_stop() or reporter.failed):
                wait([running], _POLL_SECONDS)
        finally:
            # A request that comes before the search has begun is lost, so it is repeated.
            while not running.done():
                solver.stop_search()
                wait([running], _POLL_SECONDS)
    reporter.raise_failure()
    return running.result()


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
