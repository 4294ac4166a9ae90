"""Eqs. (2)-(15) in continuous time: a binary variable orders each two tasks that may conflict."""

import math
from itertools import combinations

from paintsched.bounds.network import bits

from ..windows import Mode
from .formulation import Constraints, Expression, Formulation, Values, total

# Every rule says that two times differ by some whole minutes, so all times can be rounded down
# together. The offset keeps noise around whole and half minutes away from the rounding point.
_ROUNDING_OFFSET = 0.37


def _if(binary: Expression, excess: Expression, greatest: int) -> Expression:
    """`excess <= 0` if `binary` is 1. The big M is the greatest excess that the windows allow."""
    return greatest <= 0 or excess <= greatest * (1 - binary)


class Disjunctive(Formulation):
    """Times `start` and `end` by task. `ordered` sums the one or two `before` of a pair."""

    def add_variables(self) -> None:
        windows = self.windows
        self.start, self.end = {}, {}
        for task in windows.tasks:
            starts = windows.head[task], windows.latest_start(task)
            ends = windows.earliest_end(task), windows.deadline(task)
            self.start[task] = self.continuous("start", (task,), self.initial[task].start, *starts)
            self.end[task] = self.continuous("end", (task,), self.initial[task].end, *ends)
        self.before: dict[tuple[int, int], Expression] = {}
        self.ordered = {
            pair: self._order(*pair) + self._order(*reversed(pair))
            for pair in combinations(windows.tasks, 2)
            if self._may_conflict(*pair)
        }

    def latest_end(self) -> Constraints:
        """Eqs. (2) and (14): the makespan is at least every end."""
        for task in self.windows.last_tasks():
            yield self.makespan >= self.end[task]

    def durations(self) -> Constraints:
        """Eqs. (5)-(7): the mode sets the length. A pump has any length, if it has a worker."""
        windows = self.windows
        for task in windows.work:
            yield self.span(task) == self.mode_minutes(task)
        for pump in windows.pumps:
            yield self.span(pump) <= windows.width(pump) * total(self.occupies[pump].values())

    def priorities(self) -> Constraints:
        """Eq. (8)."""
        for task in self.windows.work:
            for earlier in self.windows.indexed.predecessors[task]:
                yield self.start[task] >= self.end[earlier]

    def paint(self) -> Constraints:
        """Eq. (9): a task mixes, or lies within the life of the pot of a task that does."""
        windows, start = self.windows, self.start
        delay, life = windows.parameters.share_delay_minutes, windows.parameters.pot_life_minutes
        for task in filter(windows.shares, windows.work):
            sources, used = [self.mixes(task)], windows.mixer_used(task, self.initial)
            for mixer in windows.mixers(task):
                shares = self.binary("shares", (task, mixer), mixer == used)
                sources.append(shares)
                yield shares <= self.mixes(mixer)
                slack = windows.latest_start(mixer) + delay - windows.head[task]
                yield _if(shares, start[mixer] + delay - start[task], slack)
                slack = windows.deadline(task) - windows.head[mixer] - life
                yield _if(shares, self.end[task] - start[mixer] - life, slack)
            yield total(sources) == 1

    def pump_cover(self) -> Constraints:
        """Eqs. (10)-(11): a pump runs from before its first task until after its last."""
        for pump, tasks in self.windows.pumps.items():
            for task in tasks:
                yield self.start[pump] <= self.start[task]
                yield self.end[pump] >= self.end[task]

    def one_at_a_time(self) -> Constraints:
        """Eqs. (12)-(13): two tasks of one worker are put in order."""
        for (first, second), ordered in self.ordered.items():
            if not self.always_apart(first, second):
                for worker in self.occupies[first].keys() & self.occupies[second].keys():
                    yield (
                        self.occupies[first][worker] + self.occupies[second][worker] <= 1 + ordered
                    )

    def neighbors(self) -> Constraints:
        """Eq. (15): two neighbours are put in order, unless one takes no time."""
        for (first, second), ordered in self.ordered.items():
            if second in self.windows.indexed.neighbors[first]:
                yield self.lasts(first) + self.lasts(second) <= 1 + ordered

    def orders(self) -> Constraints:
        """What it means for Eqs. (13) and (15) that one task comes before another."""
        windows = self.windows
        for (first, second), before in self.before.items():
            slack = windows.deadline(first) - windows.head[second]
            yield _if(before, self.end[first] - self.start[second], slack)
            if first < second and (second, first) in self.before:
                yield before + self.before[second, first] <= 1

    def read_start(self, task: int, mode: Mode, values: Values) -> int:
        return math.floor(values(self.start[task]) + _ROUNDING_OFFSET)

    def span(self, task: int) -> Expression:
        return self.end[task] - self.start[task]

    def mixes(self, task: int) -> Expression:
        return total(chosen for mode, chosen in self.modes[task].items() if mode.mixes)

    def lasts(self, task: int) -> Expression:
        return 1 if self.windows.least[task] else total(self.occupies[task].values())

    def always_apart(self, first: int, second: int) -> bool:
        """Neighbours are in order whoever does them."""
        return second in self.windows.indexed.neighbors[first]

    def _parts(self, task: int) -> list[int]:
        return self.windows.pumps.get(task, [task])

    def _may_conflict(self, first: int, second: int) -> bool:
        """False also for a pump and its own task, which `pump_workers` deals with."""
        if self.windows.indexed.pump[first] == second:
            return False
        if self._always_before(first, second) or self._always_before(second, first):
            return False
        one_worker = not self.occupies[first].keys().isdisjoint(self.occupies[second])
        return one_worker or self.always_apart(first, second)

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
