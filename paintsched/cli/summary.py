"""What `solve` and `check` print."""

import sys
from collections.abc import Iterable, Iterator

from ..checker import Violation
from ..day.clock import time_text
from ..formats.schedules.duties import duties_by_worker
from ..instance import Instance
from ..plots.text import aligned, printable
from ..result import Result, TracePoint
from ..schedule import Schedule

_SECONDS_BETWEEN_LINES = 1.0


class ProgressPrinter:
    """Prints better schedules and bounds on standard error, without flooding it."""

    def __init__(self) -> None:
        self.last_printed = 0.0

    def __call__(self, point: TracePoint, _: Schedule | None) -> None:
        if (
            point.makespan is not None
            and point.seconds >= self.last_printed + _SECONDS_BETWEEN_LINES
        ):
            self.last_printed = point.seconds
            line = f"{point.seconds:6.1f} s  makespan {point.makespan}, bound {point.lower_bound}"
            print(line, file=sys.stderr)


def result_lines(instance: Instance, result: Result, day_start: int | None) -> Iterator[str]:
    figures = [] if result.schedule is None else [makespan_text(result.schedule, day_start)]
    if result.lower_bound is not None:
        figures.append(f"bound {result.lower_bound}")
    if result.gap is not None:
        figures.append(f"gap {result.gap:.1%}")
    if result.schedule is None:
        figures.insert(0, "no schedule exists" if result.status == "infeasible" else "no schedule")
    yield f"{result.status}: {', '.join(figures)}"
    ending = ", interrupted" if result.interrupted else ""
    effort = "" if result.evaluations is None else f", {result.evaluations:,} evaluations"
    name = printable(instance.name)
    yield f"{name} ({instance.size}), {result.solver}, {result.seconds:.1f} s{effort}{ending}"
    if result.schedule is not None:
        yield ""
        yield _loads(instance, result.schedule, day_start)


def makespan_text(schedule: Schedule, day_start: int | None) -> str:
    text = f"makespan {schedule.makespan}"
    if day_start is None:
        return text
    return f"{text} ({time_text(0, day_start)} to {time_text(schedule.makespan, day_start)})"


def violation_lines(
    violations: Iterable[Violation], schedule: Schedule, day_start: int | None
) -> Iterator[str]:
    """The checker's messages are in minutes, so with a `day_start` clock times are added."""
    rows = {row.task: row for row in schedule.assignments}
    for violation in violations:
        spans = [
            f"{row.task} {time_text(row.start, day_start)} to {time_text(row.end, day_start)}"
            for row in filter(None, map(rows.get, violation.tasks))
        ]
        on_the_clock = f" ({'; '.join(spans)})" if spans and day_start is not None else ""
        yield printable(f"{violation}{on_the_clock}")


def _loads(instance: Instance, schedule: Schedule, day_start: int | None) -> str:
    table: list[tuple[object, ...]] = [("worker", "tasks", "minutes", "on pump", "load", "ends")]
    for worker, duties in duties_by_worker(instance, schedule).items():
        busy = sum(row.end - row.start for _, row in duties)
        pumping = sum(row.end - row.start for task, row in duties if task.is_pump)
        ends = time_text(max(row.end for _, row in duties), day_start) if duties else "-"
        load = f"{busy / max(schedule.makespan, 1):.0%}"
        table.append((worker, len(duties), busy, pumping, load, ends))
    return aligned(table)
