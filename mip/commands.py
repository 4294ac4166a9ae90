"""`paintsched export`: a MIP as a file for any other solver."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from paintsched import InputError, Instance, check, read_instance, read_schedule
from paintsched.cli.options import InstanceArgument
from paintsched.day.rules import require_rules
from paintsched.errors import listing
from paintsched.formats.disk import write_atomically
from paintsched.indexed import IndexedInstance

from .sizes import estimate
from .solvers import MIP_RULES
from .starts import dispatch_makespan
from .windows import TimeWindows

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
    from pyomo.environ import TextLabeler

    from .linear.search import FORMULATIONS

    if solver not in FORMULATIONS:
        raise InputError(f"--solver {solver!r}: only {' and '.join(FORMULATIONS)} can be exported")
    if (suffix := target.suffix.lower()) not in (".lp", ".mps"):
        raise InputError(f"{target}: the name should end in .lp or .mps")
    instance = read_instance(source)
    require_rules("export", MIP_RULES, instance)
    windows = TimeWindows(IndexedInstance(instance), _horizon(instance, start))
    estimate(solver, windows)
    model = FORMULATIONS[solver](windows, None).pyomo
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
    if start is None:
        return dispatch_makespan(instance)
    # A record may be quicker than the model allows, and would then give too short a horizon.
    schedule = replace(read_schedule(start), now=0)
    if violations := check(instance, schedule):
        raise InputError(listing(f"{start}: is infeasible", map(str, violations)))
    return schedule.makespan
