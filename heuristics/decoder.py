"""The compiled decoder, for other people's solvers."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from paintsched import InputError, Schedule
from paintsched.context import running_context
from paintsched.day.rules import require_rules
from paintsched.errors import did_you_mean, some
from paintsched.formats import InstanceSource, as_instance
from paintsched.indexed import IndexedInstance
from paintsched.jit.warm_up import compiling, warm_up_instance
from paintsched.validation.feasibility import deadlocked_pumps, serial_order

_Numbers = NDArray[np.int64]

_ANYONE = -1
# Rows are decoded this many cells at a time, which bounds the memory and lets Ctrl-C through.
_CELLS_AT_A_TIME = 50_000


class Decoder:
    """Turns any order of an instance's tasks into a feasible schedule.

    Inside a solver, each order that it decodes counts as one evaluation of the run, and its
    compilation is not timed.

    Parameters
    ----------
    instance : Instance, str or path
        The problem, or what `read_instance` reads it from.

    Attributes
    ----------
    task_ids : tuple of str
        The tasks that an order lists, by number. There are no pumps among them.
    worker_ids : tuple of str
        The workers, by number.
    minutes : numpy.ndarray
        Working time by task number and worker number; -1 for a worker who cannot do the task.

    Raises
    ------
    InputError
        If the pumps deadlock in every order of the tasks, or the day has breaks, absences or
        `not_before`, which it would not obey.
    """

    def __init__(self, instance: InstanceSource) -> None:
        self.warm_up()
        from .decoding.problem import problem_of
        from .decoding.solution import new_solution

        instance, context = as_instance(instance), running_context()
        is_running = context is not None and context.indexed.instance is instance
        indexed = context.indexed if context and is_running else IndexedInstance(instance)
        require_rules("Decoder", ["pinned_to"], instance, replanning=indexed.replan is not None)
        if (serial := serial_order(indexed)) is None:
            pumps = some(deadlocked_pumps(indexed))
            raise InputError(f"{instance.name}: the pumps {pumps} deadlock in every order")
        self._indexed, self._problem = indexed, problem_of(indexed)
        self._fallback = new_solution(*serial)
        self._tasks = np.array(sorted(indexed.work), np.int64)
        self.task_ids = tuple(instance.tasks[task].id for task in self._tasks)
        self.worker_ids = tuple(worker.id for worker in instance.workers)
        self.minutes = self._problem.minutes[self._tasks]
        self.minutes.flags.writeable = False
        # By task: True for anyone, and then whether each worker has the skill.
        self._may_do = np.insert(self._problem.minutes >= 0, 0, True, axis=1)
        self._number = {name: number for number, name in enumerate(self.task_ids)}

    def __repr__(self) -> str:
        return f"<Decoder of {len(self.task_ids)} tasks of {self._indexed.instance.name!r}>"

    @staticmethod
    def warm_up() -> None:
        """Compile the decoder, or load it from the cache. Making a `Decoder` does so too."""
        _compile()

    def decode(
        self,
        order: Iterable[str] | ArrayLike,
        workers: Mapping[str, str] | ArrayLike | None = None,
        *,
        mixes: ArrayLike | None = None,
    ) -> Schedule:
        """Start each task of `order` as early as it can, after those before it.

        Parameters
        ----------
        order : iterable of str or of int
            Every task once, by id or by number. A task is deferred while a predecessor is not
            placed, or no worker is free for its pump. The ids of pumps may be listed, to no effect.
        workers : mapping or array of int, optional
            Worker ids by task id, pumps included; or worker numbers by task number, with -1 for no
            choice. A task without a choice, or whose worker is running a pump, goes to whoever
            finishes it first.
        mixes : array of bool, optional
            By task number, whether a task with a paint mixes even if it could share a pot.

        Returns
        -------
        Schedule
            A feasible schedule. It is a fixed one if priorities between pumps rule out the order.

        Raises
        ------
        InputError
            If a task is unknown, missing or repeated, or a worker cannot do their task.
        """
        from .decoding.batch import member
        from .decoding.repair import schedule_of

        batch = self._decoded(*self._checked([self._numbered(order)], workers, mixes))
        return schedule_of(self._indexed, self._problem, member(batch, 0))

    def makespans(
        self,
        orders: ArrayLike,
        workers: Mapping[str, str] | ArrayLike | None = None,
        *,
        mixes: ArrayLike | None = None,
    ) -> _Numbers:
        """Score many orders at once, at the speed of compiled code.

        Parameters
        ----------
        orders : 2-D array of int
            An order in each row, by task number.
        workers : mapping or array of int, optional
            As for `decode`: one choice for all orders, or a row for each.
        mixes : array of bool, optional
            As for `decode`: one row for all orders, or a row for each.

        Returns
        -------
        numpy.ndarray
            For each row, the makespan of the schedule that `decode` gives.

        Raises
        ------
        InputError
            If a row is no permutation of the task numbers, or a worker cannot do their task.
        """
        numbers, chosen, must_mix = self._checked(orders, workers, mixes)
        makespans = np.empty(len(numbers), np.int64)
        step = max(1, _CELLS_AT_A_TIME // self._indexed.task_count)
        for first in range(0, len(makespans), step):
            rows = slice(first, first + step)
            makespans[rows] = self._decoded(numbers[rows], chosen[rows], must_mix[rows]).cost[:, 0]
        return makespans

    def _decoded(self, orders: _Numbers, workers: _Numbers, mixes: NDArray[np.bool_]) -> Any:
        from .decoding.batch import Batch, repair_all
        from .decoding.repair import TIE_BREAK

        tasks = self._tasks.take(orders)
        batch = Batch(tasks, workers.copy(), mixes.copy(), np.empty((len(orders), 1)))
        repair_all(self._problem, batch, self._fallback, TIE_BREAK, np.zeros(1, np.int64))
        if context := running_context():
            context.count_evaluations(len(orders))
        return batch

    def _numbered(self, order: Any) -> list[Any]:
        numbers = []
        for task in order:
            if not isinstance(task, str):
                numbers.append(task)
            elif self._task(task) not in self._indexed.pump_tasks:
                numbers.append(self._number[task])
        return numbers

    def _checked(
        self, orders: Any, workers: Any, mixes: Any
    ) -> tuple[_Numbers, _Numbers, NDArray[np.bool_]]:
        """The orders, and for each of them the workers and choices to mix of all tasks."""
        orders = _integers("orders", orders)
        if orders.shape == (0,):
            orders = orders.reshape(0, len(self.task_ids))
        if orders.ndim != 2:
            raise InputError(f"orders: should have an order in each row, got shape {orders.shape}")
        self._check_permutations(orders)
        shape = len(orders), self._indexed.task_count
        must_mix = self._for_all_tasks("mixes", mixes, 0, len(orders)) != 0
        must_mix &= self._problem.paints.of_task >= 0
        chosen = self._chosen_workers(workers, len(orders))
        return orders, np.broadcast_to(chosen, shape), np.broadcast_to(must_mix, shape)

    def _check_permutations(self, orders: _Numbers) -> None:
        count = len(self.task_ids)
        if orders.shape[1] == count:
            is_wrong = (np.sort(orders) != np.arange(count)).any(axis=1)
        else:
            is_wrong = np.ones(len(orders), bool)
        if not is_wrong.any():
            return
        row = int(is_wrong.argmax())
        place = "order" if len(orders) == 1 else f"orders, row {row}"
        if unknown := [task for task in orders[row] if not 0 <= task < count]:
            raise InputError(f"{place}: {unknown[0]} is no task number; they are 0 to {count - 1}")
        times = np.bincount(orders[row], minlength=count)
        task = int((times != 1).argmax())
        raise InputError(f"{place}: lists {self.task_ids[task]} {times[task]} times, not once")

    def _chosen_workers(self, workers: Any, rows: int) -> _Numbers:
        indexed, tasks = self._indexed, self._indexed.instance.tasks
        if isinstance(workers, Mapping):
            chosen = np.full(len(tasks), _ANYONE)
            for name, worker in workers.items():
                task = self._task(name)
                chosen[task] = indexed.worker_number.get(worker, _ANYONE)
                if chosen[task] not in indexed.minutes[task]:
                    raise InputError(f"workers: {worker} cannot do {name}")
            return chosen
        chosen = self._for_all_tasks("workers", workers, _ANYONE, rows)
        last = len(self.worker_ids) - 1
        for number in chosen.min(initial=_ANYONE), chosen.max(initial=_ANYONE):
            if not _ANYONE <= number <= last:
                raise InputError(f"workers: {number} is no worker number; they are 0 to {last}")
        is_skilled = self._may_do.take(chosen + np.arange(1, self._may_do.size, last + 2))
        if not is_skilled.all():
            cell = tuple(np.argwhere(~is_skilled)[0])
            worker, task_id = self.worker_ids[chosen[cell]], tasks[cell[-1]].id
            raise InputError(f"workers: {worker} cannot do {task_id}")
        return chosen

    def _for_all_tasks(self, name: str, values: Any, default: int, rows: int) -> _Numbers:
        """Values by task number, in one row or in `rows`, with columns for the pumps put in."""
        count = len(self.task_ids)
        given = np.full(count, default) if values is None else _integers(name, values)
        if given.shape not in ((count,), (rows, count)):
            shapes = f"({count},) or ({rows}, {count})"
            raise InputError(f"{name}: should have the shape {shapes}, got {given.shape}")
        widened = np.full((*given.shape[:-1], self._indexed.task_count), default)
        widened[..., self._tasks] = given
        return widened

    def _task(self, name: str) -> int:
        if name not in (known := self._indexed.task_number):
            raise InputError(f"unknown task {name!r}{did_you_mean(str(name), known)}")
        return known[name]


def _integers(name: str, values: Any) -> _Numbers:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name}: the rows differ in length") from None
    if array.size and array.dtype.kind not in "iub":
        raise InputError(f"{name}: should hold integers, got {array.dtype}")
    return array.astype(np.int64, copy=False)


@cache
def _compile() -> None:
    with compiling("the decoder"):
        from .decoding.batch import batch_of, member, repair_all
        from .decoding.problem import problem_of
        from .decoding.repair import schedule_of
        from .decoding.solution import new_solution

        indexed = IndexedInstance(warm_up_instance())
        problem, solution = problem_of(indexed), new_solution(*serial_order(indexed) or ())
        batch = batch_of([solution])
        repair_all(problem, batch, solution, 0.0, np.zeros(1, np.int64))
        schedule_of(indexed, problem, member(batch, 0))
