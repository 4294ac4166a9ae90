"""Solving a MIP with Gurobi."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import numpy as np

from paintsched import InputError
from paintsched.context import SolverError
from paintsched.errors import MissingDependencyError, ModelTooLargeError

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

try:
    import gurobipy
    from gurobipy import GRB
except ImportError:
    raise MissingDependencyError(
        "backend=gurobi needs gurobipy: install paintsched[gurobi], or use --param backend=highs"
    ) from None

_BUNDLED_LIMIT = 2000
_ADVICE = (
    "point GRB_LICENSE_FILE at a full licence, or use --param backend=highs or --solver cp-sat"
)
_ORDINARY_STOPS = (
    *(GRB.TIME_LIMIT, GRB.WORK_LIMIT, GRB.NODE_LIMIT, GRB.ITERATION_LIMIT, GRB.SOLUTION_LIMIT),
    *(GRB.MEM_LIMIT, GRB.USER_OBJ_LIMIT, GRB.INTERRUPTED, GRB.SUBOPTIMAL),
)
_TOLERANCES = ("FeasibilityTol", "OptimalityTol", "IntFeasTol", "BarConvTol")


def check_licence(variables: int) -> None:
    """Try the licence on an empty model, so that none is built in vain."""
    if variables > _BUNDLED_LIMIT:
        with _new_model() as model:
            model.addMVar(_BUNDLED_LIMIT + 1)
            model.optimize()


def check_options(options: Options) -> None:
    """Gurobi ignores case and underscores in a parameter's name."""
    names = {name.lower(): name for name in dir(GRB.Param) if not name.startswith("_")}
    for given, value in options.items():
        if (name := names.get(given.lower().replace("_", ""))) is None:
            raise InputError(f"options: Gurobi has no parameter {given!r}")
        refuse_option(name, threads=name == "Threads", unsound=name == "Cutoff")
        with _new_model() as model:
            _, kind, _, least, greatest, default = model.getParamInfo(name)
        allowed = isinstance(value, (int, float) if kind is float else kind)
        if not allowed or (kind is not str and not least <= value <= greatest):
            raise InputError(f"options: Gurobi does not take {value!r} for {name}")
        if name in _TOLERANCES or (name.startswith("PDHG") and name.endswith("Tol")):
            refuse_looser_tolerance(name, cast(float, value), default)


def solve(matrix: Matrix, settings: LibrarySettings, limits: SearchLimits, report: Report) -> None:
    reporter = CallbackReporter(report)
    with _new_model() as model:
        variables = _load(model, matrix)
        _set_parameters(model, matrix, settings, limits)

        def on_progress(_: object, where: int) -> None:
            if where == GRB.Callback.MESSAGE and settings.log:
                reporter.log(model.cbGet(GRB.Callback.MSG_STRING))
            elif where == GRB.Callback.MIPSOL:
                reporter.report_nodes(model.cbGet(GRB.Callback.MIPSOL_NODCNT))
                reporter.report(lambda: ColumnValues(model.cbGetSolution(variables).tolist()))
            elif where == GRB.Callback.MIP:
                reporter.report_nodes(nodes := model.cbGet(GRB.Callback.MIP_NODCNT))
                if nodes > 0:
                    reporter.report(RootSolved)
                reporter.report(lambda: Bound(model.cbGet(GRB.Callback.MIP_OBJBND)))
            if reporter.failed or limits.should_stop():
                model.terminate()

        model.optimize(on_progress)
        reporter.report_nodes(model.NodeCount)
        reporter.raise_failure()
        if model.Status == GRB.INFEASIBLE or (
            model.Status == GRB.INF_OR_UNBD and matrix.is_bounded
        ):
            report(SearchEnded("infeasible"))
        elif model.Status == GRB.OPTIMAL or model.Status in _ORDINARY_STOPS:
            if model.SolCount:
                report(ColumnValues(variables.X.tolist()))
            if model.IsMIP:
                report(Bound(getattr(model, "ObjBound", -np.inf)))
            elif model.Status == GRB.OPTIMAL:
                report(Bound(model.ObjVal))
            report(SearchEnded("finished" if model.Status == GRB.OPTIMAL else "stopped"))
        elif model.Status in (GRB.UNBOUNDED, GRB.INF_OR_UNBD):
            raise SolverError("Gurobi found the model unbounded or infeasible")
        else:
            raise SolverError(f"Gurobi failed with status {model.Status}")
        if model.Status == GRB.INTERRUPTED and not limits.should_stop():
            raise KeyboardInterrupt  # Gurobi takes Ctrl-C for itself while it runs.


@contextmanager
def _new_model() -> Iterator[Any]:
    try:
        environment = gurobipy.Env(params={"OutputFlag": 0})
    except gurobipy.GurobiError as error:
        raise MissingDependencyError(f"Gurobi has no usable licence ({error}); {_ADVICE}") from None
    try:
        with environment, gurobipy.Model(env=environment) as model:
            yield model
    except gurobipy.GurobiError as error:
        if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise
        raise ModelTooLargeError(
            f"the model is too large for Gurobi's size-limited licence, which allows "
            f"{_BUNDLED_LIMIT:,} variables and {_BUNDLED_LIMIT:,} constraints; {_ADVICE}"
        ) from None


def _load(model: Any, matrix: Matrix) -> Any:
    kinds = np.where(matrix.integer, GRB.INTEGER, GRB.CONTINUOUS)
    variables = model.addMVar(len(kinds), matrix.lower, matrix.upper, matrix.cost, kinds)
    equal = matrix.row_lower == matrix.row_upper
    for sense, sides, chosen in (
        (GRB.EQUAL, matrix.row_lower, equal),
        (GRB.GREATER_EQUAL, matrix.row_lower, ~equal & np.isfinite(matrix.row_lower)),
        (GRB.LESS_EQUAL, matrix.row_upper, ~equal & np.isfinite(matrix.row_upper)),
    ):
        model.addMConstr(matrix.rows[np.flatnonzero(chosen)], variables, sense, sides[chosen])
    if matrix.start is not None:
        variables.Start = matrix.start
    return variables


def _set_parameters(
    model: Any, matrix: Matrix, settings: LibrarySettings, limits: SearchLimits
) -> None:
    """A file gurobi.env applies too, but for these and for what could make a proof false."""
    infos = map(model.getParamInfo, _TOLERANCES)
    parameters = {
        **{name: min(value, default) for name, _, value, _, _, default in infos},
        "Cutoff": GRB.INFINITY,
        "LogToConsole": 0,
        "Threads": limits.threads,
        "Seed": limits.seed % (GRB.MAXINT + 1),
        "TimeLimit": limits.remaining(),
        "MIPGap": 0,
        "MIPGapAbs": matrix.closed_gap,
        "IntFeasTol": matrix.tolerance,
    }
    for name, value in (*parameters.items(), *settings.options.items()):
        model.setParam(name, value)
    model.Params.IntFeasTol = min(model.Params.IntFeasTol, matrix.tolerance)
    if settings.log or model.Params.LogFile:
        model.Params.OutputFlag = 1
