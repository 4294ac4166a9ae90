"""Solving a MIP with HiGHS."""

from typing import Any

import highspy
import numpy as np

from paintsched import RunContext
from paintsched.context import SolverError

from ..findings import CLOSED_GAP, Bound, NoSchedule, Relay, Report
from .matrix import Matrix

_Status = highspy.HighsModelStatus


def admit(variables: int) -> None:
    """HiGHS has no licence to refuse a model."""


def solve(matrix: Matrix, context: RunContext, report: Report) -> None:
    # HiGHS keeps the thread pool of its first run, and fails if a later one asks for another size.
    highspy.Highs.resetGlobalScheduler(True)
    highs, relay = _load(matrix, context), Relay(report)

    def on_solution(event: Any) -> None:
        relay.pass_on(lambda: matrix.schedule(event.data_out.mip_solution))

    def on_pause(event: Any) -> None:
        relay.pass_on(lambda: Bound(event.data_out.mip_dual_bound))
        event.interrupt(relay.failed or context.should_stop())

    highs.cbMipImprovingSolution += on_solution
    highs.cbMipInterrupt += on_pause
    highs.run()
    relay.raise_failure()
    status = highs.getModelStatus()
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        report(NoSchedule())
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
        **matrix.model.highs_options,
    }
    for name, value in options.items():
        _must_succeed(highs.setOptionValue(name, value), f"the option {name}")
    lowest = np.where(matrix.sense <= 0, matrix.limit, -np.inf)
    highest = np.where(matrix.sense >= 0, matrix.limit, np.inf)
    status = highs.passModel(
        *(len(matrix.cost), len(lowest), rows.nnz),
        *(highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMinimize, 0.0),
        *(matrix.cost, matrix.lowest, matrix.highest, lowest, highest),
        *(rows.indptr, rows.indices, rows.data, matrix.integer.astype(np.int32)),
    )
    _must_succeed(status, "the model")
    if context.best is not None:
        start = highspy.HighsSolution()
        start.col_value = matrix.start
        _must_succeed(highs.setSolution(start), "the start")
    return highs


def _must_succeed(status: object, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS rejected {what}")
