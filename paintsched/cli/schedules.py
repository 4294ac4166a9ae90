"""The commands `solve`, `check` and `solvers`."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import checker, solving
from ..day.clock import parse_day_start, time_text
from ..errors import InputError, listing
from ..formats import check_schedule_target, read_instance, read_timed_schedule, write_schedule
from ..formats.schedules.schedule_table import TimedSchedule
from ..gantt import check_gantt_target, write_gantt
from ..instance import Instance
from ..plots.text import printable
from ..registry import DEFAULT_SOLVER, get_solver, solver_names
from ..result import Result
from ..schedule import Schedule
from .options import (
    EncodingOption,
    FormatOption,
    InstanceArgument,
    MaxEvaluationsOption,
    ParamOption,
    PdbOption,
    SeedOption,
    TimeLimitOption,
    debugging,
    key_values,
    post_mortem,
    refuse_overwrite,
)
from .summary import ProgressPrinter, makespan_text, result_lines, violation_lines

_OutOption = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Write .json, .csv, or .xlsx with work orders. Repeatable."),
]
_GanttOption = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Draw a chart as .png, .svg, .pdf or .html. Repeatable."),
]
_DayStartOption = Annotated[
    str | None, typer.Option(metavar="HH:MM", help="The clock time of minute 0, such as 07:30.")
]


def solve(
    source: InstanceArgument,
    solver: Annotated[str, typer.Option(help="See `paintsched solvers`.")] = DEFAULT_SOLVER,
    time_limit: TimeLimitOption = None,
    max_evaluations: MaxEvaluationsOption = None,
    seed: SeedOption = 0,
    threads: Annotated[int | None, typer.Option(help="Default: all cores, at most 8.")] = None,
    param: ParamOption = None,
    start: Annotated[Path | None, typer.Option(help="A feasible schedule to improve on.")] = None,
    out: _OutOption = None,
    gantt: _GanttOption = None,
    day_start: _DayStartOption = None,
    encoding: EncodingOption = None,
    format: FormatOption = None,
    pdb: PdbOption = False,
) -> None:
    """Schedule an instance. Ctrl-C or SIGTERM stops with the best schedule so far."""
    instance = read_instance(source, encoding=encoding, format=format)
    clock = parse_day_start(day_start)
    targets = _Targets(out or [], gantt or [])
    targets.check(source)
    with debugging(pdb):
        chosen = get_solver(solver)
    parameters: dict[str, Any] = key_values(param)
    chosen.parse_parameters(parameters)  # Refuses keys such as `seed`, which would clash below.
    if max_evaluations is not None:
        if "max_evaluations" in parameters:
            raise InputError("max_evaluations: is given both as an option and with --param")
        parameters["max_evaluations"] = max_evaluations
    first = None if start is None else _read_start(instance, start, clock, encoding)
    if first is not None and clock is None:
        clock = first.day_start
    with debugging(pdb):
        result = solving.solve(
            instance,
            chosen,
            time_limit=time_limit,
            seed=seed,
            threads=threads,
            start=first.schedule if first else None,
            on_progress=ProgressPrinter(),
            **parameters,
        )
    try:
        if result.schedule is not None:
            targets.write(instance, result, clock)
    finally:  # Neither a full disk nor a closed pipe should cost both the files and the summary.
        print(*result_lines(instance, result, clock), sep="\n", flush=True)
    if result.message:
        print(f"{source}: {printable(result.message)}", file=sys.stderr)
    if pdb and result.exception is not None:
        post_mortem(result.exception)
    if result.status not in ("optimal", "feasible"):
        raise typer.Exit(1)


def check(
    source: InstanceArgument,
    schedule_file: Annotated[Path, typer.Argument(metavar="SCHEDULE", help=".json, .csv or .xlsx")],
    out: _OutOption = None,
    gantt: _GanttOption = None,
    day_start: _DayStartOption = None,
    encoding: EncodingOption = None,
    format: FormatOption = None,
) -> None:
    """List the rules that a schedule breaks. A feasible one can be written again, or drawn."""
    instance = read_instance(source, encoding=encoding, format=format)
    given = parse_day_start(day_start)
    targets = _Targets(out or [], gantt or [])
    targets.check(source)
    schedule, clock = read_timed_schedule(schedule_file, given, encoding)
    if violations := checker.check(instance, schedule):
        print(*violation_lines(violations, schedule, clock), sep="\n")
        if out or gantt:
            print("nothing is written, as the schedule breaks rules", file=sys.stderr)
        raise typer.Exit(1)
    clock = clock if given is None else given
    print(f"feasible, {makespan_text(schedule, clock)}")
    targets.write(instance, schedule, clock)


def solvers(
    names: Annotated[list[str] | None, typer.Argument(help="Default: all installed.")] = None,
) -> None:
    """List the solvers, with their parameters and defaults."""
    for name in names or solver_names():
        solver = get_solver(name)
        print(f"{name}{' (default)' if name == DEFAULT_SOLVER else ''}: {solver.description}")
        for key, field in solver.parameters.model_fields.items():
            default = key if field.default is None else f"{key}={field.default}"
            print(f"    {default:<28} {field.description or ''}".rstrip())


def _read_start(
    instance: Instance, path: Path, day_start: int | None, encoding: str | None
) -> TimedSchedule:
    start = read_timed_schedule(path, day_start, encoding)
    if violations := checker.check(instance, start.schedule):
        source = f"{path}: the start schedule is infeasible"
        raise InputError(listing(source, violation_lines(violations, *start)))
    return start


@dataclass(frozen=True)
class _Targets:
    """The files that a command is to write."""

    schedules: list[Path]
    charts: list[Path]

    def check(self, source: str) -> None:
        """Refuse a file that cannot be written, before any time is spent on solving."""
        refuse_overwrite([source], self.schedules)
        for path in self.schedules:
            check_schedule_target(path)
        for path in self.charts:
            check_gantt_target(path)

    def write(self, instance: Instance, outcome: Result | Schedule, clock: int | None) -> None:
        day_start = None if clock is None else time_text(0, clock)
        for path in self.schedules:
            write_schedule(instance, outcome, path, day_start)
            print(f"wrote {path}", file=sys.stderr)
        for path in self.charts:
            write_gantt(instance, outcome, path, day_start)
            print(f"wrote {path}", file=sys.stderr)
