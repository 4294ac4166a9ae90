"""A plan at some moment of its day: the record of what has begun, and what is still open."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ..checker import Violation, check, check_record
from ..errors import InputError, listing
from ..instance import Instance
from ..schedule import Change, Schedule
from .clock import parse_day_start, time_text
from .origin import with_places


class Replan:
    """What a new plan must keep of an earlier one. An impossible record is an `InputError`.

    earlier: the earlier plan's rows by task id, without those of tasks that have been removed.
    record: the rows that have begun. A pump's covers its tasks so far.
    running_pumps: the pumps in the record that have tasks left, and so an open end.
    """

    def __init__(self, instance: Instance, plan: Schedule, now: int) -> None:
        self.instance, self.plan, self.now = instance, plan, now
        known = {task.id for task in instance.tasks}
        self.earlier = {row.task: row for row in plan.assignments if row.task in known}
        self.record = {name: row for name, row in self.earlier.items() if row.start < now}
        self.running_pumps: set[str] = set()
        if problems := list(self._plan_problems()):
            raise InputError(listing(plan._origin.source or "the start schedule", problems))
        self._follow_pumps()
        record = Schedule(tuple(self.record.values()), now=now)
        self.violations = [*self._out_of_turn(), *check_record(instance, record)]
        if clashes := list(self._clashes()):
            raise InputError(listing(f"the record up to {self.time(now)} cannot be right", clashes))

    def time(self, minute: int) -> str:
        return time_text(minute, parse_day_start(self.instance.day_start))

    def unchanged(self) -> Schedule | None:
        """The earlier plan, if it can still be followed."""
        rows = self.earlier | self.record
        for pump in self.running_pumps:
            rows[pump] = replace(rows[pump], end=max(rows[pump].end, self.earlier[pump].end))
        schedule = Schedule(tuple(rows.values()), now=self.now)
        return None if self.faults(schedule) else schedule

    def faults(self, schedule: Schedule) -> list[str]:
        """Why a schedule is no new plan of the day. Empty if it is one."""
        return list(map(str, check(self.instance, schedule))) or list(self.departures(schedule))

    def departures(self, schedule: Schedule) -> Iterator[str]:
        """How a new plan of all tasks fails to keep the record, which the checker cannot know."""
        for row in schedule.assignments:
            if (recorded := self.record.get(row.task)) is None:
                if row.start < self.now:
                    yield f"{row.task} starts in the past, at {self.time(row.start)}"
            elif recorded != (
                replace(row, end=min(row.end, recorded.end))
                if row.task in self.running_pumps
                else row
            ):
                yield f"{row.task} has begun, but is not as recorded"

    def changes(self, schedule: Schedule) -> tuple[Change, ...]:
        """In the order of the day's tasks, and then the removed ones."""
        before, after = ({row.task: row for row in s.assignments} for s in (self.plan, schedule))
        pairs = (Change(name, before.get(name), after.get(name)) for name in after | before)
        return tuple(change for change in pairs if change.before != change.after)

    def _plan_problems(self) -> Iterator[str]:
        if not self.earlier:
            yield f"has none of the tasks of {self.instance.name}"
        if self.now < self.plan.now:
            yield (
                f"is a record up to {self.time(self.plan.now)}, so it cannot be replanned from "
                f"{self.time(self.now)}; start from the plan before it"
            )
        for name, count in Counter(row.task for row in self.plan.assignments).items():
            if count > 1:
                cause = f"{name} has {count} rows, but each part of a task needs an id of its own"
                yield with_places(cause, self.plan._origin.places("task", name))

    def _follow_pumps(self) -> None:
        """A pump has no length of its own, so it follows the real times of its tasks."""
        served = defaultdict(list)
        for task in self.instance.tasks:
            served[task.pump].append(task.id)
        for pump in (t.id for t in self.instance.tasks if t.is_pump and t.id in self.earlier):
            begun = [self.record[name] for name in served[pump] if name in self.record]
            if not begun and pump not in self.record:
                continue
            row, ends = self.earlier[pump], [task.end for task in begun]
            if len(begun) < len(served[pump]):
                self.running_pumps.add(pump)
                ends.append(self.now)
            elif row.end <= self.now:  # A later end is only a forecast.
                ends.append(row.end)
            start = min(each.start for each in (row, *begun))
            self.record[pump] = replace(row, start=start, end=max(ends, default=self.now))

    def _clashes(self) -> Iterator[str]:
        for violation in self.violations:
            message = violation.message + self._advice(violation)
            yield with_places(message, violation_places(violation, self.instance, self.plan))

    def _out_of_turn(self) -> Iterator[Violation]:
        for task in (task for task in self.instance.tasks if task.id in self.record):
            began = f"{task.id} began at {self.time(self.record[task.id].start)}"
            for name in task.after:
                if name not in self.record:
                    message = f"{began}, but must come after {name}, which has not begun"
                    yield Violation("(8)", (task.id, name), message)
            if task.pump is not None and task.pump not in self.record:
                message = f"{began}, but its pump {task.pump} has no row to say who ran it"
                yield Violation("(10)", (task.id,), message)

    def _advice(self, violation: Violation) -> str:
        """For the clashes that true records run into."""
        name = violation.tasks[0]
        pumps = [t.id for t in self.instance.tasks if t.is_pump and t.id in violation.tasks]
        if violation.equation == "absent" and pumps:
            return (
                ": to hand a pump over, end it and its running tasks when the worker leaves, and "
                "add a new pump for all that is left"
            )
        if violation.equation == "(13)" and (running := self.running_pumps.intersection(pumps)):
            return (
                f": {min(running)} has tasks left, and cannot pause; correct its start, or, if it "
                "has stopped, add a new pump for the tasks that have not begun"
            )
        if violation.equation == "absent":
            return ": type when it really ended, and add what is left of it as a new task"
        known = (worker.id for worker in self.instance.workers)
        if violation.equation == "(4)" and self.record[name].worker not in known:
            return ": keep the row of a worker who has left, and mark them absent"
        return ""


def violation_places(violation: Violation, instance: Instance, plan: Schedule) -> list[str]:
    """The cells of the plan and of the day that a violation is about."""
    names = violation.tasks
    if violation.equation == "absent":
        names = tuple(row.worker for row in plan.assignments if row.task in names)
    rule = instance._origin.places(violation.equation, *names)
    return plan._origin.places("task", *violation.tasks) + rule
