"""A plan at some moment of its day: the record of what has begun, and what is still open."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ..checker import DEADLINE, check
from ..errors import InputError, listing
from ..instance import Instance
from ..schedule import Change, Schedule
from .clock import parse_day_start, time_text
from .origin import with_places
from .record import RecordReview, still_open

_log = logging.getLogger(__name__)


class Replan:
    """What a new plan must keep of an earlier one. An impossible record is an `InputError`.

    earlier: the earlier plan's rows by task id, without those of tasks that have been removed.
    record: the rows that have begun. A pump's covers its tasks so far.
    running_pumps: the pumps in the record that have tasks left, and so an open end.
    violations: the rules that the record broke. A new plan breaks these, and no others.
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
        review = RecordReview(instance, plan, self.record, self.running_pumps, now)
        self.violations = review.violations
        if clashes := list(review.clashes()):
            raise InputError(listing(f"the record up to {self.time(now)} cannot be right", clashes))
        if notices := list(review.notices()):
            _log.warning(listing(f"the record up to {self.time(now)} is kept as it is", notices))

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
        """Why a schedule is no new plan of the day, the deadline aside. Empty if it is one."""
        broken = still_open(check(self.instance, schedule), self.instance, schedule)
        faults = [str(violation) for violation in broken if violation.equation != DEADLINE]
        return faults or list(self._departures(schedule))

    def _departures(self, schedule: Schedule) -> Iterator[str]:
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
