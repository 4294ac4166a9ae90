"""Bounds from tasks that cannot overlap: chains, neighbours, and the tasks of one worker."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import islice

from ..indexed import IndexedInstance
from .network import Network, bits, members

# Effort for a whole instance, counted in tasks visited so that bounds do not depend on the clock.
_EFFORT = 100_000
_NEIGHBORS_PER_UNIT_OF_EFFORT = 10

_Arc = tuple[int, int]


def jackson_bound(jobs: Iterable[tuple[int, int, int]]) -> int:
    """The least makespan of (head, minutes, tail) jobs on one machine, if they can be interrupted.

    Jackson's rule is optimal for this: always run the available job with the longest tail.
    """
    waiting = sorted(jobs, reverse=True)
    available: list[tuple[int, int]] = []
    now = makespan = 0
    while waiting or available:
        if not available:
            now = max(now, waiting[-1][0])
        while waiting and waiting[-1][0] <= now:
            _, minutes, tail = waiting.pop()
            heappush(available, (-tail, minutes))
        negative_tail, minutes = heappop(available)
        run = min(minutes, waiting[-1][0] - now) if waiting else minutes
        now += run
        if run < minutes:
            heappush(available, (negative_tail, minutes - run))
        else:
            makespan = max(makespan, now - negative_tail)
    return makespan


def cliques(network: Network, tasks: Sequence[int], *, chains: bool) -> Iterator[list[int]]:
    """Sets of `tasks` that cannot overlap, grown greedily, which cover all pairs of neighbours.

    With `chains`, they cover all direct priorities too.
    """
    indexed, inside = network.indexed, bits(tasks)
    longest_first = sorted(tasks, key=lambda task: -network.least[task])
    neighbors = {task: bits(indexed.neighbors[task]) for task in tasks}
    apart = {task: (neighbors[task] | network.ordered(task)) & inside for task in tasks}
    covered = {task: 0 if chains else network.ordered(task) for task in tasks}
    for task in longest_first:
        partners = (neighbors[task] | bits(indexed.successors[task])) & inside
        while uncovered := partners & ~covered[task]:
            clique = [task, next(members(uncovered))]
            candidates = apart[task] & apart[clique[1]]
            for other in longest_first:
                if candidates >> other & 1:
                    clique.append(other)
                    candidates &= apart[other]
            together = bits(clique)
            for member in clique:
                covered[member] |= together
            yield clique


def neighbor_groups(network: Network) -> Iterator[list[int]]:
    """The connected parts of the neighbour relation that have more than one task."""
    neighbors, seen = network.indexed.neighbors, set()
    for first in network.indexed.work:
        if neighbors[first] and first not in seen:
            group = [first]
            seen.add(first)
            for task in group:
                group += [other for other in neighbors[task] if other not in seen]
                seen.update(neighbors[task])
            yield group


def least_span(
    network: Network, tasks: Sequence[int], head: Sequence[int], tail: Sequence[int]
) -> int:
    """A bound on the time that `tasks` take, with these heads and tails and no lack of workers."""
    if not tasks:
        return 0
    neighbors = sum(len(network.indexed.neighbors[task]) for task in tasks) // len(tasks)
    cost = len(network.indexed.work) * max(1, neighbors // _NEIGHBORS_PER_UNIT_OF_EFFORT)
    rounds = max(1, _EFFORT // cost)
    by_cliques = (
        jackson_bound((head[task], network.least[task], tail[task]) for task in clique)
        for clique in islice(cliques(network, tasks, chains=True), rounds)
    )
    tree = NeighborBranching(network.indexed, tasks, network.least, head, tail)
    return max([tree.search(rounds // 2), *by_cliques])


def least_pump_minutes(
    network: Network, should_stop: Callable[[], bool] = lambda: False
) -> dict[int, int]:
    """The least time that each pump runs, by Eqs. (10)-(11). Once stopped, pumps are left out."""
    zeros = [0] * network.indexed.task_count
    for pump, tasks in network.indexed.pump_tasks.items():
        if pump not in network.pump_minutes and not should_stop():
            network.pump_minutes[pump] = least_span(network, tasks, zeros, zeros)
    return network.pump_minutes


class NeighborBranching:
    """Best-first branch and bound over which of two overlapping neighbours goes first."""

    def __init__(
        self,
        indexed: IndexedInstance,
        tasks: Sequence[int],
        least: Sequence[int],
        head: Sequence[int],
        tail: Sequence[int],
    ) -> None:
        inside = set(tasks)
        self.least, self.tail = {task: least[task] for task in tasks}, tail
        self.head = {task: head[task] for task in tasks}
        self.successors = {t: [s for s in indexed.successors[t] if s in inside] for t in tasks}
        # A task that may have no length need not wait for its neighbours.
        self.pairs = [
            (task, other)
            for task in tasks
            for other in indexed.neighbors[task]
            if task < other and other in inside and least[task] and least[other]
        ]
        self.leaves = [self._branch(())]
        self.branched_on: dict[tuple[_Arc, ...], _Arc] = {}

    def search(self, branchings: int) -> int:
        """The optimum if `branchings` are enough, and otherwise the least bound of a leaf."""
        for _ in range(branchings):
            if (conflict := self.leaves[0][2]) is None:
                break
            _, arcs, _ = heappop(self.leaves)
            self.branched_on[arcs] = conflict
            for arc in (conflict, (conflict[1], conflict[0])):
                heappush(self.leaves, self._branch((*arcs, arc)))
        return self.leaves[0][0]

    def bound_with(self, least: Mapping[int, int]) -> int:
        """The least bound of a leaf if the tasks take longer than they did in the search."""
        found = math.inf
        for bound, arcs, _ in sorted(self.leaves):
            if bound < found:
                start = self._earliest_starts(arcs, least)
                found = min(found, max(start[t] + least[t] + self.tail[t] for t in start))
        return int(found)

    def preorder(self) -> list[_Arc | None]:
        """The tree: each node's pair, then its subtree for that order, then for the reverse."""
        nodes: list[_Arc | None] = []
        stack: list[tuple[_Arc, ...]] = [()]
        while stack:
            arcs = stack.pop()
            nodes.append(pair := self.branched_on.get(arcs))
            stack += [(*arcs, (pair[1], pair[0])), (*arcs, pair)] if pair else []
        return nodes

    def _branch(self, arcs: tuple[_Arc, ...]) -> tuple[int, tuple[_Arc, ...], _Arc | None]:
        """The makespan under these extra priorities, and the neighbours that overlap most."""
        start = self._earliest_starts(arcs, self.least)
        end = {task: time + self.least[task] for task, time in start.items()}
        delays = (
            (min(end[first] - start[second], end[second] - start[first]), (first, second))
            for first, second in self.pairs
        )
        delay, pair = max(delays, default=(0, None))
        return max(end[task] + self.tail[task] for task in end), arcs, pair if delay > 0 else None

    def _earliest_starts(self, arcs: tuple[_Arc, ...], least: Mapping[int, int]) -> dict[int, int]:
        # No cycle arises: an arc only ever joins two tasks that overlapped.
        later = {task: list(successors) for task, successors in self.successors.items()}
        for first, second in arcs:
            later[first].append(second)
        waits_for = dict.fromkeys(later, 0)
        for others in later.values():
            for other in others:
                waits_for[other] += 1
        start = dict(self.head)
        ready = [task for task, count in waits_for.items() if count == 0]
        for task in ready:
            for other in later[task]:
                start[other] = max(start[other], start[task] + least[task])
                waits_for[other] -= 1
                if waits_for[other] == 0:
                    ready.append(other)
        return start
