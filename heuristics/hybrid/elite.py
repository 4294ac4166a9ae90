"""What a thread keeps between its cycles: its best state, and a population of good ones."""

from operator import attrgetter
from typing import NamedTuple

import numpy as np

from paintsched import RunContext
from paintsched.jit.arrays import NEVER, Ints
from paintsched.jit.rng import Rng

from ..decoding.problem import Problem
from ..decoding.solution import Solution, new_solution
from ..graph.nodes import Graph
from ..graph.state import AnnealingState, empty_state

# Improvements are frequent at first, so checking them gets only this share of the time.
REPORTING_SHARE = 0.02
_POPULATION = 8
# At first, states are alike if their starts differ by less than this many mean working times.
_ALIKE = 0.3


class Elite:
    def __init__(self, context: RunContext, graph: Graph) -> None:
        self._context = context
        self._state = empty_state(graph)
        self._next_report = 0.0
        self.makespan, self._reassignments = NEVER, NEVER

    def offer(self, state: AnnealingState, makespan: int, reassignments: int) -> None:
        if (makespan, reassignments) < (self.makespan, self._reassignments):
            self.makespan, self._reassignments = makespan, reassignments
            self._state.copy_from(state)
        context = self._context
        if context.elapsed() >= self._next_report or self.makespan <= context.lower_bound:
            self.report()

    def copy_to(self, state: AnnealingState) -> None:
        """There may be none yet, if a running pump has been overdue in every state."""
        if self.makespan != NEVER:
            state.copy_from(self._state)

    def report(self) -> None:
        context = self._context
        if self.makespan != NEVER and context.improves(self.makespan, self._reassignments):
            began = context.elapsed()
            context.report_schedule(self._state.schedule(context.indexed))
            self._next_report = began + (context.elapsed() - began) / REPORTING_SHARE


class _Member(NamedTuple):
    makespan: int
    starts: Ints
    workers: Ints


class Population:
    def __init__(self, problem: Problem, graph: Graph) -> None:
        self._work, self._graph = problem.work, graph
        self._members: list[_Member] = []

    def __len__(self) -> int:
        return len(self._members)

    def is_full(self) -> bool:
        return len(self) >= _POPULATION

    def add(self, state: AnnealingState, makespan: int, left: float) -> None:
        """A state competes with those that are like it, or else with the worst.

        left: the share of the run that is left. The members may converge as it falls.
        """
        if makespan == NEVER:
            return
        new = _Member(makespan, state.start[self._work], state.worker[: self._graph.tasks].copy())
        radius = _ALIKE * self._graph.unit * left
        members = self._members
        alike = [old for old in members if np.abs(old.starts - new.starts).mean() < radius]
        if not alike and not self.is_full():
            members.append(new)
            return
        worst = max(alike or members, key=attrgetter("makespan"))
        if all(makespan <= rival.makespan for rival in alike or [worst]):
            self._members = [new if old is worst else old for old in members]

    def child(self, rng: Rng) -> Solution:
        """The middle of a path between two members, which keeps every order that they agree on.

        It has the workers of one of them, and has yet to be repaired.
        """
        members = self._members
        drawn = np.random.default_rng(rng).choice(len(members), 2, replace=False)
        one, other = (members[index] for index in drawn)
        order = self._work[np.argsort(one.starts + other.starts, kind="stable")]
        return new_solution(order.tolist(), one.workers.tolist())
