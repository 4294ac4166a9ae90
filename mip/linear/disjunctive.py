"""Eqs. (2)-(15) in continuous time: a binary variable orders each two tasks that may clash."""

import math
from itertools import combinations

from paintsched.bounds.network import bits

from ..problem import Mode
from .model import Constraints, Expression, Model, Values, total
from .shared import assignment, clique_lengths, pump_workers, worker_loads

# Every rule says that two times differ by some whole minutes, so all times can be rounded down
# together. The offset keeps noise around whole and half minutes away from the rounding point.
_ROUNDING_OFFSET = 0.37


def latest_end(model: "Disjunctive") -> Constraints:
    """Eqs. (2) and (14): the makespan is at least every end."""
    for task in model.problem.last_tasks():
        yield model.makespan >= model.end[task]


def durations(model: "Disjunctive") -> Constraints:
    """Eqs. (5)-(7): the mode sets the length. A pump is elastic, unless it holds nobody."""
    problem = model.problem
    for task in problem.work:
        yield model.span(task) == model.mode_minutes(task)
    for pump in problem.pumps:
        yield model.span(pump) <= problem.room(pump) * total(model.holds[pump].values())


def priorities(model: "Disjunctive") -> Constraints:
    """Eq. (8)."""
    for task in model.problem.work:
        for earlier in model.problem.indexed.predecessors[task]:
            yield model.start[task] >= model.end[earlier]


def paint(model: "Disjunctive") -> Constraints:
    """Eq. (9): a task mixes, or lies within the life of the pot of a task that does."""
    problem, start = model.problem, model.start
    delay, life = problem.parameters.share_delay_minutes, problem.parameters.pot_life_minutes
    for task in filter(problem.shares, problem.work):
        sources, used = [model.mixes(task)], problem.donor_used(task, model.placed)
        for donor in problem.donors(task):
            shares = model.binary("shares", (task, donor), donor == used)
            sources.append(shares)
            yield shares <= model.mixes(donor)
            slack = problem.latest_start(donor) + delay - problem.head[task]
            yield _if(shares, start[donor] + delay - start[task], slack)
            slack = problem.deadline(task) - problem.head[donor] - life
            yield _if(shares, model.end[task] - start[donor] - life, slack)
        yield total(sources) == 1


def pump_cover(model: "Disjunctive") -> Constraints:
    """Eqs. (10)-(11): a pump runs from before its first task until after its last."""
    for pump, tasks in model.problem.pumps.items():
        for task in tasks:
            yield model.start[pump] <= model.start[task]
            yield model.end[pump] >= model.end[task]


def one_at_a_time(model: "Disjunctive") -> Constraints:
    """Eqs. (12)-(13): two tasks of one worker are put in order."""
    for (first, second), ordered in model.ordered.items():
        if not model.always_apart(first, second):
            for worker in model.holds[first].keys() & model.holds[second].keys():
                yield model.holds[first][worker] + model.holds[second][worker] <= 1 + ordered


def neighbors(model: "Disjunctive") -> Constraints:
    """Eq. (15): two neighbours are put in order, unless one takes no time."""
    for (first, second), ordered in model.ordered.items():
        if second in model.problem.indexed.neighbors[first]:
            yield model.lasts(first) + model.lasts(second) <= 1 + ordered


def orders(model: "Disjunctive") -> Constraints:
    """What it means for Eqs. (13) and (15) that one task comes before another."""
    problem = model.problem
    for (first, second), before in model.before.items():
        slack = problem.deadline(first) - problem.head[second]
        yield _if(before, model.end[first] - model.start[second], slack)
        if first < second and (second, first) in model.before:
            yield before + model.before[second, first] <= 1


def _if(binary: Expression, excess: Expression, greatest: int) -> Expression:
    """`excess <= 0` if `binary` is 1. The big M is the greatest excess that the windows allow."""
    return greatest <= 0 or excess <= greatest * (1 - binary)


class Disjunctive(Model):
    """Times `start` and `end` by task. `ordered` sums the one or two `before` of a pair."""

    families = (
        latest_end,
        assignment,
        durations,
        priorities,
        paint,
        pump_cover,
        pump_workers,
        one_at_a_time,
        neighbors,
        orders,
        worker_loads,
        clique_lengths,
    )

    def add_variables(self) -> None:
        problem = self.problem
        self.start, self.end = {}, {}
        for task in problem.tasks:
            starts = problem.head[task], problem.latest_start(task)
            ends = problem.earliest_end(task), problem.deadline(task)
            self.start[task] = self.continuous("start", (task,), self.placed[task].start, *starts)
            self.end[task] = self.continuous("end", (task,), self.placed[task].end, *ends)
        self.before: dict[tuple[int, int], Expression] = {}
        self.ordered = {
            pair: self._order(*pair) + self._order(*reversed(pair))
            for pair in combinations(problem.tasks, 2)
            if self._may_clash(*pair)
        }

    def read_start(self, task: int, mode: Mode, values: Values) -> int:
        return math.floor(values(self.start[task]) + _ROUNDING_OFFSET)

    def span(self, task: int) -> Expression:
        return self.end[task] - self.start[task]

    def mixes(self, task: int) -> Expression:
        return total(chosen for mode, chosen in self.modes[task].items() if mode.mixes)

    def lasts(self, task: int) -> Expression:
        return 1 if self.problem.least[task] else total(self.holds[task].values())

    def always_apart(self, first: int, second: int) -> bool:
        """Neighbours are in order whoever does them."""
        return second in self.problem.indexed.neighbors[first]

    def _parts(self, task: int) -> list[int]:
        return self.problem.pumps.get(task, [task])

    def _may_clash(self, first: int, second: int) -> bool:
        """False also for a pump and its own task, which `pump_workers` deals with."""
        if self.problem.indexed.pump[first] == second:
            return False
        if self._surely_before(first, second) or self._surely_before(second, first):
            return False
        one_worker = not self.holds[first].keys().isdisjoint(self.holds[second])
        return one_worker or self.always_apart(first, second)

    def _surely_before(self, first: int, second: int) -> bool:
        problem, later = self.problem, bits(self._parts(second))
        return problem.deadline(first) <= problem.head[second] or all(
            problem.network.after[part] & later == later for part in self._parts(first)
        )

    def _order(self, first: int, second: int) -> Expression:
        """A new variable for "`first` ends before `second` starts", or 0 if that cannot be."""
        problem, earlier = self.problem, bits(self._parts(first))
        if problem.earliest_end(first) > problem.latest_start(second) or any(
            problem.least[part] and problem.network.after[part] & earlier
            for part in self._parts(second)
        ):
            return 0
        one, other = self.placed[first], self.placed[second]
        value = one.start < one.end <= other.start
        self.before[first, second] = self.binary("before", (first, second), value)
        return self.before[first, second]
