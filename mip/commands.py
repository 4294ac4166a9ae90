"""`paintsched export`: a MIP as a file for any other solver."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from paintsched import InputError, Instance, check, read_instance, read_schedule
from paintsched.cli.options import InstanceArgument
from paintsched.errors import listing
from paintsched.formats.disk import write_atomically
from paintsched.indexed import IndexedInstance

from .sizes import estimate
from .solvers import require_linear
from .starts import dispatch_makespan
from .windows import TimeWindows

__all__ = ["export"]


def export(
    source: InstanceArgument,
    target: Annotated[Path, typer.Argument(metavar="MODEL", help="A .lp or .mps file to write.")],
    solver: Annotated[
        str, typer.Option(help="The solver whose model is written: mip or mip-disjunctive.")
    ] = "mip",
    start: Annotated[
        Path | None, typer.Option(help="A feasible schedule, whose makespan is the horizon.")
    ] = None,
) -> None:
    """Write an instance's mixed-integer model in LP or MPS format."""
    from pyomo.environ import TextLabeler

    from .linear.search import FORMULATIONS

    if solver not in FORMULATIONS:
        raise InputError(f"--solver {solver!r}: only {' and '.join(FORMULATIONS)} can be exported")
    if (suffix := target.suffix.lower()) not in (".lp", ".mps"):
        raise InputError(f"{target}: the name should end in .lp or .mps")
    instance = read_instance(source)
    require_linear("export", instance)
    windows = TimeWindows(IndexedInstance(instance), _horizon(instance, start))
    if windows.least_makespan() > windows.horizon:
        raise InputError(f"{source}: no schedule ends by the deadline, so there is no model")
    estimate(solver, windows)
    formulation = FORMULATIONS[solver](windows, None)
    model = formulation.pyomo
    if instance.parameters.objective == "cost":
        model.objective.expr = formulation.cost()
    label = TextLabeler()
    options: dict[str, object] = {
        "labeler": lambda part: "makespan(0)" if part is model.makespan else label(part)
    }
    # Not all readers of MPS know the section for the objective's sense.
    options |= {"skip_objective_sense": True} if suffix == ".mps" else {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model{suffix}")
        model.write(str(path), io_options=options)
        write_atomically(target, path.read_bytes())
    print(
        f"{target}: {model.nvariables():,} variables, "
        f"{model.nconstraints():,} constraints, horizon {windows.horizon:,} minutes"
    )


def _horizon(instance: Instance, start: Path | None) -> int | None:
    if instance.parameters.objective == "cost":
        if start is not None:
            raise InputError(
                "--start: the cheapest schedule may be longer than this one, so it gives no "
                "horizon for the cost; give the instance a deadline instead"
            )
        return None
    if start is None:
        return dispatch_makespan(instance)
    # Started tasks may have been faster than the model allows, giving too short a horizon.
    schedule = replace(read_schedule(start), now=0)
    if violations := check(instance, schedule):
        raise InputError(listing(f"{start}: is infeasible", map(str, violations)))
    return schedule.makespan
