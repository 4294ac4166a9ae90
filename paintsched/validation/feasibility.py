"""Whether a valid instance has any schedule at all.

Only pumps can prevent one, since an open pump holds its worker. Paint can always be mixed, and
neighbours can wait. So it is enough to look for an order in which to do the tasks one at a time.
Breaks, absences and release times all pass, so they change nothing, with one exception: a pump
that is running in a replan cannot wait, and must end before its worker's next absence.
"""

from collections.abc import Callable, Iterator
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from ..day.origin import with_places
from ..indexed import IndexedInstance
from ..instance import Task

# The search is not stopped before it has undone, or branched over, this many tasks and pumps, so
# that an ordinary instance gets an order under any time limit.
_LEAST_EFFORT = 20_000


def pump_conflicts(indexed: IndexedInstance) -> list[str]:
    """Reasons why no schedule exists, as far as single pumps show. Quick, but not complete."""
    tasks, workers = indexed.tasks, indexed.instance.workers
    reasons = []
    for pump, covered in indexed.pump_tasks.items():
        needed_for = {
            min(indexed.minutes[task]): task
            for task in covered
            if len(indexed.minutes[task]) == 1 and indexed.fastest[task] > 0
        }
        if indexed.minutes[pump].keys() <= needed_for.keys():
            clashes = " and ".join(
                _only_worker(tasks[needed_for[worker]], workers[worker].id)
                for worker in indexed.minutes[pump]
            )
            name = tasks[pump].id
            if pump in indexed.running_pumps:
                reasons.append(f"{clashes}, but is already running its pump {name}")
            elif tasks[pump].pinned_to is not None:
                reasons.append(f"{clashes}, but its pump {name} is pinned to the same worker")
            else:
                reasons.append(f"{clashes}, and nobody else can run the pump {name}")
            pins = (
                tasks[task].id
                for task in (pump, *map(needed_for.__getitem__, indexed.minutes[pump]))
            )
            reasons[-1] = with_places(
                reasons[-1], indexed.instance._origin.places("pinned_to", *pins)
            )
    return reasons


def _only_worker(task: Task, worker: str) -> str:
    return f"{worker} is the only worker for {task.id}" + " (by its pin)" * bool(task.pinned_to)


class SerialOrder(NamedTuple):
    """The tasks other than pumps, in a feasible order, and a worker for every task."""

    order: list[int]
    workers: list[int]


def serial_order(
    indexed: IndexedInstance, should_stop: Callable[[], bool] = lambda: False
) -> SerialOrder | None:
    """A way to do one task at a time, found by a complete search over pump openings.

    None, unless the search was stopped, means that the instance is infeasible, provided that
    `has_instant_tasks` is false. Only pumps that priorities tie together make the search branch.
    Running pumps are open from the start. The order may keep one open into an absence.
    """
    partial, seen = _PartialOrder(indexed, should_stop), set()
    stack = [iter([True])]
    while stack and not partial.is_stopped():
        if not next(stack[-1], False):
            stack.pop()
            continue
        partial.finish_independent_pumps()
        if not partial.blocked and not any(partial.tasks_left.values()):
            order = [task for task in partial.steps if task not in indexed.pump_tasks]
            first_able = (next(iter(able)) for able in indexed.minutes)
            return SerialOrder(order, [partial.steps.get(*each) for each in enumerate(first_able)])
        if (state := (partial.done, frozenset(partial.held.items()))) not in seen:
            seen.add(state)
            stack.append(partial.openings())
    return None


def deadlocked_pumps(indexed: IndexedInstance) -> list[str]:
    """The ids of the pumps that cannot be run one at a time; first those that could begin."""
    partial = _PartialOrder(indexed, lambda: True)
    partial.finish_independent_pumps()
    unfinished = [pump for pump, left in partial.tasks_left.items() if left]
    unfinished.sort(key=lambda pump: pump not in partial.needed)
    return [indexed.tasks[pump].id for pump in unfinished]


def has_instant_tasks(indexed: IndexedInstance) -> bool:
    """Tasks of no length overlap nothing, which allows schedules that no serial order describes."""
    return any(indexed.fastest[task] == 0 for task in indexed.work)


def _other_pumps_needed(indexed: IndexedInstance) -> dict[int, int]:
    """For each pump, as bits, the other pumps that must open before all its tasks can be done."""
    needs = [0] * indexed.task_count
    for task in indexed.work:
        for earlier in indexed.predecessors[task]:
            needs[task] |= needs[earlier]
        if (pump := indexed.pump[task]) is not None:
            needs[task] |= 1 << pump
            needs[pump] |= needs[task]
    return {pump: needs[pump] & ~(1 << pump) for pump in indexed.pump_tasks}


class _PartialOrder:
    """The start of a serial order. Each step and its undoing cost only what they change.

    steps: the worker of each task done and each pump opened, in order. done: the same, as bits.
    held: the pump that holds each worker. needed: the unopened pumps that a ready task waits for.
    blocked: the ready tasks whose workers are all held.
    """

    def __init__(self, indexed: IndexedInstance, should_stop: Callable[[], bool]) -> None:
        self.indexed = indexed
        self.steps: dict[int, int] = {}
        self.done = 0
        self.held: dict[int, int] = {}
        self.needed: set[int] = set()
        self.blocked: list[int] = []
        self.tasks_left = {pump: len(tasks) for pump, tasks in indexed.pump_tasks.items()}
        self._waiting_for = [len(earlier) for earlier in indexed.predecessors]
        self._position = {task: position for position, task in enumerate(indexed.work)}
        self._other_pumps = _other_pumps_needed(indexed)
        self._should_stop = should_stop
        self._effort = 0
        for pump in indexed.running_pumps:
            (worker,) = indexed.minutes[pump]
            self.steps[pump], self.held[worker] = worker, pump
            self.done |= 1 << pump
        self._advance([task for task in indexed.work if not self._waiting_for[task]])

    def is_stopped(self) -> bool:
        return self._effort > _LEAST_EFFORT and self._should_stop()

    def openings(self) -> Iterator[bool]:
        """Open one more pump in each way in turn, first undoing all that came after this point."""
        length, blocked = len(self.steps), self.blocked
        self._effort += len(self.needed)
        for pump in sorted(self.needed):
            for worker in self._free_workers(pump):
                self._open(pump, worker)
                yield True
                self._undo(length, blocked)

    def finish_independent_pumps(self) -> None:
        """Run each pump that can finish without another opening: it leaves no more workers held."""
        while any(map(self._finish, sorted(self.needed))):
            pass

    def _finish(self, pump: int) -> bool:
        if self._other_pumps[pump] & self.done != self._other_pumps[pump]:
            return False
        length, blocked = len(self.steps), self.blocked
        for worker in self._free_workers(pump):
            if self.is_stopped():
                break
            self._open(pump, worker)
            if not self.tasks_left[pump]:
                return True
            worker_is_missed = any(worker in self.indexed.minutes[task] for task in self.blocked)
            self._undo(length, blocked)
            if not worker_is_missed:
                break  # Another worker on the pump would get no more done.
        return False

    def _free_workers(self, task: int) -> Iterator[int]:
        return (worker for worker in self.indexed.minutes[task] if worker not in self.held)

    def _open(self, pump: int, worker: int) -> None:
        self.steps[pump], self.held[worker] = worker, pump
        self.done |= 1 << pump
        self.needed.remove(pump)
        self._advance(self._ready_tasks(pump))

    def _ready_tasks(self, pump: int) -> list[int]:
        return [task for task in self.indexed.pump_tasks[pump] if not self._waiting_for[task]]

    def _advance(self, ready: list[int]) -> None:
        """Do all that needs no new pump. This never hurts, because it only ever frees workers."""
        indexed = self.indexed
        while ready:
            heapify(queue := [self._position[task] for task in ready])
            freed, blocked = [], []
            while queue:
                task = indexed.work[heappop(queue)]
                if (pump := indexed.pump[task]) is not None and pump not in self.steps:
                    self.needed.add(pump)
                elif (worker := next(self._free_workers(task), None)) is None:
                    blocked.append(task)
                else:
                    self.steps[task] = worker
                    self.done |= 1 << task
                    for later in indexed.successors[task]:
                        self._waiting_for[later] -= 1
                        if not self._waiting_for[later]:
                            heappush(queue, self._position[later])
                    if pump is not None:
                        self.tasks_left[pump] -= 1
                        freed += [] if self.tasks_left[pump] else [self.steps[pump]]
            for worker in freed:
                del self.held[worker]
            blocked += self.blocked
            ready, self.blocked = (blocked, []) if freed else ([], blocked)

    def _undo(self, length: int, blocked: list[int]) -> None:
        """Go back to the first `length` steps, at which the tasks `blocked` were so."""
        indexed = self.indexed
        pumps: set[int | None] = set()
        self._effort += len(self.steps) - length
        while len(self.steps) > length:
            task, worker = self.steps.popitem()
            self.done ^= 1 << task
            if task in indexed.pump_tasks:
                del self.held[worker]
                pumps.add(task)
                continue
            for later in indexed.successors[task]:
                self._waiting_for[later] += 1
                pumps.add(indexed.pump[later])
            if (pump := indexed.pump[task]) is not None:
                self.tasks_left[pump] += 1
                self.held[self.steps[pump]] = pump
        for pump in pumps:
            if pump is not None and pump not in self.steps and self._ready_tasks(pump):
                self.needed.add(pump)
            else:
                self.needed.discard(pump)
        self.blocked = blocked
