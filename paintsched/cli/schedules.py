"""The commands `solve`, `check` and `solvers`."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import checker, solving
from ..bounds.certificate import is_certificate
from ..day.clock import parse_day_start, time_text
from ..day.record import still_open
from ..errors import InputError, listing
from ..formats import check_schedule_target, read_day_and_plan, read_instance, write_schedule
from ..formats.disk import reporting
from ..gantt import check_gantt_target, write_gantt
from ..instance import Instance
from ..plots.gantt_layout import COLOR_KEYS, check_color_key
from ..plots.text import printable
from ..registry import DEFAULT_SOLVER, get_solver, solver_names
from ..result import Result
from ..schedule import Schedule
from .bounds import check_certificate
from .options import (
    DayStartOption,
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
from .summary import ProgressPrinter, is_bound_alone, makespan_text, result_lines, violation_lines

_OutOption = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Write .json, .csv, or .xlsx with work orders. Repeatable."),
]
_GanttOption = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Draw a chart as .png, .svg, .pdf or .html. Repeatable."),
]
_ColorByOption = Annotated[
    str, typer.Option(metavar="NAME", help=f"Colour the chart by: {', '.join(COLOR_KEYS)}.")
]


def solve(
    source: InstanceArgument,
    solver: Annotated[str, typer.Option(help="See `paintsched solvers`.")] = DEFAULT_SOLVER,
    time_limit: TimeLimitOption = None,
    max_evaluations: MaxEvaluationsOption = None,
    seed: SeedOption = 0,
    threads: Annotated[int | None, typer.Option(help="Default: all cores, at most 8.")] = None,
    param: ParamOption = None,
    start: Annotated[
        Path | None, typer.Option(help="A feasible schedule to improve on, or a plan to revise.")
    ] = None,
    now: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Replan --start from this minute, or clock time."),
    ] = None,
    out: _OutOption = None,
    gantt: _GanttOption = None,
    day_start: DayStartOption = None,
    encoding: EncodingOption = None,
    format: FormatOption = None,
    color_by: _ColorByOption = "type",
    pdb: PdbOption = False,
) -> None:
    """Schedule an instance. Ctrl-C or SIGTERM stops with the best schedule so far."""
    if start is not None:
        instance, first = read_day_and_plan(
            source, start, day_start, encoding, format, replanning=now is not None
        )
    elif now is None:
        instance = read_instance(source, encoding=encoding, format=format, day_start=day_start)
        first = None
    else:
        raise InputError("--now: replanning needs the earlier plan; give it with --start")
    targets = _Targets(out or [], gantt or [], color_by)
    targets.check(source)
    with debugging(pdb):
        chosen = get_solver(solver)
    parameters: dict[str, Any] = key_values(param)
    chosen.parse_parameters(parameters)  # Refuses keys such as `seed`, which would clash below.
    if max_evaluations is not None:
        if "max_evaluations" in parameters:
            raise InputError("max_evaluations: is given both as an option and with --param")
        parameters["max_evaluations"] = max_evaluations
    if now is not None:
        if "now" in chosen.parameters.model_fields:
            raise InputError(f"solver {chosen.name}: cannot replan, as it has a parameter 'now'")
        parameters["now"] = now
    if start and first and (now is not None or first.now):
        _refuse_to_overwrite_record(start, targets.schedules)
    elif start and first:
        _refuse_infeasible(instance, first, start)
    with debugging(pdb):
        result = solving.solve(
            instance,
            chosen,
            time_limit=time_limit,
            seed=seed,
            threads=threads,
            start=first,
            on_progress=ProgressPrinter(),
            **parameters,
        )
    try:
        if result.schedule is not None:
            targets.write(instance, result)
    finally:  # Neither a full disk nor a closed pipe should cost both the files and the summary.
        print(*result_lines(instance, result, replanned=now is not None), sep="\n", flush=True)
    if result.message:
        print(f"{source}: {printable(result.message)}", file=sys.stderr)
    if pdb and result.exception is not None:
        post_mortem(result.exception)
    if result.status not in ("optimal", "feasible") and not is_bound_alone(result):
        raise typer.Exit(1)


def check(
    source: InstanceArgument,
    schedule_file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="A schedule (.json, .csv, .xlsx), or a bound's certificate."
        ),
    ],
    out: _OutOption = None,
    gantt: _GanttOption = None,
    day_start: DayStartOption = None,
    encoding: EncodingOption = None,
    format: FormatOption = None,
    color_by: _ColorByOption = "type",
) -> None:
    """List the rules that a schedule breaks. A feasible one can be written again, or drawn."""
    if is_certificate(schedule_file):
        if out or gantt:
            raise InputError(
                f"{schedule_file}: is a bound's certificate, with no schedule to write or draw"
            )
        instance = read_instance(source, encoding=encoding, format=format, day_start=day_start)
        check_certificate(instance, schedule_file)
        return
    instance, schedule = read_day_and_plan(source, schedule_file, day_start, encoding, format)
    targets = _Targets(out or [], gantt or [], color_by)
    targets.check(source)
    clock = parse_day_start(instance.day_start)
    if violations := checker.check(instance, schedule):
        print(*violation_lines(violations, instance, schedule), sep="\n")
        if schedule.now and not still_open(violations, instance, schedule):
            now = time_text(schedule.now, clock)
            print(f"all of this is in the record up to {now}; the rest of the day obeys all rules")
            targets.write(instance, schedule)
        elif out or gantt:
            print("nothing is written, as the schedule breaks rules", file=sys.stderr)
        raise typer.Exit(1)
    record = f", with a record up to {time_text(schedule.now, clock)}" if schedule.now else ""
    print(f"feasible, {makespan_text(schedule, clock)}{record}")
    targets.write(instance, schedule)


def solvers(
    names: Annotated[list[str] | None, typer.Argument(help="Default: all installed.")] = None,
) -> None:
    """List the solvers, with their parameters and defaults."""
    for name in names or solver_names():
        solver = get_solver(name)
        print(f"{name}{' (default)' if name == DEFAULT_SOLVER else ''}: {solver.description}")
        if solver.rules:
            print(f"    obeys the rules of a real day: {', '.join(solver.rules)}")
        for key, field in solver.parameters.model_fields.items():
            default = key if field.default is None else f"{key}={field.default}"
            print(f"    {default:<28} {field.description or ''}".rstrip())


def _refuse_infeasible(instance: Instance, start: Schedule, path: Path) -> None:
    if violations := checker.check(instance, start):
        source = f"{path}: the start schedule is infeasible"
        raise InputError(listing(source, violation_lines(violations, instance, start)))


def _refuse_to_overwrite_record(record: Path, targets: list[Path]) -> None:
    for target in targets:
        with reporting(target, "written"):
            if target.exists() and target.samefile(record):
                raise InputError(f"{target}: would overwrite the earlier plan; choose another name")


@dataclass(frozen=True)
class _Targets:
    """The files that a command is to write."""

    schedules: list[Path]
    charts: list[Path]
    color_by: str

    def check(self, source: str) -> None:
        """Refuse a file that cannot be written, before any time is spent on solving."""
        check_color_key(self.color_by)
        refuse_overwrite([source], self.schedules)
        for path in self.schedules:
            check_schedule_target(path)
        for path in self.charts:
            check_gantt_target(path)

    def write(self, instance: Instance, outcome: Result | Schedule) -> None:
        for path in self.schedules:
            write_schedule(instance, outcome, path)
            print(f"wrote {path}", file=sys.stderr)
        for path in self.charts:
            write_gantt(instance, outcome, path, color_by=self.color_by)
            print(f"wrote {path}", file=sys.stderr)
