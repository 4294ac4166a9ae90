"""The part of a day that has happened: the rules it broke, and the work that looks undone."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

from ..checker import DEADLINE, Violation, check_record, working_minutes
from ..instance import Instance, Task
from ..schedule import Assignment, Schedule
from .calendar import Calendar
from .clock import DAY, parse_day_start, time_text
from .origin import with_places

# A task that took no more than this share of its working time was most likely broken off.
_SHARE_OF_TIME_IF_UNDONE = 0.5
_ADD_THE_REST = "if it is not finished, add what is left of it as a new task"
_NOT_BEGUN = "if it has not begun, type a start from now on"


def still_open(
    violations: Iterable[Violation], instance: Instance, schedule: Schedule
) -> list[Violation]:
    """The violations other than those that really happened, which no new plan can mend."""
    begun = {row.task: row for row in schedule.assignments if row.start < schedule.now}
    absences = {worker.id: worker.absent for worker in instance.workers}
    pumps = {task.id for task in instance.tasks if task.is_pump}

    def has_happened(violation: Violation) -> bool:
        # A priority is broken once the later task begins, whatever becomes of the earlier one.
        names = violation.tasks[-1:] if violation.equation == "(8)" else violation.tasks
        if violation.equation in ("(2)", "(3)", DEADLINE) or not begun.keys() >= set(names):
            return False
        row = begun[names[0]]
        if violation.equation == "absent":
            # Someone may come early. But the expected end of their work is no reason to stay.
            ahead = [
                (a, b) for a, b in absences[row.worker] if max(a, schedule.now) < min(b, row.end)
            ]
            return row.task not in pumps and all(a <= row.start and b < DAY for a, b in ahead)
        return row.start <= row.end and row.worker in absences

    return [violation for violation in violations if not has_happened(violation)]


class RecordReview:
    """Judges the rows that have begun. `plan` has them as typed, and `record` as they are kept."""

    def __init__(
        self,
        instance: Instance,
        plan: Schedule,
        record: Mapping[str, Assignment],
        running_pumps: Collection[str],
        now: int,
    ) -> None:
        self.instance, self.plan, self.record = instance, plan, record
        self.running_pumps, self.now = running_pumps, now
        self._tasks = {task.id: task for task in instance.tasks}
        self._workers = {worker.id: worker for worker in instance.workers}
        self._calendar = Calendar(instance.parameters.breaks)
        self._typed = {row.task: row for row in plan.assignments}
        self._served = defaultdict(list)
        for name, row in record.items():
            self._served[self._tasks[name].pump].append(row)
        self._schedule = Schedule(tuple(record.values()), now=now)
        self.violations = [*self._out_of_turn(), *check_record(instance, self._schedule)]

    def clashes(self) -> Iterator[str]:
        """What cannot have happened, or cannot go on as the record says."""
        for violation in still_open(self.violations, self.instance, self._schedule):
            yield self._told(violation, self._way_out(violation))
        pumping: dict[str, str] = {}
        for pump in sorted(self.running_pumps):
            if (other := pumping.setdefault(worker := self.record[pump].worker, pump)) != pump:
                both = f"{worker} runs {other} and {pump}, and both have tasks left"
                advice = "add a new pump for the tasks of one of them that have not begun"
                yield self._told(Violation("(13)", (other, pump), both), advice)

    def notices(self) -> Iterator[str]:
        """What broke a rule, judged as strictly as a plan, and what looks undone."""
        as_planned = check_record(self.instance, Schedule(self._schedule.assignments))
        advice = {"absent": f"{_NOT_BEGUN}; {_ADD_THE_REST}"}
        for violation in (*self._out_of_turn(), *as_planned):
            if violation.equation != "(7)":  # To be quicker than planned is no fault.
                yield self._told(violation, advice.get(violation.equation, ""))
        for name, row in self.record.items():
            if doubt := self._doubt(self._tasks[name], row):
                yield with_places(f"{name} {doubt}", self.plan._origin.places("task", name))

    def _doubt(self, task: Task, row: Assignment) -> str | None:
        parameters = self.instance.parameters
        needed = working_minutes(parameters, task, self._workers[row.worker]) or 0
        needed += parameters.mixing_minutes * row.mixes
        worked = self._calendar.working(row.end) - self._calendar.working(row.start)
        if needed and worked <= _SHARE_OF_TIME_IF_UNDONE * needed:
            return (
                f"took {worked} working minutes, but {row.worker} needs {needed}: {_ADD_THE_REST}"
            )
        sets = row.start + parameters.pot_life_minutes
        if row.mixes and task.paint and row.end > sets:
            pot = f"its pot of {task.paint} sets at {self._time(sets)}"
            return f"runs until {self._time(row.end)}, but {pot}"
        return None

    def _out_of_turn(self) -> Iterator[Violation]:
        for task in map(self._tasks.__getitem__, self.record):
            began = f"{task.id} began at {self._time(self.record[task.id].start)}"
            for name in task.after:
                if name not in self.record:
                    message = f"{began}, but must come after {name}, which has not begun"
                    yield Violation("(8)", (name, task.id), message)
            if task.pump is not None and task.pump not in self.record:
                message = f"{began}, but its pump {task.pump} has no row to say who ran it"
                yield Violation("(10)", (task.pump, task.id), message)

    def _way_out(self, violation: Violation) -> str:
        if violation.equation == "absent" and self._tasks[violation.tasks[0]].is_pump:
            return (
                "to hand a pump over, end it and its running tasks when the worker leaves, and "
                "add a new pump for all that is left"
            )
        if violation.equation == "absent":
            ended = "type when it really ended, and add what is left of it as a new task"
            return f"{ended}; {_NOT_BEGUN}"
        if violation.equation == "(4)":
            return "keep the row of a worker who has left or was lent, and mark them absent"
        return ""

    def _told(self, violation: Violation, advice: str) -> str:
        """A violation with its cells. A pump's times may be those of its tasks, not its own."""
        message = violation.message
        places = violation_places(violation, self.instance, self.plan)
        for pump in violation.tasks:
            if causes := list(self._stretches(pump)):
                message += f" ({pump} {', and '.join(cause for cause, _ in causes)})"
                places += self.plan._origin.places("task", *(n for _, n in causes if n))
        return with_places(f"{message}: {advice}" if advice else message, places)

    def _stretches(self, pump: str) -> Iterator[tuple[str, str | None]]:
        """Why a pump runs for longer than its row says, and the task that causes it."""
        if pump not in self.record or not self._tasks[pump].is_pump:
            return
        row, typed = self.record[pump], self._typed[pump]
        if row.start < typed.start:
            first = min(self._served[pump], key=lambda task: task.start).task
            yield f"starts with {first} at {self._time(row.start)}", first
        last = max(self._served[pump], key=lambda task: task.end, default=None)
        if last and typed.end < row.end == last.end:
            yield f"ends with {last.task} at {self._time(row.end)}", last.task
        elif typed.end < row.end:
            left = (t.id for t in self.instance.tasks if t.pump == pump and t.id not in self.record)
            waiting = next(left)
            yield f"cannot pause, and still has {waiting} to do", waiting

    def _time(self, minute: int) -> str:
        return time_text(minute, parse_day_start(self.instance.day_start))


def violation_places(violation: Violation, instance: Instance, plan: Schedule) -> list[str]:
    """The cells of the plan and of the day that a violation is about."""
    names = violation.tasks
    if violation.equation == "absent":
        names = tuple(row.worker for row in plan.assignments if row.task in names)
    rule = instance._origin.places(violation.equation, *names)
    return plan._origin.places("task", *violation.tasks) + rule
