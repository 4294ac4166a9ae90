"""Solving a MIP with HiGHS."""

import threading
from typing import Any

import highspy
import numpy as np

from paintsched import InputError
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
from . import LibrarySettings, Options, refuse_looser_tolerance, refuse_option

_Status = highspy.HighsModelStatus
# HiGHS calls its limits on nodes and leaves limits on solutions too.
_ORDINARY_STOPS = (
    *(_Status.kTimeLimit, _Status.kIterationLimit, _Status.kSolutionLimit, _Status.kMemoryLimit),
    *(_Status.kInterrupt, _Status.kObjectiveTarget),
)
_CHANGE_THE_MODEL = (
    *("objective_bound", "solve_relaxation", "infinite_bound", "infinite_cost"),
    *("small_matrix_value", "user_objective_scale", "user_bound_scale"),
)
# Long chains of steps stall the simplex method at the root, and two rules of presolve: probing (15)
# and enumeration (16).
_FOR_MINUTES = {"mip_lp_solver": "ipm", "presolve_rule_off": 2**15 + 2**16}


def check_licence(variables: int) -> None:
    """HiGHS needs no licence."""


def check_options(options: Options) -> None:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    for name, value in options.items():
        refuse_option(name, threads=name == "threads", unsound=name in _CHANGE_THE_MODEL)
        status, default = highs.getOptionValue(name)
        if status == highspy.HighsStatus.kError:
            raise InputError(f"options: HiGHS has no option {name!r}")
        if highs.setOptionValue(name, str(value)) == highspy.HighsStatus.kError:
            raise InputError(f"options: HiGHS does not take {value!r} for {name}")
        if name.endswith("tolerance"):
            refuse_looser_tolerance(name, highs.getOptionValue(name)[1], default)


def solve(matrix: Matrix, settings: LibrarySettings, limits: SearchLimits, report: Report) -> None:
    highs, reporter, stop = highspy.Highs(), CallbackReporter(report), threading.Event()

    def on_solution(event: Any) -> None:
        reporter.report_nodes(event.data_out.mip_node_count)
        reporter.report(lambda: ColumnValues(event.data_out.mip_solution.tolist()))

    def on_progress(event: Any) -> None:
        reporter.report_nodes(event.data_out.mip_node_count)
        if event.data_out.mip_node_count > 0:
            reporter.report(RootSolved)
        reporter.report(lambda: Bound(event.data_out.mip_dual_bound))
        event.interrupt(stop.is_set())

    if settings.log:
        highs.cbLogging += lambda event: reporter.log(event.message)
    if is_mip := matrix.integer.any():
        highs.cbMipImprovingSolution += on_solution
        highs.cbMipInterrupt += on_progress
    else:
        highs.cbSimplexInterrupt += lambda event: event.interrupt(stop.is_set())
        highs.cbIpmInterrupt += lambda event: event.interrupt(stop.is_set())
    _load(highs, matrix, settings, limits)
    reporter.run_in_thread(lambda: _run(highs), limits, stop.set)
    status, info = highs.getModelStatus(), highs.getInfo()
    reporter.report_nodes(info.mip_node_count)
    if status == _Status.kInfeasible or (
        status == _Status.kUnboundedOrInfeasible and matrix.is_bounded
    ):
        report(SearchEnded("infeasible"))
    elif status == _Status.kOptimal or status in _ORDINARY_STOPS:
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            report(ColumnValues(highs.getSolution().col_value))
        if is_mip or status == _Status.kOptimal:
            report(Bound(info.mip_dual_bound if is_mip else info.objective_function_value))
        report(SearchEnded("finished" if status == _Status.kOptimal else "stopped"))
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


def _load(highs: Any, matrix: Matrix, settings: LibrarySettings, limits: SearchLimits) -> None:
    rows = matrix.rows
    options = {
        "log_to_console": False,
        "output_flag": settings.log or "log_file" in settings.options,
        "threads": limits.threads,
        "random_seed": limits.seed,
        "time_limit": limits.remaining(),
        "mip_rel_gap": 0.0,
        "mip_abs_gap": matrix.closed_gap,
        "mip_feasibility_tolerance": matrix.tolerance,
        **(_FOR_MINUTES if matrix.is_time_indexed else {}),
        **({"solver": "ipm"} if matrix.is_time_indexed and not matrix.integer.any() else {}),
        **{name: str(value) for name, value in settings.options.items()},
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


def _check_status(status: object, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS rejected {what}")
