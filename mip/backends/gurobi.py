"""Solving a MIP with Gurobi."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from paintsched import InputError, RunContext
from paintsched.context import SolverError

from ..events import CLOSED_GAP, Bound, CallbackReporter, Infeasible, Report
from ..linear.matrix import Matrix

try:
    import gurobipy
    from gurobipy import GRB
except ImportError:
    raise InputError(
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


def solve(matrix: Matrix, context: RunContext, report: Report) -> None:
    reporter = CallbackReporter(report)
    with _new_model() as model:
        variables = _load(model, matrix, context)

        def on_progress(_: object, where: int) -> None:
            if where == GRB.Callback.MIPSOL:
                reporter.report(lambda: matrix.schedule(model.cbGetSolution(variables)))
            elif where == GRB.Callback.MIP:
                reporter.report(lambda: Bound(model.cbGet(GRB.Callback.MIP_OBJBND)))
            if reporter.failed or context.should_stop():
                model.terminate()

        model.optimize(on_progress)
        reporter.raise_failure()
        if model.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):
            report(Infeasible())
        elif model.Status in (GRB.OPTIMAL, GRB.TIME_LIMIT, GRB.INTERRUPTED):
            if model.SolCount:
                report(matrix.schedule(variables.X))
            report(Bound(getattr(model, "ObjBound", 0)))
        else:
            raise SolverError(f"Gurobi failed with status {model.Status}")
        if model.Status == GRB.INTERRUPTED and not context.should_stop():
            raise KeyboardInterrupt  # Gurobi takes Ctrl-C for itself while it runs.


@contextmanager
def _new_model() -> Iterator[Any]:
    try:
        environment = gurobipy.Env(params={"OutputFlag": 0})
    except gurobipy.GurobiError as error:
        raise InputError(f"Gurobi has no usable licence ({error}); {_ADVICE}") from None
    try:
        with environment, gurobipy.Model(env=environment) as model:
            yield model
    except gurobipy.GurobiError as error:
        if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise
        raise InputError(
            f"the model is too large for Gurobi's size-limited licence, which allows "
            f"{_BUNDLED_LIMIT:,} variables and {_BUNDLED_LIMIT:,} constraints; {_ADVICE}"
        ) from None


def _load(model: Any, matrix: Matrix, context: RunContext) -> Any:
    kinds = np.where(matrix.integer, GRB.INTEGER, GRB.CONTINUOUS)
    variables = model.addMVar(len(kinds), matrix.lower, matrix.upper, matrix.cost, kinds)
    model.addMConstr(matrix.rows, variables, np.array([*">=<"])[matrix.sense + 1], matrix.rhs)
    if context.best is not None:
        variables.Start = matrix.start
    options = {
        "Threads": context.threads,
        "Seed": context.seed % (GRB.MAXINT + 1),
        "TimeLimit": context.remaining(),
        "MIPGap": 0,
        "MIPGapAbs": CLOSED_GAP,
        "IntFeasTol": matrix.tolerance,
    }
    for name, value in options.items():
        model.setParam(name, value)
    return variables
