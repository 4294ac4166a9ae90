"""What `solve` and `check` print."""

import sys
from collections.abc import Iterable, Iterator

from ..checker import Violation
from ..day.calendar import Calendar
from ..day.clock import parse_day_start, time_text
from ..day.origin import with_places
from ..day.record import violation_places
from ..formats.schedules.changes import changes_by_kind
from ..formats.schedules.duties import duties_by_worker
from ..instance import Instance
from ..plots.text import aligned, printable
from ..result import Result, TracePoint
from ..schedule import Assignment, Change, Schedule

_SECONDS_BETWEEN_LINES = 1.0


class ProgressPrinter:
    """Prints better schedules and bounds on standard error, without flooding it."""

    def __init__(self) -> None:
        self.last_printed = 0.0

    def __call__(self, point: TracePoint, _: Schedule | None) -> None:
        figures = {"makespan": point.makespan, "bound": point.lower_bound}
        known = ", ".join(f"{name} {value}" for name, value in figures.items() if value is not None)
        if known and point.seconds >= self.last_printed + _SECONDS_BETWEEN_LINES:
            self.last_printed = point.seconds
            print(f"{point.seconds:6.1f} s  {known}", file=sys.stderr)


def result_lines(instance: Instance, result: Result, replanned: bool) -> Iterator[str]:
    day_start = parse_day_start(instance.day_start)
    figures = [] if result.schedule is None else [makespan_text(result.schedule, day_start)]
    if result.lower_bound is not None:
        figures.append(f"bound {result.lower_bound}")
    if result.gap is not None:
        figures.append(f"gap {result.gap:.1%}")
    if result.schedule is None:
        figures.insert(0, "no schedule exists" if result.status == "infeasible" else "no schedule")
    if is_bound_alone(result):
        yield f"lower bound {result.lower_bound}"
    else:
        yield f"{result.status}: {', '.join(figures)}"
    ending = ", interrupted" if result.interrupted else ""
    effort = "" if result.evaluations is None else f", {result.evaluations:,} evaluations"
    name = printable(instance.name)
    yield f"{name} ({instance.size}), {result.solver}, {result.seconds:.1f} s{effort}{ending}"
    if result.schedule is not None:
        yield ""
        yield _loads(instance, result.schedule, day_start)
        if replanned or result.schedule.now:
            yield ""
            yield from _change_lines(result.schedule, result.changes, day_start)


def is_bound_alone(result: Result) -> bool:
    """Whether the run was asked only for a lower bound, and gave one."""
    return result.bound_only and result.status == "unknown"


def makespan_text(schedule: Schedule, day_start: int | None) -> str:
    text = f"makespan {schedule.makespan}"
    if day_start is None:
        return text
    return f"{text} ({time_text(0, day_start)} to {time_text(schedule.makespan, day_start)})"


def violation_lines(
    violations: Iterable[Violation], instance: Instance, schedule: Schedule
) -> Iterator[str]:
    """Each with its tasks' clock times and its cells, where those are known."""
    rows = {row.task: row for row in schedule.assignments}
    day_start = parse_day_start(instance.day_start)
    for violation in violations:
        found = filter(None, map(rows.get, violation.tasks))
        spans = [f"{row.task} {_span(row, day_start)}" for row in found]
        on_the_clock = f" ({'; '.join(spans)})" if spans and day_start is not None else ""
        places = violation_places(violation, instance, schedule)
        yield printable(with_places(f"{violation}{on_the_clock}", places))


def _span(row: Assignment, day_start: int | None) -> str:
    return f"{time_text(row.start, day_start)} to {time_text(row.end, day_start)}"


def _change_lines(
    schedule: Schedule, changes: Iterable[Change], day_start: int | None
) -> Iterator[str]:
    def shown(row: Assignment | None) -> str:
        return (
            "-" if row is None else f"{row.worker} {_span(row, day_start)}{', mixes' * row.mixes}"
        )

    kinds = changes_by_kind(changes)
    begun = sum(row.start < schedule.now for row in schedule.assignments)
    moved, *others = (f"{len(found)} {kind}" for kind, found in kinds.items())
    yield (
        f"replanned at {time_text(schedule.now, day_start)}: {begun} begun, "
        f"{moved} to another worker, {', '.join(others)}"
    )
    table = [(c.task, kind, shown(c.before), shown(c.after)) for kind in kinds for c in kinds[kind]]
    if table:
        yield aligned([("task", "change", "was", "is now"), *table])


def _loads(instance: Instance, schedule: Schedule, day_start: int | None) -> str:
    table: list[tuple[object, ...]] = [("worker", "tasks", "minutes", "on pump", "load", "ends")]
    working = Calendar(instance.parameters.breaks).working
    for worker, duties in duties_by_worker(instance, schedule).items():
        busy = sum(working(row.end) - working(row.start) for _, row in duties)
        pumping = sum(working(row.end) - working(row.start) for t, row in duties if t.is_pump)
        ends = time_text(max(row.end for _, row in duties), day_start) if duties else "-"
        load = f"{busy / max(working(schedule.makespan), 1):.0%}"
        table.append((worker, len(duties), busy, pumping, load, ends))
    return aligned(table)
