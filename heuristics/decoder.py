"""The compiled decoder, for other people's solvers."""

from collections.abc import Iterable, Mapping

from paintsched import InputError, Instance, RunContext, Schedule
from paintsched.errors import did_you_mean
from paintsched.validation.feasibility import serial_order


class Decoder:
    """Turns any order of an instance's tasks into a feasible schedule.

    Parameters
    ----------
    instance
        The instance whose tasks are ordered.

    Raises
    ------
    InputError
        If the pumps deadlock in every order of the tasks.
    """

    def __init__(self, instance: Instance) -> None:
        from .search import Search

        context = RunContext(instance)
        if (serial := serial_order(context.indexed)) is None:
            raise InputError(f"{instance.name}: in every order of the tasks, the pumps deadlock")
        self._indexed = context.indexed
        self._search = Search(context, serial)

    @staticmethod
    def warm_up() -> None:
        """Compile, or load from the cache. Call it in a solver's `warm_up`, which is not timed."""
        from .jit.warm_up import announcing_compilation, warm_up_instance

        instance = warm_up_instance()
        with announcing_compilation("the decoder"):
            Decoder(instance).decode(task.id for task in instance.tasks)

    def decode(self, order: Iterable[str], workers: Mapping[str, str] | None = None) -> Schedule:
        """Start each task of `order` as early as it can, after those before it.

        Parameters
        ----------
        order
            Every task's id, once. A task is deferred while a predecessor is not placed, or no
            worker is free for its pump. Pumps may be listed, to no effect.
        workers
            Worker ids by task id. A task that is not listed, or whose worker is running a pump,
            goes to whoever finishes it first.

        Returns
        -------
        Schedule
            A feasible schedule. It is a fixed one if priorities between pumps rule out the order.

        Raises
        ------
        InputError
            If a task is unknown, missing or repeated, or a worker cannot do their task.
        """
        from .decoding.solution import new_solution
        from .jit.arrays import NONE

        indexed = self._indexed
        tasks = [self._task(name) for name in order]
        work = [task for task in tasks if task not in indexed.pump_tasks]
        if not len(work) == len(set(work)) == len(indexed.work):
            wrong = next(task for task in indexed.work if work.count(task) != 1)
            name = indexed.instance.tasks[wrong].id
            raise InputError(f"order: lists {name} {work.count(wrong)} times, not once")
        chosen = [NONE] * indexed.task_count
        for name, worker in (workers or {}).items():
            task = self._task(name)
            chosen[task] = indexed.worker_number.get(worker, NONE)
            if chosen[task] not in indexed.minutes[task]:
                raise InputError(f"workers: {worker} cannot do {name}")
        return self._search.schedule(self._search.repaired(new_solution(work, chosen)))

    def _task(self, name: str) -> int:
        if name not in (known := self._indexed.task_number):
            raise InputError(f"unknown task {name!r}{did_you_mean(str(name), known)}")
        return known[name]
