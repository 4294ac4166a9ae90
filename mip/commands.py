"""`paintsched export`: a MIP as a file for any other solver."""

import tempfile
from pathlib import Path
from typing import Annotated

import typer

from paintsched import InputError, Instance, RunContext, check, read_instance, read_schedule
from paintsched.cli.options import InstanceArgument
from paintsched.errors import listing
from paintsched.formats.disk import write_atomically
from paintsched.indexed import IndexedInstance

from .problem import Problem
from .sizes import estimate
from .starts import dispatch_makespan

__all__ = ["export"]


def export(
    source: InstanceArgument,
    target: Annotated[Path, typer.Argument(metavar="MODEL", help="A .lp or .mps file to write.")],
    solver: Annotated[str, typer.Option(help="Whose model: mip or mip-disjunctive.")] = "mip",
    start: Annotated[
        Path | None, typer.Option(help="A feasible schedule, whose makespan is the horizon.")
    ] = None,
) -> None:
    """Write an instance's mixed-integer model in LP or MPS format."""
    from .linear.export import FORMATS, write_model
    from .linear.search import MODELS

    if solver not in MODELS:
        raise InputError(f"--solver {solver!r}: only {' and '.join(MODELS)} can be exported")
    if (suffix := target.suffix.lower()) not in FORMATS:
        raise InputError(f"{target}: the name should end in {' or '.join(FORMATS)}")
    instance = read_instance(source)
    problem = Problem(IndexedInstance(instance), _horizon(instance, start))
    estimate(solver, problem)
    model = MODELS[solver](problem, None)
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, f"model{suffix}")
        write_model(model, draft)
        write_atomically(target, draft.read_bytes())
    print(
        f"{target}: {model.pyomo.nvariables():,} variables, "
        f"{model.pyomo.nconstraints():,} constraints, horizon {problem.horizon:,} minutes"
    )


def _horizon(instance: Instance, start: Path | None) -> int | None:
    if start is None:
        return dispatch_makespan(RunContext(instance))
    schedule = read_schedule(start)
    if violations := check(instance, schedule):
        raise InputError(listing(f"{start}: is infeasible", map(str, violations)))
    return schedule.makespan
