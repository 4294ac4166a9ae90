"""What `solve` and `check` print."""

import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ..carrying_over import CarryOver
from ..checker import Violation, cost
from ..day.calendar import Calendar
from ..day.clock import parse_day_start, time_text
from ..day.origin import with_places
from ..day.record import violation_places
from ..errors import some
from ..formats.schedules.changes import changes_by_kind
from ..formats.schedules.duties import duties_by_worker
from ..formats.tables.table import first_few
from ..instance import Instance, has_wages
from ..plots.text import aligned, printable
from ..result import Result, TracePoint
from ..schedule import Assignment, Change, Schedule
from ..score import money

_SECONDS_BETWEEN_LINES = 1.0
_MOST_FRONT_ROWS = 12


class ProgressPrinter:
    """Prints better schedules and bounds on standard error, without flooding it."""

    def __init__(self, instance: Instance | None = None) -> None:
        self.instance, self.last_printed, self.least_cost = instance, 0.0, math.inf

    def __call__(self, point: TracePoint, schedule: Schedule | None) -> None:
        figures: dict[str, object] = {"makespan": point.makespan, "bound": point.lower_bound}
        if self.instance and (objective := self.instance.parameters.objective) != "makespan":
            if schedule is None:
                return
            self.least_cost = min(self.least_cost, cost(self.instance, schedule))
            figures = {"cost": money(self.least_cost), "makespan": point.makespan}
            if objective == "both":
                figures = {"least makespan": point.makespan, "least cost": figures["cost"]}
        known = ", ".join(f"{name} {value}" for name, value in figures.items() if value is not None)
        if known and point.seconds >= self.last_printed + _SECONDS_BETWEEN_LINES:
            self.last_printed = point.seconds
            print(f"{point.seconds:6.1f} s  {known}", file=sys.stderr)


def result_lines(instance: Instance, result: Result, replanned: bool) -> Iterator[str]:
    day_start = parse_day_start(instance.day_start)
    bound: object = result.lower_bound
    if result.lower_bound is not None and result.objective == "cost":
        bound = money(result.lower_bound)
    proof = [] if bound is None else [f"bound {bound}"]
    if result.gap is not None:
        proof.append(f"gap {result.gap:.1%}")
    if is_bound_alone(result):
        yield f"lower bound {bound}"
    elif result.schedule is None:
        none = "no schedule exists" if result.status == "infeasible" else "no schedule"
        yield f"{result.status}: {', '.join([none, *proof, *_deadline(instance)])}"
    else:
        yield f"{result.status}: {figures_text(instance, result.schedule, proof)}"
    ending = ", interrupted" if result.interrupted else ""
    effort = "" if result.evaluations is None else f", {result.evaluations:,} evaluations"
    name = printable(instance.name)
    yield f"{name} ({instance.size}), {result.solver}, {result.seconds:.1f} s{effort}{ending}"
    if result.front:
        yield ""
        yield from _front_lines(result, day_start)
    if result.schedule is not None:
        yield ""
        yield _loads(instance, result.schedule, day_start)
        if replanned or result.schedule.now:
            yield ""
            yield from _change_lines(result.schedule, result.changes, day_start)


def is_bound_alone(result: Result) -> bool:
    """Whether the run was asked only for a lower bound, and gave one."""
    return result.bound_only and result.status == "unknown"


def figures_text(instance: Instance, schedule: Schedule, proof: Sequence[str] = ()) -> str:
    """The objective's value, then `proof` (its bound and gap), then the other figures."""
    figures = [f"makespan {schedule.makespan}"]
    if (start := parse_day_start(instance.day_start)) is not None:
        figures[0] += f" ({time_text(0, start)} to {time_text(schedule.makespan, start)})"
    if has_wages(instance):
        place = 0 if instance.parameters.objective == "cost" else 1
        figures.insert(place, f"cost {money(cost(instance, schedule))}")
    elif any(worker.wage is not None for worker in instance.workers):
        unpaid = some(worker.id for worker in instance.workers if worker.wage is None)
        figures.append(printable(f"no cost, as there is no wage for {unpaid}"))
    return ", ".join([figures[0], *proof, *figures[1:], *_deadline(instance)])


def carry_over_lines(parts: CarryOver) -> Iterator[str]:
    if parts.tomorrow is None:
        if parts.result.schedule is not None:
            yield "\nall tasks fit before the deadline, so nothing is carried over"
        return
    left = [task for task in parts.tomorrow.tasks if not task.is_pump]
    kept = [task for task in parts.today.tasks if parts.result.schedule and not task.is_pump]
    yield f"\n{len(left)} of {len(left) + len(kept)} tasks are carried over, not counting pumps"
    blocks: dict[str | None, list[str]] = defaultdict(list)
    for task in left:
        blocks[task.block].append(task.id)
    begun = {task.block for task in kept}
    for block, names in blocks.items():
        listed = first_few(names) if block is None or block in begun else "all of it"
        yield printable(f"  {block or 'no block'}: {listed}")
    if not parts.is_proved:
        yield "a longer --time-limit may fit more of them into today"
    yield (
        "tomorrow's day keeps the crew, wages, breaks and pins; it drops today's absences, "
        "earliest starts, deadline and objective, and the entries under after and neighbors that "
        "name today's tasks"
    )


def _deadline(instance: Instance) -> list[str]:
    deadline, start = instance.parameters.deadline, parse_day_start(instance.day_start)
    return [] if deadline is None else [f"deadline {time_text(deadline, start)}"]


def _front_lines(result: Result, day_start: int | None) -> Iterator[str]:
    count = len(result.front)
    shown = min(count, _MOST_FRONT_ROWS)
    kind = "the complete front" if result.status == "optimal" else "the front that was found"
    part = f", of which {shown} are listed (--front FOLDER writes all)" if shown < count else ""
    yield f"{kind} has {count} {'schedule' if count == 1 else 'schedules'}{part}"
    yield "the loads below, --out and --gantt refer to the shortest schedule"
    table: list[tuple[object, ...]] = [("makespan", "cost", "ends")]
    for row in range(shown):
        point = round(row * (count - 1) / max(shown - 1, 1))
        makespan = result.front[point].makespan
        table.append((makespan, money(result.front_costs[point]), time_text(makespan, day_start)))
    yield aligned([row[: 2 if day_start is None else 3] for row in table])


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
