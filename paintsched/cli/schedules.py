"""The commands that make and judge schedules."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import checker, solving
from ..formats import read_instance, read_schedule, write_schedule
from ..registry import DEFAULT_SOLVER, get_solver
from .options import InstanceArgument, ParamOption, SeedOption, TimeLimitOption, key_values


def solve(
    source: InstanceArgument,
    solver: Annotated[str, typer.Option(help="See `paintsched solvers`.")] = DEFAULT_SOLVER,
    time_limit: TimeLimitOption = None,
    seed: SeedOption = 0,
    threads: Annotated[int | None, typer.Option(help="Default: all cores, at most 8.")] = None,
    param: ParamOption = None,
    start: Annotated[Path | None, typer.Option(help="A feasible schedule to improve on.")] = None,
    out: Annotated[Path | None, typer.Option(help="Where to write the schedule.")] = None,
) -> None:
    """Schedule an instance. Ctrl-C stops with the best schedule so far."""
    instance = read_instance(source)
    chosen = get_solver(solver)
    parameters: dict[str, Any] = key_values(param)
    chosen.parse_parameters(parameters)  # Refuses keys such as `seed`, which would clash below.
    result = solving.solve(
        instance,
        chosen,
        time_limit=time_limit,
        seed=seed,
        threads=threads,
        start=read_schedule(start) if start else None,
        **parameters,
    )
    print(f"{result.status}: makespan {result.makespan}, bound {result.lower_bound}")
    if result.message:
        print(result.message, file=sys.stderr)
    if out and result.schedule:
        write_schedule(instance, result, out)
    if result.status not in ("optimal", "feasible"):
        raise typer.Exit(1)


def check(
    source: InstanceArgument,
    schedule_file: Annotated[Path, typer.Argument(metavar="SCHEDULE")],
) -> None:
    """List the rules that a schedule breaks."""
    instance, schedule = read_instance(source), read_schedule(schedule_file)
    if violations := checker.check(instance, schedule):
        print(*violations, sep="\n")
        raise typer.Exit(1)
    print(f"feasible, makespan {schedule.makespan}")
