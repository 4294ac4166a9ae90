"""Which tasks fit before the deadline, by short trial runs of a solver.

A trial ends at its first schedule within the deadline, or at a proof that there is none. A task
that fits into the idle time of the last such schedule needs no trial. The time that the trials
leave goes to the final plan.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from typing import Any

from .checker import check
from .context import Listener, RunContext
from .day.clashes import too_late
from .day.insertion import insertions
from .day.parts import needed_by, today_without, with_successors
from .day.record import still_open
from .formats.overrides import with_objective
from .indexed import IndexedInstance
from .instance import Instance
from .result import Result, Status
from .schedule import Schedule
from .solver import Solver
from .solving import solve

# The shares of the limits: for the trial of the whole day, for shortening the last trial's
# schedule, and for the final plan by objective.
_SHARE_OF_WHOLE_DAY, _SHARE_OF_SHORTENING = 0.3, 0.1
_SHARE_OF_FINAL_PLAN = {"makespan": 0.05, "cost": 0.35, "both": 0.35}
_MOST_TRIALS_FORESEEN = 16
_LEAST_SECONDS = 0.001


def in_order_of_precedence(indexed: IndexedInstance) -> list[int]:
    """The tasks by block, and shortest first. A predecessor counts as of its earliest user's block.

    A task with no block is a block of its own.
    """
    first: dict[object, int] = {}
    blocks = {t.id: first.setdefault(t.block or n, n) for n, t in enumerate(indexed.instance.tasks)}
    rank = [blocks[task.id] for task in indexed.tasks]
    for task in reversed(indexed.work):
        rank[task] = min([rank[task], *(rank[later] for later in indexed.successors[task])])
    sorter = TopologicalSorter({task: indexed.predecessors[task] for task in indexed.work})
    sorter.prepare()
    order: list[int] = []
    ready: list[tuple[int, int, int]] = []
    while sorter.is_active():
        for task in sorter.get_ready():
            heappush(ready, (rank[task], indexed.fastest[task], task))
        order.append(heappop(ready)[-1])
        sorter.done(order[-1])
    return order


class TaskSelection:
    """The tasks that are `taken` so far, with a schedule of them that was `found`.

    whole: the run of which all others are parts. Its instance has the tasks that may be taken.
    failure: the result of the last trial that failed.
    """

    def __init__(
        self, day: Instance, whole: RunContext, solver: Solver[Any], parameters: dict[str, Any]
    ) -> None:
        self.whole, self.solver, self.parameters = whole, solver, parameters
        self.indexed, self.day = whole.indexed, day
        self.replan = self.indexed.replan
        self.taken = needed_by(self.day, self.replan.record if self.replan else ())
        self.found: Schedule | None = None
        self.failure: Result | None = None
        self.is_proved = True

    def choose(self) -> None:
        order = (self.indexed.tasks[task].id for task in in_order_of_precedence(self.indexed))
        late = with_successors(self.day, too_late(self.indexed, self.indexed.deadline or 0))
        waiting = [name for name in order if name not in self.taken and name not in late]
        if self._take(waiting, _SHARE_OF_WHOLE_DAY):
            return
        if self.taken and not (waiting and self._take([], _SHARE_OF_WHOLE_DAY)):
            return
        self._bisect(waiting)
        left = [name for name in waiting if name not in self.taken]
        if left and self.found and not self._has_failed():
            self._fill(left, self.found)

    def _bisect(self, waiting: list[str]) -> None:
        """Take runs of tasks that double while they fit, and bisect a run that does not."""
        too_many, step = len(waiting), 1
        while waiting and self._share_left() > 0:
            if too_many <= 1 and self._insert(waiting[0]):
                waiting, too_many = waiting[1:], 0
                continue
            if too_many == 1:
                self.is_proved &= self.failure is not None and self.failure.status == "infeasible"
                gone = with_successors(self.day, waiting[:1])
                waiting, too_many, step = [name for name in waiting if name not in gone], 0, 1
                continue
            size = too_many // 2 or min(step, len(waiting))
            trials = too_many.bit_length() + min(len(waiting) // 2 + 1, _MOST_TRIALS_FORESEEN)
            if self._take(waiting[:size], self._share_left() / trials):
                waiting, too_many, step = waiting[size:], max(0, too_many - size), 2 * step
            else:
                too_many = size
        self.is_proved &= not waiting

    def _fill(self, left: Sequence[str], found: Schedule) -> None:
        """Shorten the schedule, and use the room that this makes."""
        today = with_objective(self.today(), "makespan", None)
        self.found = self._run(today, _SHARE_OF_SHORTENING, found).schedule or found
        for name in left:
            if not self.whole.must_stop():
                self._insert(name)

    def _insert(self, name: str) -> bool:
        """Take a task too, if its predecessors are taken and there is idle time for it."""
        indexed, task = self.indexed, self.indexed.task_number[name]
        if self.found is None or not self.taken.issuperset(indexed.tasks[task].after):
            return False
        rows = {row.task: row for row in self.found.assignments}
        if not (more := next(insertions(indexed, rows, task, indexed.deadline or 0), None)):
            return False
        today = self.today(taken := needed_by(self.day, [*self.taken, name]))
        schedule = Schedule(tuple(more[each.id] for each in today.tasks), now=indexed.now)
        if still_open(check(today, schedule), today, schedule):
            return False
        self.taken, self.found = taken, schedule
        return True

    def plan(self, on_progress: Listener | None) -> Result:
        """Improve on the schedule that was found, with all that is left of the limits."""
        if self.found:
            return self._run(self.today(), 1, self.found, on_progress)
        if self.failure and self._has_failed():
            return self.failure
        is_proved = self.is_proved and not self.whole.must_stop()
        message = f"no task {'fits' if is_proved else 'was found to fit'} before the deadline"
        if self.taken and self.failure:
            is_proved = self.failure.status == "infeasible"
            message = f"{self.failure.message}, even if no more tasks are begun"
        status: Status = "infeasible" if is_proved else "unknown"
        return Result(self.day.name, self.solver.name, status, None, None, 0, message=message)

    def today(self, taken: set[str] | None = None) -> Instance:
        """A pump that has no task at all stays, so that no row of the day is lost."""
        if not (kept := taken or self.taken):
            return self.day
        used = {task.pump for task in self.day.tasks}
        left = (t for t in self.day.tasks if t.id not in kept and (t.id in used or not t.is_pump))
        return today_without(self.day, [task.id for task in left])

    def carried_over(self) -> list[str]:
        """Empty if the run has failed before it could tell."""
        if not self.found and (self.taken or self._has_failed()):
            return []
        return [t.id for t in self.day.tasks if t.id not in self.taken and not t.is_pump]

    def _has_failed(self) -> bool:
        return self.failure is not None and self.failure.status == "error"

    def _share_left(self) -> float:
        """Of the limits, for trials."""
        whole = self.whole
        limits = (
            (whole.remaining(), whole.time_limit),
            (whole.remaining_evaluations(), whole.max_evaluations),
        )
        left = min(rest / limit for rest, limit in limits if limit)
        is_over = whole.must_stop() or self._has_failed()
        return (
            0
            if is_over
            else left - _SHARE_OF_SHORTENING - _SHARE_OF_FINAL_PLAN[self.indexed.objective]
        )

    def _take(self, names: Sequence[str], share: float) -> bool:
        """Take these tasks too, if a trial with this share of the limits finds room for them."""
        if not (taken := needed_by(self.day, [*self.taken, *names])):
            return False
        result = self._run(
            with_objective(self.today(taken), "makespan", None), share, is_trial=True
        )
        if result.schedule is None or result.status == "error":
            self.failure = result
            return False
        self.taken, self.found = taken, result.schedule
        return True

    def _run(
        self,
        day: Instance,
        share: float,
        found: Schedule | None = None,
        on_progress: Listener | None = None,
        is_trial: bool = False,
    ) -> Result:
        whole, contexts = self.whole, []

        def function(_: Instance, parameters: Any, context: RunContext) -> None:
            contexts.append(context)
            if found:
                context.report_schedule(found)
            if not (is_trial and context.best) and not context.must_stop():
                self.solver.run(context, parameters)
            if context.must_stop() or context.best:
                context.count_evaluations(0)  # It may have been stopped before its first count.

        def stop_at_first(_: object, schedule: Schedule | None) -> None:
            if schedule is not None and contexts:
                contexts[0].stop()

        start = whole.start
        if self.replan is None and (found or (start and IndexedInstance(day).faults(start))):
            start = found
        limits: dict[str, Any] = {
            "time_limit": whole.time_limit and max(whole.time_limit * share, _LEAST_SECONDS)
        }
        if whole.max_evaluations:
            limits["max_evaluations"] = math.ceil(whole.max_evaluations * share)
        if self.replan:
            limits["now"] = self.replan.now
        return solve(
            day,
            replace(self.solver, function=function),
            seed=whole.seed,
            threads=whole.threads,
            start=start,
            on_progress=stop_at_first if is_trial else on_progress,
            **limits,
            **self.parameters,
        )
