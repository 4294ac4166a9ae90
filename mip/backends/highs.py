"""Solving a MIP with HiGHS."""

from typing import Any

import highspy
import numpy as np

from paintsched import RunContext
from paintsched.context import SolverError

from ..events import CLOSED_GAP, Bound, CallbackReporter, Infeasible, Report
from ..linear.matrix import Matrix

_Status = highspy.HighsModelStatus


def check_licence(variables: int) -> None:
    """HiGHS needs no licence."""


def solve(matrix: Matrix, context: RunContext, report: Report) -> None:
    # HiGHS keeps the thread pool of its first run, and fails if a later one asks for another size.
    highspy.Highs.resetGlobalScheduler(True)
    highs, reporter = _load(matrix, context), CallbackReporter(report)

    def on_solution(event: Any) -> None:
        reporter.report(lambda: matrix.schedule(event.data_out.mip_solution))

    def on_progress(event: Any) -> None:
        reporter.report(lambda: Bound(event.data_out.mip_dual_bound))
        event.interrupt(reporter.failed or context.should_stop())

    highs.cbMipImprovingSolution += on_solution
    highs.cbMipInterrupt += on_progress
    highs.run()
    reporter.raise_failure()
    status = highs.getModelStatus()
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        report(Infeasible())
    elif status in (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt):
        if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            report(matrix.schedule(np.array(highs.getSolution().col_value)))
        report(Bound(highs.getInfo().mip_dual_bound))
    else:
        raise SolverError(f"HiGHS failed: {highs.modelStatusToString(status)}")


def _load(matrix: Matrix, context: RunContext) -> Any:
    highs, rows = highspy.Highs(), matrix.rows
    options = {
        "output_flag": False,
        "threads": context.threads,
        "random_seed": context.seed,
        "time_limit": context.remaining(),
        "mip_rel_gap": 0.0,
        "mip_abs_gap": CLOSED_GAP,
        "mip_feasibility_tolerance": matrix.tolerance,
        **matrix.formulation.highs_options,
    }
    for name, value in options.items():
        _check_status(highs.setOptionValue(name, value), f"the option {name}")
    lower = np.where(matrix.sense <= 0, matrix.rhs, -np.inf)
    upper = np.where(matrix.sense >= 0, matrix.rhs, np.inf)
    status = highs.passModel(
        *(len(matrix.cost), len(lower), rows.nnz),
        *(highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMinimize, 0.0),
        *(matrix.cost, matrix.lower, matrix.upper, lower, upper),
        *(rows.indptr, rows.indices, rows.data, matrix.integer.astype(np.int32)),
    )
    _check_status(status, "the model")
    if context.best is not None:
        start = highspy.HighsSolution()
        start.col_value = matrix.start
        _check_status(highs.setSolution(start), "the start")
    return highs


def _check_status(status: object, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS rejected {what}")
