"""Solving a MIP with Gurobi."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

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


def check_licence(variables: int) -> None:
    """Try the licence on an empty model, so that none is built in vain."""
    with _new_model() as model:
        model.addMVar(min(variables, _BUNDLED_LIMIT + 1))
        model.optimize()


def solve(matrix: Matrix, limits: SearchLimits, report: Report) -> None:
    reporter = CallbackReporter(report)
    with _new_model() as model:
        variables = _load(model, matrix, limits)

        def on_progress(_: object, where: int) -> None:
            if where == GRB.Callback.MIPSOL:
                reporter.report(lambda: ColumnValues(model.cbGetSolution(variables).tolist()))
            elif where == GRB.Callback.MIP:
                if model.cbGet(GRB.Callback.MIP_NODCNT) > 0:
                    reporter.report(RootSolved)
                reporter.report(lambda: Bound(model.cbGet(GRB.Callback.MIP_OBJBND)))
            if reporter.failed or limits.should_stop():
                model.terminate()

        model.optimize(on_progress)
        reporter.raise_failure()
        if model.Status == GRB.INFEASIBLE or (
            model.Status == GRB.INF_OR_UNBD and matrix.is_bounded
        ):
            report(SearchEnded("infeasible"))
        elif model.Status in (GRB.OPTIMAL, GRB.TIME_LIMIT, GRB.INTERRUPTED):
            if model.SolCount:
                report(ColumnValues(variables.X.tolist()))
            if model.IsMIP:
                report(Bound(getattr(model, "ObjBound", -np.inf)))
            report(SearchEnded("optimal" if model.Status == GRB.OPTIMAL else "stopped"))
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


def _load(model: Any, matrix: Matrix, limits: SearchLimits) -> Any:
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
    options = {
        "Threads": limits.threads,
        "Seed": limits.seed % (GRB.MAXINT + 1),
        "TimeLimit": limits.remaining(),
        "MIPGap": 0,
        "MIPGapAbs": matrix.closed_gap,
        "IntFeasTol": matrix.tolerance,
    }
    for name, value in options.items():
        model.setParam(name, value)
    return variables
