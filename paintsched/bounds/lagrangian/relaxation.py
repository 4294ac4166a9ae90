"""The relaxed problem: each task's modes and window, each pump's least length, and the rows."""

from collections.abc import Iterator, Sequence
from functools import reduce
from graphlib import TopologicalSorter
from itertools import islice, product
from operator import and_, or_
from statistics import fmean
from typing import NamedTuple

from ...indexed import IndexedInstance
from ..certificate import MAX_CHOICES, MAX_PRICES
from ..network import bits, members, network_of
from ..sequencing import NeighborBranching, cliques

START, END = 0, 1
_MAX_CLIQUES_PER_TASK = 6
_MAX_BRANCHINGS_PER_PUMP = 200
# Tasks and neighbours visited, in the branchings of all pumps.
_BRANCHING_EFFORT = 400_000


class TaskMode(NamedTuple):
    """A way to do a task. For a pump, `minutes` is its least length with this worker."""

    worker: int
    mixes: bool
    minutes: int


class Event(NamedTuple):
    """The START or the END of a task or a pump."""

    task: int
    side: int


class CliqueRow(NamedTuple):
    """At most one of `tasks` runs, and only between the two events. None is the day's own end.

    With no tasks, the row is a priority: the second event does not come before the first.
    """

    after: Event | None
    tasks: tuple[int, ...]
    before: Event | None


class Condition(NamedTuple):
    """One side of a split: the event happens by this minute, or else later."""

    event: Event
    minute: int
    is_later: bool


class Relaxation:
    """All that does not depend on the horizon, by task number and in working minutes.

    pumps: those that have tasks, with their tasks. Other pumps have no modes.
    branchings: by pump, the tree that proves its least lengths.
    sharers: the tasks that may share a pot, by paint. Each has two rows for Eq. (9).
    mean_minutes: a task's mean least length, which is the unit of the search's temperature.
    """

    def __init__(self, indexed: IndexedInstance) -> None:
        self.indexed, self._network = indexed, network_of(indexed)
        parameters = indexed.parameters
        # A break may pass for the delay, and it takes no working minutes.
        self.share_delay = 0 if parameters.breaks else parameters.share_delay_minutes
        self.pumps = {pump: tasks for pump, tasks in indexed.pump_tasks.items() if tasks}
        self.modes = [list(self._task_modes(task)) for task in range(indexed.task_count)]
        self.least = [min((mode.minutes for mode in modes), default=0) for modes in self.modes]
        self.branchings = {pump: self._add_pump_modes(pump) for pump in self.pumps}
        self.sharers = [
            task
            for task in indexed.work
            if indexed.paint[task] is not None and not all(m.mixes for m in self.modes[task])
        ]
        self.sharers.sort(key=lambda task: indexed.paint[task] or 0)
        self.mean_minutes = fmean([1, *(self.least[task] for task in indexed.work)])
        self.rows = [*self._priority_rows(), *self._clique_rows()]
        self._lags: dict[Event, dict[Event, int]] = {}
        for task, least in enumerate(self.least):
            start = Event(task, START)
            self._lags[start], self._lags[Event(task, END)] = {}, {start: least}
        for after, tasks, before in self.rows:
            if after and before and not tasks:
                self._lags[before][after] = 0
        self._in_order = list(TopologicalSorter(self._lags).static_order())

    def windows(
        self, horizon: int, branch: Sequence[Condition] = ()
    ) -> tuple[dict[Event, int], dict[Event, int]]:
        """Each event's earliest and latest minute."""
        working, release = self.indexed.calendar.working, self.indexed.release
        earliest = {event: working(release[event.task]) for event in self._lags}
        latest = dict.fromkeys(self._lags, horizon)
        for event, minute, is_later in branch:
            if is_later:
                earliest[event] = max(earliest[event], minute + 1)
            else:
                latest[event] = min(latest[event], minute)
        arcs = [(e, other, lag) for e in self._in_order for other, lag in self._lags[e].items()]
        for event, earlier, lag in arcs:
            earliest[event] = max(earliest[event], earliest[earlier] + lag)
        for event, earlier, lag in reversed(arcs):
            latest[earlier] = min(latest[earlier], latest[event] - lag)
        return earliest, latest

    def longest_path(self) -> int:
        return max(self.windows(0)[0].values(), default=0)

    def greatest_horizon(self) -> int:
        """Within the limits of a certificate's size, and no longer than any schedule need be."""
        indexed = self.indexed
        series = indexed.worker_count + indexed.task_count + len(self.rows)
        widest = min(MAX_PRICES // series, MAX_CHOICES // max(1, sum(map(len, self.modes))))
        waits = [*indexed.release, *(until for absent in indexed.absent for _, until in absent)]
        one_by_one = sum(max(mode.minutes for mode in self.modes[task]) for task in indexed.work)
        return min(widest - 1, max(waits, default=0) + one_by_one)

    def _task_modes(self, task: int) -> Iterator[TaskMode]:
        indexed, parameters = self.indexed, self.indexed.parameters
        if task in indexed.pump_tasks:
            return
        paint = indexed.paint[task]
        longest_share = parameters.pot_life_minutes - parameters.share_delay_minutes
        for worker, minutes in indexed.minutes[task].items():
            if paint is None or (
                minutes <= longest_share and len(self._network.paint_tasks[paint]) > 1
            ):
                yield TaskMode(worker, False, minutes)
            if paint is not None:
                yield TaskMode(worker, True, minutes + parameters.mixing_minutes)

    def _add_pump_modes(self, pump: int) -> list[tuple[int, int] | None]:
        """The pump's worker can do none of its tasks, which may leave them a slower one."""
        tasks, zeros = self.pumps[pump], [0] * self.indexed.task_count
        size = len(zeros) + sum(map(len, self.indexed.neighbors))
        tree = NeighborBranching(self.indexed, tasks, self.least, zeros, zeros)
        tree.search(min(_MAX_BRANCHINGS_PER_PUMP, _BRANCHING_EFFORT // size))
        spans: dict[tuple[int, ...], int] = {}
        for worker in self.indexed.minutes[pump]:
            others = [
                [m.minutes for m in self.modes[task] if m.worker != worker or not m.minutes]
                for task in tasks
            ]
            if all(others):
                least = tuple(map(min, others))
                if least not in spans:
                    spans[least] = tree.bound_with(dict(zip(tasks, least, strict=True)))
                self.modes[pump].append(TaskMode(worker, False, spans[least]))
        self.least[pump] = min(spans.values(), default=0)
        return tree.preorder()

    def _priority_rows(self) -> Iterator[CliqueRow]:
        """Eqs. (8), (10) and (11), without the rows that follow from others."""
        indexed, before, after = self.indexed, self._network.before, self._network.after
        through_pump = set()
        for pump, tasks in self.pumps.items():
            inside = bits(tasks)
            firsts = [task for task in tasks if not before[task] & inside]
            lasts = [task for task in tasks if not after[task] & inside]
            yield from (CliqueRow(Event(pump, START), (), Event(task, START)) for task in firsts)
            yield from (CliqueRow(Event(task, END), (), Event(pump, END)) for task in lasts)
            # A pump that runs no longer than it must inherits its tasks' common priorities.
            for earlier in _nearest(tasks, before):
                yield CliqueRow(Event(earlier, END), (), Event(pump, START))
                through_pump |= {(earlier, task) for task in tasks}
            for later in _nearest(tasks, after):
                yield CliqueRow(Event(pump, END), (), Event(later, START))
                through_pump |= {(task, later) for task in tasks}
        for task in indexed.work:
            for earlier in _nearest([task], before):
                if (earlier, task) not in through_pump:
                    yield CliqueRow(Event(earlier, END), (), Event(task, START))

    def _clique_rows(self) -> Iterator[CliqueRow]:
        """Eq. (15), for each clique between the nearest events that enclose it."""
        found = islice(self._cliques(), _MAX_CLIQUES_PER_TASK * len(self.indexed.work))
        enclosing = {clique: self._enclosing_events(clique) for clique in found}
        implied = {
            (clique & ~(1 << task), events)
            for clique, pairs in enclosing.items()
            for task in members(clique)
            for events in pairs
        }
        for clique, pairs in enclosing.items():
            for events in pairs:
                if (clique, events) not in implied:
                    yield CliqueRow(events[0], tuple(members(clique)), events[1])

    def _cliques(self) -> Iterator[int]:
        """Sets of tasks that cannot overlap, and that priorities do not split into two stages.

        A cover of all neighbours comes first, and then all such cliques by size.
        """
        network, work = self._network, self.indexed.work
        ordered = {task: network.ordered(task) for task in work}
        free = {task: bits(self.indexed.neighbors[task]) & ~ordered[task] for task in work}
        seen = set()
        for tasks in cliques(network, work, chains=False):
            connected = tasks[:2]
            for task in connected:
                connected += members(free[task] & bits(tasks) & ~bits(connected))
            if (clique := bits(connected)) not in seen:
                seen.add(clique)
                yield clique
        queue, queued = [1 << task for task in work], set()
        for clique in queue:
            reached, apart = 0, -1
            for task in members(clique):
                reached, apart = reached | free[task], apart & (free[task] | ordered[task])
            for task in members(reached & apart):
                if (larger := clique | 1 << task) not in queued:
                    queued.add(larger)
                    queue.append(larger)
                    if larger not in seen:
                        yield larger

    def _enclosing_events(self, clique: int) -> list[tuple[Event | None, Event | None]]:
        tasks, network = list(members(clique)), self._network
        pump, *other_pumps = {self.indexed.pump[task] for task in tasks}

        def nearest(reached: Sequence[int], side: int) -> Sequence[Event | None]:
            found = _nearest(tasks, reached)
            if pump is None or other_pumps:
                return [Event(task, side) for task in found] or [None]
            beyond_pump = _common(self.pumps[pump], reached)
            events = [Event(task, side) for task in found if not beyond_pump >> task & 1]
            covered = any(self.indexed.pump[event.task] == pump for event in events)
            return events if covered else [Event(pump, START if side == END else END), *events]

        pairs = product(nearest(network.before, END), nearest(network.after, START))
        return list(islice(pairs, _MAX_CLIQUES_PER_TASK))


def _common(tasks: Sequence[int], reached: Sequence[int]) -> int:
    return reduce(and_, (reached[task] for task in tasks))


def _nearest(tasks: Sequence[int], reached: Sequence[int]) -> list[int]:
    """Of the tasks that come before (or after) all of `tasks`, those with no such task between."""
    common = _common(tasks, reached)
    return list(members(common & ~reduce(or_, (reached[task] for task in members(common)), 0)))
