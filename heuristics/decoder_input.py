"""Checks what a caller gives `Decoder`, and lays it out by the numbers of all tasks."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from paintsched import InputError
from paintsched.errors import did_you_mean
from paintsched.indexed import IndexedInstance
from paintsched.validation.limits import MAX_TIME

Numbers = NDArray[np.int64]

ANYONE = -1


class Choices(NamedTuple):
    """A row for each order. `not_before` has no rows if it was not given."""

    orders: Numbers
    workers: Numbers
    mixes: NDArray[np.bool_]
    not_before: Numbers


class DecoderInput:
    """A caller numbers the tasks and the pumps apart. tasks, pumps: what `indexed` calls them."""

    def __init__(self, indexed: IndexedInstance, minutes: NDArray[Any]) -> None:
        self._indexed = indexed
        self.tasks = np.array(sorted(indexed.work), np.int64)
        self.pumps = np.array(sorted(indexed.pump_tasks), np.int64)
        self.number = {task: number for number, task in enumerate(self.tasks.tolist())}
        self._has_paint = np.array([paint is not None for paint in indexed.paint], bool)
        # By task: True for anyone, and then whether each worker has the skill.
        self._may_do = np.insert(minutes >= 0, 0, True, axis=1)

    def numbered(self, order: Any) -> list[Any]:
        """An order of ids or numbers as one of numbers, without the pumps."""
        numbers = []
        for task in order:
            if not isinstance(task, str):
                numbers.append(task)
            elif (known := self._task(task)) in self.number:
                numbers.append(self.number[known])
        return numbers

    def choices(
        self, orders: Any, workers: Any, pumps: Any, mixes: Any, not_before: Any, *, whole: bool
    ) -> Choices:
        orders = _integers("orders", orders)
        if orders.shape == (0,):
            orders = orders.reshape(0, len(self.tasks))
        if orders.ndim != 2:
            raise InputError(f"orders: should have an order in each row, got shape {orders.shape}")
        self._check_orders(orders, whole)
        rows, shape = len(orders), (len(orders), self._indexed.task_count)
        chosen = self._workers("workers", workers, self.tasks, rows)
        if pumps is not None:
            for_pumps = self._workers("pumps", pumps, self.pumps, rows)
            chosen = np.where(for_pumps == ANYONE, chosen, for_pumps)
        must_mix = (self._widened("mixes", mixes, self.tasks, 0, rows) != 0) & self._has_paint
        waits = self._widened("not_before", not_before, self.tasks, 0, rows)
        if waits.size and not 0 <= waits.min() <= waits.max() <= MAX_TIME:
            raise InputError(f"not_before: should be minutes from 0 to {MAX_TIME:,}")
        return Choices(
            self.tasks.take(orders),
            np.broadcast_to(chosen, shape),
            np.broadcast_to(must_mix, shape),
            np.broadcast_to(waits, shape)[: 0 if not_before is None else rows],
        )

    def _check_orders(self, orders: Numbers, whole: bool) -> None:
        count, in_order = len(self.tasks), np.sort(orders)
        if orders.shape[1] == count:
            is_wrong = (in_order != np.arange(count)).any(axis=1)
        else:
            is_wrong = (np.diff(in_order, prepend=-1, append=count) <= 0).any(axis=1) | whole
        if not is_wrong.any():
            return
        row = int(is_wrong.argmax())
        place = "order" if len(orders) == 1 else f"orders, row {row}"
        if unknown := [task for task in orders[row] if not 0 <= task < count]:
            raise InputError(f"{place}: {unknown[0]} is no task number; they are 0 to {count - 1}")
        times = np.bincount(orders[row], minlength=count)
        task = int((times != 1 if whole or orders.shape[1] == count else times > 1).argmax())
        name = self._indexed.tasks[self.tasks[task]].id
        raise InputError(f"{place}: lists {name} {times[task]} times, not once")

    def _workers(self, name: str, workers: Any, columns: Numbers, rows: int) -> Numbers:
        indexed = self._indexed
        if isinstance(workers, Mapping):
            chosen = np.full(indexed.task_count, ANYONE)
            for task_id, worker in workers.items():
                task = self._task(task_id)
                if name == "pumps" and task in self.number:
                    raise InputError(f"pumps: {task_id} is not a pump")
                chosen[task] = indexed.worker_number.get(worker, ANYONE)
                if chosen[task] not in indexed.minutes[task]:
                    raise InputError(f"{name}: {worker} cannot do {task_id}")
            return chosen
        chosen = self._widened(name, workers, columns, ANYONE, rows)
        last = indexed.worker_count - 1
        for number in chosen.min(initial=ANYONE), chosen.max(initial=ANYONE):
            if not ANYONE <= number <= last:
                raise InputError(f"{name}: {number} is no worker number; they are 0 to {last}")
        is_skilled = self._may_do.take(chosen + np.arange(1, self._may_do.size, last + 2))
        if not is_skilled.all():
            cell = tuple(np.argwhere(~is_skilled)[0])
            worker, task_id = indexed.instance.workers[chosen[cell]].id, indexed.tasks[cell[-1]].id
            raise InputError(f"{name}: {worker} cannot do {task_id}")
        return chosen

    def _widened(
        self, name: str, values: Any, columns: Numbers, default: int, rows: int
    ) -> Numbers:
        """Values by id, or for these columns in one row or in `rows`, as values for all tasks."""
        if values is None:
            return np.full(self._indexed.task_count, default)
        if isinstance(values, Mapping):
            columns, values = np.array([*map(self._task, values)], np.int64), [*values.values()]
        given, count = _integers(name, values), len(columns)
        if given.shape not in ((count,), (rows, count)):
            shapes = f"({count},) or ({rows}, {count})"
            raise InputError(f"{name}: should have the shape {shapes}, got {given.shape}")
        widened = np.full((*given.shape[:-1], self._indexed.task_count), default)
        widened[..., columns] = given
        return widened

    def _task(self, name: str) -> int:
        if name not in (known := self._indexed.task_number):
            raise InputError(f"unknown task {name!r}{did_you_mean(str(name), known)}")
        return known[name]


def _integers(name: str, values: Any) -> Numbers:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name}: the rows differ in length") from None
    if array.size and array.dtype.kind not in "iub":
        raise InputError(f"{name}: should hold integers, got {array.dtype}")
    return array.astype(np.int64, copy=False)
