"""The commands `solve`, `check` and `solvers`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import carrying_over, checker, solving
from ..bounds.certificate import is_certificate
from ..day.clashes import CARRY_OVER_ADVICE
from ..day.clock import parse_day_start, time_text
from ..day.record import still_open
from ..errors import InputError, listing
from ..formats import read_day_and_plan, read_instance
from ..formats.overrides import with_objective, with_terms_of, without_carried_over
from ..indexed import IndexedInstance
from ..instance import Instance
from ..plots.gantt_layout import COLOR_KEYS
from ..plots.text import printable
from ..registry import DEFAULT_SOLVER, get_solver, solver_names
from ..result import Result
from ..schedule import Schedule
from ..validation.feasibility import pump_conflicts
from .bounds import check_certificate
from .options import (
    DayStartOption,
    DeadlineOption,
    EncodingOption,
    FormatOption,
    InstanceArgument,
    MaxEvaluationsOption,
    ObjectiveOption,
    ParamOption,
    PdbOption,
    SeedOption,
    TimeLimitOption,
    debugging,
    key_values,
    post_mortem,
)
from .summary import (
    ProgressPrinter,
    carry_over_lines,
    figures_text,
    is_bound_alone,
    result_lines,
    violation_lines,
)
from .targets import Targets

_OutOption = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="FILE",
        help="Write the schedule as .json, .csv, or .xlsx with work orders. Repeat for more.",
    ),
]
_GanttOption = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="FILE", help="Draw a Gantt chart as .png, .svg, .pdf or .html. Repeat for more."
    ),
]
_ColorByOption = Annotated[
    str, typer.Option(metavar="NAME", help=f"Colour the chart by: {', '.join(COLOR_KEYS)}.")
]


def solve(
    source: InstanceArgument,
    solver: Annotated[
        str, typer.Option(help="A solver from `paintsched solvers`, or your own as file.py:name.")
    ] = DEFAULT_SOLVER,
    time_limit: TimeLimitOption = None,
    max_evaluations: MaxEvaluationsOption = None,
    seed: SeedOption = 0,
    threads: Annotated[
        int | None, typer.Option(help="The number of threads. Default: one per core, at most 8.")
    ] = None,
    param: ParamOption = None,
    start: Annotated[
        Path | None, typer.Option(help="A feasible schedule to improve on, or a plan to revise.")
    ] = None,
    now: Annotated[
        str | None,
        typer.Option(
            metavar="TIME",
            help="Replan the schedule of --start from this minute or clock time. Tasks that "
            "started earlier are fixed.",
        ),
    ] = None,
    objective: ObjectiveOption = None,
    deadline: DeadlineOption = None,
    carry_over: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Plan the tasks that fit before the deadline, and write the others to this file.",
        ),
    ] = None,
    front: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER",
            help="With --objective both, write each schedule of the front, a table and a plot.",
        ),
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
    instance = with_objective(instance, objective, deadline)
    replanning = now is not None or bool(first and first.now)
    if first and (replanning or carry_over or first._origin.terms.carried_over):
        instance = with_terms_of(instance, first, revising=True)
        instance = instance if carry_over else without_carried_over(instance, first)
    if front and instance.parameters.objective != "both":
        raise InputError("--front: only a run with --objective both has a front")
    targets = Targets(out or [], gantt or [], color_by, front, carry_over)
    targets.check(source, start, replanning)
    with debugging(pdb):
        chosen = get_solver(solver)
    parameters: dict[str, Any] = key_values(param)
    chosen.parse_parameters(parameters)  # Refuses keys such as `seed`, which would clash below.
    for name in parameters.keys() & {"objective", "deadline"} if carry_over else ():
        raise InputError(f"--carry-over: cannot pass on a solver's parameter {name!r}")
    if max_evaluations is not None:
        if "max_evaluations" in parameters:
            raise InputError("max_evaluations: is given both as an option and with --param")
        parameters["max_evaluations"] = max_evaluations
    if now is not None:
        if "now" in chosen.parameters.model_fields:
            raise InputError(f"solver {chosen.name}: cannot replan, as it has a parameter 'now'")
        parameters["now"] = now
    if start and first and not replanning and not carry_over:
        _refuse_infeasible(instance, first, start)
    parameters |= {"time_limit": time_limit, "seed": seed, "threads": threads, "start": first}
    progress, parts = ProgressPrinter(instance), None
    with debugging(pdb):
        if carry_over:
            parts = carrying_over.carry_over(instance, chosen, on_progress=progress, **parameters)
            instance, result = parts.today, parts.result
        else:
            result = solving.solve(instance, chosen, on_progress=progress, **parameters)
    try:
        if parts:
            targets.write_tomorrow(parts)
        if result.schedule is not None:
            targets.write(instance, result)
    finally:  # The summary is printed even if the files cannot be written.
        print(*result_lines(instance, result, replanned=now is not None), sep="\n", flush=True)
        for line in carry_over_lines(parts) if parts else ():
            print(line, flush=True)
    if result.message:
        advice = "" if parts else _deadline_advice(instance, result)
        print(f"{source}: {printable(result.message)}{advice}", file=sys.stderr)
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
    deadline: DeadlineOption = None,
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
    instance = with_terms_of(with_objective(instance, None, deadline), schedule, revising=False)
    instance = without_carried_over(instance, schedule)
    targets = Targets(out or [], gantt or [], color_by)
    targets.check(source)
    clock = parse_day_start(instance.day_start)
    if violations := checker.check(instance, schedule):
        print(*violation_lines(violations, instance, schedule), sep="\n")
        if schedule.now and not still_open(violations, instance, schedule):
            now = time_text(schedule.now, clock)
            print(
                f"all of these concern tasks that started before {now}; the rest of the day obeys "
                "all rules"
            )
            targets.write(instance, schedule)
        elif out or gantt:
            print("nothing is written, as the schedule breaks rules", file=sys.stderr)
        raise typer.Exit(1)
    record = f", replanned at {time_text(schedule.now, clock)}" if schedule.now else ""
    rest = ", without the tasks that it carries over" * bool(instance._origin.terms.carried_over)
    print(f"feasible, {figures_text(instance, schedule)}{record}{rest}")
    targets.write(instance, schedule)


def solvers(
    names: Annotated[list[str] | None, typer.Argument(help="Default: all installed.")] = None,
) -> None:
    """List the solvers, with their parameters and defaults."""
    for name in names or solver_names():
        solver = get_solver(name)
        print(f"{name}{' (default)' if name == DEFAULT_SOLVER else ''}: {solver.description}")
        if solver.rules:
            print(f"    obeys these rules beyond the paper's: {', '.join(solver.rules)}")
        for key, field in solver.parameters.model_fields.items():
            default = key if field.default is None else f"{key}={field.default}"
            print(f"    {default:<28} {field.description or ''}".rstrip())


def _deadline_advice(instance: Instance, result: Result) -> str:
    if instance.parameters.deadline is None or is_bound_alone(result):
        return ""
    if result.status == "unknown":
        return f"; a longer --time-limit may find one, and {CARRY_OVER_ADVICE}"
    is_too_late = result.status == "infeasible" and not pump_conflicts(IndexedInstance(instance))
    return f"; {CARRY_OVER_ADVICE}" if is_too_late else ""


def _refuse_infeasible(instance: Instance, start: Schedule, path: Path) -> None:
    """Refuse an infeasible start schedule, unless it only misses the deadline."""
    if violations := [v for v in checker.check(instance, start) if v.equation != checker.DEADLINE]:
        source = f"{path}: the start schedule is infeasible"
        raise InputError(listing(source, violation_lines(violations, instance, start)))
