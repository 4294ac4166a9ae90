"""Eqs. (2)-(15) in continuous time: a binary variable orders each two tasks that may conflict."""

from itertools import combinations

from paintsched.bounds.network import bits
from paintsched.validation.feasibility import serial_order

from ..windows import NO_WORKER
from .formulation import Constraints, Expression, Formulation, total


def _if(binary: Expression, excess: Expression, greatest: int) -> Expression:
    """`excess <= 0` if `binary` is 1. The big M is the greatest excess that the windows allow."""
    return greatest <= 0 or excess <= greatest * (1 - binary)


class Disjunctive(Formulation):
    """`before` says that a task ends before another starts. `ordered` sums the two of a pair."""

    def add_variables(self) -> None:
        self.before: dict[tuple[int, int], Expression] = {}
        self.ordered = {
            pair: self._order(*pair) + self._order(*reversed(pair))
            for pair in combinations(self.windows.tasks, 2)
            if self._may_conflict(*pair)
        }

    def durations(self) -> Constraints:
        """Eqs. (5)-(7): the mode sets the length of each task but a pump."""
        for task in self.windows.work:
            yield (task,), self.span(task) == self.mode_minutes(task)

    def priorities(self) -> Constraints:
        """Eq. (8): a task starts after those before it have ended."""
        for task in self.windows.work:
            for earlier in self.windows.indexed.predecessors[task]:
                yield (earlier, task), self.start[task] >= self.end[earlier]

    def paint(self) -> Constraints:
        """Eq. (9): a task mixes, or lies within the life of the pot of a task that does."""
        windows, start = self.windows, self.start
        delay, life = windows.parameters.share_delay_minutes, windows.parameters.pot_life_minutes
        for task in filter(windows.shares, windows.work):
            sources, used = [self.mixes(task)], windows.mixer_used(task, self.initial)
            for mixer in windows.mixers(task):
                shares = self.binary("shares", (task, mixer), mixer == used)
                sources.append(shares)
                yield (task,), shares <= self.mixes(mixer)
                slack = windows.latest_start(mixer) + delay - windows.head[task]
                yield (task,), _if(shares, start[mixer] + delay - start[task], slack)
                slack = windows.deadline(task) - windows.head[mixer] - life
                yield (task,), _if(shares, self.end[task] - start[mixer] - life, slack)
            yield (task,), total(sources) == 1

    def pump_cover(self) -> Constraints:
        """Eqs. (10)-(11): a pump runs from before its first task until after its last."""
        for pump, tasks in self.windows.pumps.items():
            for task in tasks:
                yield (pump, task), self.start[pump] <= self.start[task]
                yield (pump, task), self.end[pump] >= self.end[task]

    def one_at_a_time(self) -> Constraints:
        """Eq. (13): two tasks of one worker are put in order."""
        for (first, second), ordered in self.ordered.items():
            # Eq. (15) puts neighbours in order, whoever does them.
            if not (self.windows.tight and self._are_neighbors(first, second)):
                one, other = self.occupies[first], self.occupies[second]
                for worker in one.keys() & other.keys():
                    yield (worker,), one[worker] + other[worker] <= 1 + ordered

    def neighbors(self) -> Constraints:
        """Eq. (15): two neighbours are put in order, unless one takes no time."""
        for (first, second), ordered in self.ordered.items():
            if self._are_neighbors(first, second):
                pair = min(first, second), max(first, second)
                yield pair, self._takes_time(first) + self._takes_time(second) <= 1 + ordered

    def definitions(self) -> Constraints:
        """Eq. (12): what `before` means, and that a pump occupies its worker if it takes time."""
        windows = self.windows
        for (first, second), before in self.before.items():
            slack = windows.deadline(first) - windows.head[second]
            yield (), _if(before, self.end[first] - self.start[second], slack)
            if first < second and (second, first) in self.before:
                yield (), before + self.before[second, first] <= 1
        for pump in windows.pumps:
            may_run = total(self.occupies[pump].values()) + self.modes[pump].get(NO_WORKER, 0)
            yield (), self.span(pump) <= windows.width(pump) * may_run

    def _takes_time(self, task: int) -> Expression:
        return 1 if self.windows.least[task] else total(self.occupies[task].values())

    def _are_neighbors(self, first: int, second: int) -> bool:
        return second in self.windows.indexed.neighbors[first]

    def _parts(self, task: int) -> list[int]:
        return self.windows.pumps.get(task, [task])

    def _may_conflict(self, first: int, second: int) -> bool:
        """In tight windows, `pump_workers` deals with a pump and its own tasks."""
        if self.windows.tight and (
            self.windows.indexed.pump[first] == second
            or self._always_before(first, second)
            or self._always_before(second, first)
        ):
            return False
        one_worker = not self.occupies[first].keys().isdisjoint(self.occupies[second])
        return one_worker or self._are_neighbors(first, second)

    def _always_before(self, first: int, second: int) -> bool:
        windows, later = self.windows, bits(self._parts(second))
        return windows.deadline(first) <= windows.head[second] or all(
            windows.network.after[part] & later == later for part in self._parts(first)
        )

    def _order(self, first: int, second: int) -> Expression:
        """A new variable for "`first` ends before `second` starts", or 0 if that cannot be."""
        windows, earlier = self.windows, bits(self._parts(first))
        if windows.earliest_end(first) > windows.latest_start(second) or any(
            windows.least[part] and windows.network.after[part] & earlier
            for part in self._parts(second)
        ):
            return 0
        one, other = self.initial[first], self.initial[second]
        value = one.start < one.end <= other.start
        self.before[first, second] = self.binary("before", (first, second), value)
        return self.before[first, second]


class ListOrdered(Disjunctive):
    """A restriction in which two tasks that may conflict are done as one feasible list has them.

    Little but the workers is left to choose, so solutions are easy to find. Its bounds are not
    those of the instance.
    """

    def add_variables(self) -> None:
        serial = serial_order(self.windows.indexed)
        self._position = {task: n for n, task in enumerate(serial.order if serial else ())}
        super().add_variables()

    def paint(self) -> Constraints:
        """Eq. (9): every task mixes its own paint."""
        for task in filter(self.windows.shares, self.windows.work):
            yield (task,), self.mixes(task) == 1

    def _order(self, first: int, second: int) -> Expression:
        one, other = ([self._position.get(p, 0) for p in self._parts(t)] for t in (first, second))
        if max(one) >= min(other):
            return 0
        before = super()._order(first, second)
        if (first, second) in self.before:
            self.before[first, second].setlb(1)
        return before
