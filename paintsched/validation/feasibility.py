"""Whether a valid instance has any schedule at all.

Only pumps can prevent one, since an open pump holds its worker. Paint can always be mixed, and
neighbours can wait. So it is enough to look for an order in which to do the tasks one at a time.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..indexed import IndexedInstance


def pump_conflicts(indexed: IndexedInstance) -> list[str]:
    """Reasons why no schedule exists, as far as single pumps show. Quick, but not complete."""
    tasks, workers = indexed.instance.tasks, indexed.instance.workers
    reasons = []
    for pump, covered in indexed.pump_tasks.items():
        needed_for = {
            worker: task
            for task in covered
            for worker, minutes in indexed.minutes[task].items()
            if len(indexed.minutes[task]) == 1 and minutes > 0
        }
        if indexed.minutes[pump].keys() <= needed_for.keys():
            clashes = " and ".join(
                f"{workers[worker].id} is the only worker for {tasks[needed_for[worker]].id}"
                for worker in indexed.minutes[pump]
            )
            reasons.append(f"{clashes}, and nobody else can run the pump {tasks[pump].id}")
    return reasons


class _PartialOrder(NamedTuple):
    """The worker of each task done so far, in order, and of each pump opened so far."""

    done: dict[int, int]
    pumps: dict[int, int]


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
    """
    seen = set()
    stack = [iter([_advance(indexed, _PartialOrder({}, {}))])]
    first = True
    while stack and (first or not should_stop()):
        first = False
        if (partial := next(stack[-1], None)) is None:
            stack.pop()
            continue
        partial = _finish_independent_pumps(indexed, partial)
        if len(partial.done) == len(indexed.work):
            chosen = partial.done | partial.pumps
            workers = [chosen.get(task, min(able)) for task, able in enumerate(indexed.minutes)]
            return SerialOrder(list(partial.done), workers)
        state = frozenset(partial.done), frozenset(_open_pumps(indexed, partial).items())
        if state not in seen:
            seen.add(state)
            stack.append(_openings(indexed, partial))
    return None


def has_instant_tasks(indexed: IndexedInstance) -> bool:
    """Tasks of no length overlap nothing, which allows schedules that no serial order describes."""
    return any(0 in indexed.minutes[task].values() for task in indexed.work)


def _open_pumps(indexed: IndexedInstance, partial: _PartialOrder) -> dict[int, int]:
    return {
        pump: worker
        for pump, worker in partial.pumps.items()
        if not all(task in partial.done for task in indexed.pump_tasks[pump])
    }


def _advance(indexed: IndexedInstance, partial: _PartialOrder) -> _PartialOrder:
    """Do all that needs no new pump. This never hurts, because it only ever frees workers."""
    partial = _PartialOrder(dict(partial.done), partial.pumps)
    done, held = partial.done, None
    while held != (held := set(_open_pumps(indexed, partial).values())):
        for task in indexed.work:
            pump = indexed.pump[task]
            if task in done or (pump is not None and pump not in partial.pumps):
                continue
            if all(earlier in done for earlier in indexed.predecessors[task]):
                free = next((w for w in indexed.minutes[task] if w not in held), None)
                if free is not None:
                    done[task] = free
    return partial


def _openings(indexed: IndexedInstance, partial: _PartialOrder) -> Iterator[_PartialOrder]:
    """Each way to open one more pump for a task that is waiting for it."""
    held = set(_open_pumps(indexed, partial).values())
    for pump, tasks in indexed.pump_tasks.items():
        if pump not in partial.pumps and any(
            all(earlier in partial.done for earlier in indexed.predecessors[task]) for task in tasks
        ):
            for worker in indexed.minutes[pump]:
                if worker not in held:
                    yield _advance(indexed, partial._replace(pumps=partial.pumps | {pump: worker}))


def _finish_independent_pumps(indexed: IndexedInstance, partial: _PartialOrder) -> _PartialOrder:
    """Run each pump that can finish without another opening: it leaves no more workers held."""
    while True:
        already_open = _open_pumps(indexed, partial).keys()
        for following in _openings(indexed, partial):
            if _open_pumps(indexed, following).keys() <= already_open:
                partial = following
                break
        else:
            return partial
