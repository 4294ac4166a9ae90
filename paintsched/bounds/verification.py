"""The independent check of a lower bound, in integers. docs/bounds.md gives the argument.

It shares no code with the search. From the certificate it takes only proposals: rows, which it
verifies; trees, which cover all cases by their form; and prices, of which any are valid.
"""

import os
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checker import working_minutes
from ..errors import InputError
from ..instance import Instance, InstanceSource, Worker, as_instance
from .certificate import (
    MAX_CHOICES,
    MAX_PRICED_TASKS,
    MAX_PRICES,
    Certificate,
    Leaf,
    NamedEvent,
    PriceList,
    Row,
    Split,
    read_certificate,
)

_Integers = NDArray[np.int64]
# A branch's conditions: each split on the way to it, and whether the event is the later side's.
Branch = Sequence[tuple[Split, bool]]

_IMPOSSIBLE = 2**60


def check_bound(
    instance: InstanceSource, certificate: Mapping[str, Any] | str | os.PathLike[str]
) -> int:
    """Work out, in integers, the lower bound that a certificate proves for an instance.

    Parameters
    ----------
    instance : Instance, str or path
        The problem, or what `read_instance` reads it from.
    certificate : dict, str or path
        The `certificate` of a `LowerBound`, or its file.

    Returns
    -------
    int
        No schedule has a smaller makespan. It is 0 if the prices prove nothing, whatever bound
        the certificate claims.

    Raises
    ------
    InputError
        If the certificate is damaged, or has a name or a row that does not fit the instance.
    """
    return proved_bound(as_instance(instance), read_certificate(certificate))


def proved_bound(instance: Instance, certificate: Certificate) -> int:
    checker = BoundChecker(instance, certificate.rows, certificate.pumps)
    branches: list[Branch] = [()]
    leaves = []
    for node in certificate.tree:
        _require(bool(branches), "its tree goes on after the last leaf")
        branch = branches.pop()
        if isinstance(node, Split):
            branches += [(*branch, (node, True)), (*branch, (node, False))]
        else:
            leaves.append((node, branch))
    _require(not branches, "its tree lacks a leaf")
    if not all(checker.refutes(*leaf) for leaf in leaves):
        return 0
    bound = min(leaf.horizon for leaf, _ in leaves) + 1
    for since, until in sorted(instance.parameters.breaks):
        bound += until - since if since < bound else 0
    return bound


class BoundChecker:
    """An instance in working minutes, with rows that every schedule is verified to obey.

    modes: by task, an array with a line of (worker's number, mixes, minutes) for each way to do it.
    For a pump, the minutes are its least length.
    """

    def __init__(
        self,
        instance: Instance,
        rows: Sequence[Row],
        trees: Mapping[str, Sequence[tuple[str, str] | None]],
    ) -> None:
        many = f"the instance has more than the limit of {MAX_PRICED_TASKS:,} tasks"
        _require(len(instance.tasks) <= MAX_PRICED_TASKS, many)
        self.instance, self.parameters, self.rows = instance, instance.parameters, rows
        self.served: dict[str, list[str]] = defaultdict(list)
        for task in instance.tasks:
            if task.pump is not None:
                self.served[task.pump].append(task.id)
        self.tasks = {t.id: t for t in instance.tasks if not t.is_pump or t.id in self.served}
        self.ancestors: dict[str, set[str]] = {}
        for name in _in_order({task.id: task.after for task in self.tasks.values()}):
            direct = self.tasks[name].after
            self.ancestors[name] = set(direct).union(*map(self.ancestors.__getitem__, direct))
        self.neighbors = {(task.id, other) for task in instance.tasks for other in task.neighbors}
        self.paint_users = Counter(task.paint for task in instance.tasks)
        self.modes = {name: _table(list(self._modes(name))) for name in self.tasks}
        for pump in self.served:
            self._add_least_lengths(pump, trees.get(pump, [None]))
        for number, row in enumerate(rows, 1):
            _require(self._holds(row), f"row {number} does not follow from the instance")

    def refutes(self, leaf: Leaf, branch: Branch) -> bool:
        """Whether the cheapest choices of all tasks cost more than any schedule could."""
        workers, width = self.instance.workers, leaf.horizon + 1
        series, modes = len(workers) + len(self.tasks) + len(self.rows), self.modes.values()
        small = width * series <= MAX_PRICES and width * sum(map(len, modes)) <= MAX_CHOICES
        _require(small, f"a horizon of {leaf.horizon:,} exceeds the size limit")
        _require(len(leaf.rows) <= len(self.rows), "it has more price lists than rows")
        _require_known(leaf.workers, {worker.id for worker in workers})
        _require_known([*leaf.early_pot, *leaf.late_pot], self.tasks)

        # The cost of an event at a minute is the sum of its prices from that minute on.
        cost = defaultdict[NamedEvent, _Integers](lambda: np.zeros(width + 1, np.int64))
        busy = np.stack([_sums_from(leaf.workers.get(worker.id, []), width) for worker in workers])
        budget = sum(map(self._price_while_present, workers, busy))
        for row, prices in zip(self.rows, leaf.rows, strict=False):
            sums = _sums_from(prices, width)
            for event in filter(None, [row.before, *((name, "start") for name in row.tasks)]):
                cost[event] += sums
            for event in filter(None, [row.after, *((name, "end") for name in row.tasks)]):
                cost[event] -= sums
            budget += int(sums[0]) if row.after is None else 0

        pots, (earliest, latest) = self._pot_costs(leaf), self._windows(leaf.horizon, branch)
        total = 0
        for name, task in self.tasks.items():
            start: NamedEvent = name, "start"
            end: NamedEvent = name, "end"
            worker, mixes, minutes = self.modes[name].T[:, :, None]
            starts = np.arange(earliest[start], max(earliest[start], latest[start] + 1))[None, :]
            start_cost, end_cost = pots[name][0] + cost[start], pots[name][1] + cost[end]
            closing = end_cost[:, None, :] - busy[None, :, :]
            closing[:, :, : earliest[end]] = closing[:, :, max(0, latest[end] + 1) :] = _IMPOSSIBLE
            if task.is_pump:  # It may close at any time after its least length.
                closing = np.minimum.accumulate(closing[:, :, ::-1], axis=2)[:, :, ::-1]
            ends = np.minimum(starts + minutes, width)
            choices = (
                start_cost[mixes, starts] + busy[worker, starts] + closing[mixes, worker, ends]
            )
            if (cheapest := int(choices.min(initial=_IMPOSSIBLE))) > _IMPOSSIBLE // 2:
                return True
            total += cheapest
        return total > budget

    def _working(self, clock: int) -> int:
        """The minutes before a clock minute that are not in a break."""
        return clock - sum(max(0, min(clock, b) - a) for a, b in self.parameters.breaks)

    def _price_while_present(self, worker: Worker, sums: _Integers) -> int:
        present = np.ones(len(sums) - 1, bool)
        for since, until in worker.absent:
            present[self._working(since) : self._working(until)] = False
        return int(-np.diff(sums)[present].sum())

    def _modes(self, name: str) -> Iterator[tuple[int, int, int]]:
        task, parameters = self.tasks[name], self.parameters
        longest_share = parameters.pot_life_minutes - parameters.share_delay_minutes
        for number, worker in enumerate(self.instance.workers):
            minutes = working_minutes(parameters, task, worker)
            if minutes is None or task.pinned_to not in (None, worker.id):
                continue
            if task.paint is None or (
                self.paint_users[task.paint] > 1 and minutes <= longest_share
            ):
                yield number, 0, minutes
            if task.paint is not None:
                yield number, 1, minutes + parameters.mixing_minutes

    def _add_least_lengths(self, pump: str, tree: Sequence[tuple[str, str] | None]) -> None:
        """For each of its workers, the least over the tree's leaves of the longest path."""
        tasks, operators = self.served[pump], self.modes[pump][:, :1]
        least = {}
        for name in tasks:
            worker, _, minutes = self.modes[name].T
            is_busy = (worker == operators) & (minutes > 0)
            least[name] = np.where(is_busy, MAX_PRICES, minutes).min(axis=1, initial=MAX_PRICES)
        orders = [{name: set(self.tasks[name].after) & set(tasks) for name in tasks}]
        lengths = []
        for pair in tree:
            _require(bool(orders), f"the tree of {pump} goes on after the last leaf")
            after = orders.pop()
            if pair is None:
                end: dict[str, _Integers] = {}
                for name in _in_order(after):
                    waits = np.max(
                        [0 * least[name], *(end[other] for other in after[name])], axis=0
                    )
                    end[name] = waits + least[name]
                lengths.append(np.max(list(end.values()), axis=0))
                continue
            one, other = pair
            is_either_or = set(pair) <= set(tasks) and self._apart(one, other)
            is_either_or = is_either_or and least[one].all() and least[other].all()
            _require(is_either_or, f"the tree of {pump} cannot put {one} and {other} in order")
            orders += [after | {one: after[one] | {other}}, after | {other: after[other] | {one}}]
        _require(not orders, f"the tree of {pump} lacks a leaf")
        self.modes[pump][:, 2] = np.min(lengths, axis=0)

    def _holds(self, row: Row) -> bool:
        events = list(filter(None, [row.after, row.before]))
        _require_known([*row.tasks, *(name for name, _ in events)], self.tasks)
        return (
            all(self._apart(*pair) for pair in combinations(row.tasks, 2))
            and all(self._no_later(row.after, (name, "start")) for name in row.tasks)
            and all(self._no_later((name, "end"), row.before) for name in row.tasks)
            and self._no_later(row.after, row.before)
        )

    def _apart(self, one: str, other: str) -> bool:
        """Whether Eq. (8) or (15) keeps two different tasks from overlapping."""
        return one != other and any(
            first in self.ancestors[second] or (first, second) in self.neighbors
            for first, second in ((one, other), (other, one))
        )

    def _no_later(self, first: NamedEvent | None, second: NamedEvent | None) -> bool:
        """Whether `first` never follows `second`, if each pump spans exactly its tasks."""
        if first is None or second is None:
            return True
        if second[0] in self.served and second[1] == "start":
            return all(self._no_later(first, (name, "start")) for name in self.served[second[0]])
        if first[0] in self.served:
            how_many = any if first[1] == "start" else all
            return how_many(self._no_later((n, first[1]), second) for n in self.served[first[0]])
        if second[0] in self.served:
            return any(self._no_later(first, (name, "end")) for name in self.served[second[0]])
        if first[0] == second[0]:
            return first[1] == "start" or second[1] == "end"
        return first[0] in self.ancestors[second[0]]

    def _pot_costs(self, leaf: Leaf) -> dict[str, _Integers]:
        """By task, what Eq. (9)'s rows add to a [start, end] as a [sharer, mixer], by minute."""
        width, parameters = leaf.horizon + 1, self.parameters
        minutes = np.arange(width + 1)
        delay = 0 if parameters.breaks else parameters.share_delay_minutes
        ready = np.minimum(minutes + delay, width)
        expired = np.minimum(minutes + parameters.pot_life_minutes, width)
        costs = {name: np.zeros((2, 2, width + 1), np.int64) for name in self.tasks}
        offered = defaultdict[str | None, _Integers](lambda: np.zeros(width + 1, np.int64))
        for name in filter(lambda name: self.tasks[name].paint is not None, self.tasks):
            early = _sums_from(leaf.early_pot.get(name, []), width)
            late = _sums_from(leaf.late_pot.get(name, []), width)
            costs[name][0, 0], costs[name][1, 0] = early, late[0] - late
            # Every other mixer of the paint earns this. The task's own pot is of no use to it.
            costs[name][0, 1] = early[ready] + late[0] - late[expired]
            offered[self.tasks[name].paint] += costs[name][0, 1]
        for name, task in self.tasks.items():
            costs[name][0, 1] -= offered[task.paint]
        return costs

    def _windows(
        self, horizon: int, branch: Branch
    ) -> tuple[dict[NamedEvent, int], dict[NamedEvent, int]]:
        """Each event's earliest and latest minute, by longest paths over the verified rows."""
        lags: dict[NamedEvent, dict[NamedEvent, int]] = {}
        earliest: dict[NamedEvent, int] = {}
        for name, task in self.tasks.items():
            least = int(self.modes[name][:, 2].min(initial=MAX_PRICES))
            lags[name, "start"], lags[name, "end"] = {}, {(name, "start"): least}
            earliest[name, "start"] = earliest[name, "end"] = self._working(task.not_before)
        for row in self.rows:
            if row.after and row.before and not row.tasks:
                lags[row.before].setdefault(row.after, 0)
        latest = dict.fromkeys(lags, horizon)
        for split, is_later in branch:
            _require_known([split.event[0]], self.tasks)
            if is_later:
                earliest[split.event] = max(earliest[split.event], split.minute + 1)
            else:
                latest[split.event] = min(latest[split.event], split.minute)
        order = _in_order(lags)
        for event in order:
            for other, lag in lags[event].items():
                earliest[event] = max(earliest[event], earliest[other] + lag)
        for event in reversed(order):
            for other, lag in lags[event].items():
                latest[other] = min(latest[other], latest[event] - lag)
        return earliest, latest


def _table(modes: list[tuple[int, int, int]]) -> _Integers:
    return np.array(modes, np.int64).reshape(-1, 3)


def _sums_from(prices: PriceList, width: int) -> _Integers:
    """For each minute from 0 to `width`, the sum of the prices from that minute on."""
    first, *values = prices or [0]
    _require(first + len(values) <= width, "it has prices for minutes past the horizon")
    by_minute = np.zeros(width + 1, np.int64)
    by_minute[first : first + len(values)] = values
    return np.cumsum(by_minute[::-1])[::-1]


def _in_order(predecessors: Mapping[Any, Any]) -> list[Any]:
    try:
        return list(TopologicalSorter(predecessors).static_order())
    except CycleError:
        raise InputError("the certificate cannot be used: its priorities form a cycle") from None


def _require_known(names: Iterable[str], known: Container[str]) -> None:
    for name in names:
        _require(name in known, f"it names {name!r}, which the instance does not have")


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise InputError(f"the certificate cannot be used: {fault}")
