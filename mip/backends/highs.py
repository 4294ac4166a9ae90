"""Solving a MIP with HiGHS."""

import threading
from typing import Any

import highspy
import numpy as np

from paintsched.context import SolverError

from ..events import (
    Bound,
    CallbackReporter,
    ColumnValues,
    Report,
    RootSolved,
    SearchEnded,
    SearchLimits,
)
from ..linear.matrix import Matrix

_Status = highspy.HighsModelStatus


def check_licence(variables: int) -> None:
    """HiGHS needs no licence."""


def solve(matrix: Matrix, limits: SearchLimits, report: Report) -> None:
    highs, reporter, stop = _load(matrix, limits), CallbackReporter(report), threading.Event()

    def on_solution(event: Any) -> None:
        reporter.report(lambda: ColumnValues(event.data_out.mip_solution.tolist()))

    def on_progress(event: Any) -> None:
        if event.data_out.mip_node_count > 0:
            reporter.report(RootSolved)
        reporter.report(lambda: Bound(event.data_out.mip_dual_bound))
        event.interrupt(stop.is_set())

    highs.cbMipImprovingSolution += on_solution
    highs.cbMipInterrupt += on_progress
    reporter.run_in_thread(lambda: _run(highs), limits, stop.set)
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == _Status.kInfeasible or (
        status == _Status.kUnboundedOrInfeasible and matrix.is_bounded
    ):
        report(SearchEnded("infeasible"))
    elif status in (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt):
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            report(ColumnValues(highs.getSolution().col_value))
        if matrix.integer.any():
            report(Bound(info.mip_dual_bound))
        report(SearchEnded("optimal" if status == _Status.kOptimal else "stopped"))
    else:
        raise SolverError(f"HiGHS ended with the status {highs.modelStatusToString(status)!r}")


def _run(highs: Any) -> None:
    """HiGHS keeps a thread pool for each thread that calls it, so a new thread gets a new pool.

    An old pool would ignore `threads`, and would crash a process that was forked from this one.
    """
    try:
        highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def _load(matrix: Matrix, limits: SearchLimits) -> Any:
    highs, rows = highspy.Highs(), matrix.rows
    options = {
        "output_flag": False,
        "threads": limits.threads,
        "random_seed": limits.seed,
        "time_limit": limits.remaining(),
        "mip_rel_gap": 0.0,
        "mip_abs_gap": matrix.closed_gap,
        "mip_feasibility_tolerance": matrix.tolerance,
        **matrix.highs_options,
    }
    for name, value in options.items():
        _check_status(highs.setOptionValue(name, value), f"the option {name}")
    status = highs.passModel(
        *(len(matrix.cost), len(matrix.row_lower), rows.nnz),
        *(highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMinimize, 0.0),
        *(matrix.cost, matrix.lower, matrix.upper, matrix.row_lower, matrix.row_upper),
        *(rows.indptr, rows.indices, rows.data, matrix.integer.astype(np.int32)),
    )
    _check_status(status, "the model")
    if matrix.start is not None:
        start = highspy.HighsSolution()
        start.col_value = matrix.start
        _check_status(highs.setSolution(start), "the start")
    return highs


def _check_status(status: object, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS rejected {what}")
