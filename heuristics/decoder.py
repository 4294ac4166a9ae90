"""The compiled decoder, for other people's solvers."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from paintsched import InputError, Schedule
from paintsched.context import running_context
from paintsched.day.rules import RULES_OF_THE_RUN, require_rules
from paintsched.errors import listing, some
from paintsched.formats import InstanceSource, as_instance
from paintsched.indexed import IndexedInstance
from paintsched.instance import has_wages
from paintsched.jit.warm_up import compiling, warm_up_instance
from paintsched.validation.feasibility import deadlocked_pumps, serial_order

from .critical_path import critical_path, in_order_of_start
from .decoder_input import DecoderInput, Numbers
from .decoder_rows import NO_ROWS, RowDecoder, count_in_run


class Decoder:
    """Turns any order of an instance's tasks into a feasible schedule.

    Inside a solver, each order that it decodes counts as one evaluation of the run, and its
    compilation is not timed. A schedule may miss the day's deadline, and a run then passes it over.

    Parameters
    ----------
    instance : Instance, str or path
        The problem, or what `read_instance` reads it from.

    Attributes
    ----------
    task_ids : tuple of str
        The tasks that an order lists, by number. There are no pumps among them.
    pump_ids : tuple of str
        The pumps, by pump number.
    worker_ids : tuple of str
        The workers, by number.
    minutes : numpy.ndarray
        Working time by task number and worker number; -1 for a worker who cannot do the task.
    can_run_pump : numpy.ndarray
        By pump number and worker number, whether the worker has the skill.

    Raises
    ------
    InputError
        If the pumps deadlock in every order of the tasks, or the day has breaks, absences or
        `not_before`, which it would not obey.
    """

    def __init__(self, instance: InstanceSource) -> None:
        self.warm_up()
        instance, context = as_instance(instance), running_context()
        is_running = context is not None and context.indexed.instance is instance
        indexed = context.indexed if context and is_running else IndexedInstance(instance)
        rules = "pinned_to", *RULES_OF_THE_RUN
        require_rules("Decoder", rules, instance, replanning=indexed.replan is not None)
        if (serial := serial_order(indexed)) is None:
            pumps = some(deadlocked_pumps(indexed))
            raise InputError(f"{instance.name}: the pumps {pumps} deadlock in every order")
        self._indexed, self._rows = indexed, RowDecoder(indexed, serial)
        self._input = DecoderInput(indexed, self._rows.minutes)
        self.task_ids = tuple(indexed.tasks[task].id for task in self._input.tasks)
        self.pump_ids = tuple(indexed.tasks[pump].id for pump in self._input.pumps)
        self.worker_ids = tuple(worker.id for worker in instance.workers)
        self.minutes = self._rows.minutes[self._input.tasks]
        self.can_run_pump = self._rows.minutes[self._input.pumps] >= 0
        self.minutes.flags.writeable = self.can_run_pump.flags.writeable = False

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
        pumps: Mapping[str, str] | ArrayLike | None = None,
        mixes: Mapping[str, bool] | ArrayLike | None = None,
        not_before: Mapping[str, int] | ArrayLike | None = None,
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
        pumps : mapping or array of int, optional
            The same for the pumps, by id or by pump number.
        mixes : mapping or array of bool, optional
            By task id or number, whether a task with a paint mixes even if it could share a pot.
        not_before : mapping or array of int, optional
            By task id or number, the least start. A pot that is mixed later lasts until later.
            The order and the workers are settled first, without regard to it.

        Returns
        -------
        Schedule
            A feasible schedule. It is a fixed one if priorities between pumps rule out the order.

        Raises
        ------
        InputError
            If a task is unknown, missing or repeated, or a worker cannot do their task.
        """
        orders = [self._input.numbered(order)]
        choices = self._input.choices(orders, workers, pumps, mixes, not_before, whole=True)
        count_in_run(1)
        return self._rows.schedule(choices)

    def makespans(
        self,
        orders: ArrayLike,
        workers: Mapping[str, str] | ArrayLike | None = None,
        *,
        pumps: Mapping[str, str] | ArrayLike | None = None,
        mixes: Mapping[str, bool] | ArrayLike | None = None,
        not_before: Mapping[str, int] | ArrayLike | None = None,
    ) -> Numbers:
        """Score many orders at once, at the speed of compiled code.

        Parameters
        ----------
        orders : 2-D array of int
            An order in each row, by task number. The orders may be partial: the other tasks then
            take no time and no worker, but a chain of priorities through them still holds.
        workers : mapping or array of int, optional
            As for `decode`: one choice for all orders, or a row for each.
        pumps : mapping or array of int, optional
            Likewise.
        mixes : mapping or array of bool, optional
            Likewise.
        not_before : mapping or array of int, optional
            Likewise.

        Returns
        -------
        numpy.ndarray
            For each row, its makespan. For a whole order, it is that of `decode`'s schedule.

        Raises
        ------
        InputError
            If a row has an unknown or a repeated task, or a worker cannot do their task.
        """
        choices = self._input.choices(orders, workers, pumps, mixes, not_before, whole=False)
        return self._rows.makespans(choices)

    def scores(
        self,
        orders: ArrayLike,
        workers: Mapping[str, str] | ArrayLike | None = None,
        *,
        pumps: Mapping[str, str] | ArrayLike | None = None,
        mixes: Mapping[str, bool] | ArrayLike | None = None,
        not_before: Mapping[str, int] | ArrayLike | None = None,
    ) -> tuple[Numbers, NDArray[np.float64]]:
        """Compute the makespans and the costs of many orders at once.

        Parameters
        ----------
        orders, workers, pumps, mixes, not_before
            As for `makespans`. Tasks that a partial order leaves out cost nothing.

        Returns
        -------
        makespans, costs : numpy.ndarray
            For a whole order, they are exactly those of `decode`'s schedule.

        Raises
        ------
        InputError
            As for `makespans`, or if a worker has no wage.
        """
        if not has_wages(instance := self._indexed.instance):
            raise InputError(f"{instance.name}: a cost needs a wage for every worker")
        choices = self._input.choices(orders, workers, pumps, mixes, not_before, whole=False)
        return self._rows.scores(choices)

    def encode(self, schedule: Schedule) -> dict[str, Any]:
        """Find the arguments for which `decode` gives a schedule that is no longer than this one.

        Unless the objective is the makespan, that schedule also costs no more.

        Parameters
        ----------
        schedule : Schedule
            Any feasible schedule of the instance.

        Returns
        -------
        dict
            The arrays ``order``, ``workers``, ``pumps``, ``mixes`` and ``not_before``, by number.
            The last is all 0 unless the schedule would be worse if no task waited.

        Raises
        ------
        InputError
            If the schedule is infeasible.
        """
        self._require_feasible(schedule)
        indexed, tasks = self._indexed, self._input.tasks
        workers, starts, mixes = map(np.array, indexed.decisions(schedule))
        order = [self._input.number[task] for task in in_order_of_start(indexed, schedule)]
        encoded = {
            "workers": workers[tasks],
            "pumps": workers[self._input.pumps],
            "mixes": mixes[tasks],
        }
        given = indexed.score(schedule)
        # If the pots are mixed when they were, no task ends later than it did. The last is for
        # the pumps' cost, and for tasks of no length: see `RowDecoder._may_overlap`.
        for waits in 0 * starts[tasks], (starts * mixes)[tasks], starts[tasks]:
            encoded["not_before"] = waits
            choices = self._input.choices([order], **encoded, whole=True)
            found = indexed.score(self._rows.schedule(choices))
            is_as_cheap = indexed.objective == "makespan" or found.cost <= given.cost
            if found.makespan <= given.makespan and is_as_cheap:
                break
        return {"order": np.array(order, np.int64), **encoded}

    def critical_path(self, schedule: Schedule) -> Numbers:
        """Find a chain of tasks that decides the makespan.

        Parameters
        ----------
        schedule : Schedule
            Any feasible schedule of the instance.

        Returns
        -------
        numpy.ndarray
            Task numbers, in order of time. Each task delays the next by a priority, as a neighbour,
            by a worker or a pump's worker whom both need, or by the pot that it mixes. The last
            one ends last. The first starts at 0, unless the schedule makes it wait for nothing.

        Raises
        ------
        InputError
            If the schedule is infeasible.
        """
        self._require_feasible(schedule)
        path = critical_path(self._indexed, schedule)
        return np.array([self._input.number[task] for task in path], np.int64)

    def _require_feasible(self, schedule: Schedule) -> None:
        if faults := self._indexed.faults(schedule):
            raise InputError(listing("the schedule is infeasible", faults))


@cache
def _compile() -> None:
    with compiling("the decoder"):
        from .decoding.batch import batch_of
        from .decoding.orders import decode_all
        from .decoding.problem import problem_of
        from .decoding.solution import new_solution

        indexed = IndexedInstance(warm_up_instance())
        solution = new_solution(*serial_order(indexed) or ())
        decode_all(problem_of(indexed), batch_of([solution]), solution, NO_ROWS, NO_ROWS)
