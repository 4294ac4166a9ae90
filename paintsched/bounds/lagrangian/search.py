"""The search for a bound: anneal the prices of the weakest branch, and split it when they stall."""

import math
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...context import RunContext
from ...jit.arrays import Floats
from ..workload import workload_weights
from .arrays import real
from .ascent import Ascent
from .proofs import Node, Prover
from .relaxation import Condition, Event, Relaxation
from .structure import structure_of

# The steps of one annealing. The root has a short one first, for a quick bound.
_FIRST_STEPS, _ROOT_STEPS, _BRANCH_STEPS, _MOST_STEPS = 250, 700, 200, 5000
# At its first and last step. The temperature is a share of a task's mean length.
_TEMPERATURES, _RATES = (0.025, 0.0007), (0.12, 0.01)
# An annealing that goes on from earlier prices starts at this share of both.
_REHEATING = 0.3
# How far above the weakest branch another one is taken, in minutes or per cent if that is more.
_LEAD_MINUTES, _LEAD_PERCENT = 4, 1
# A smaller excess may be an error of rounding.
_LEAST_EXCESS = 1e-3
# The horizon jumps by this share of the excess, and half-way back if these steps do not refute it.
_BOLDNESS, _PATIENCE = 0.7, 60
_STEPS_AVERAGED = 8
_EVALUATIONS_PER_PROOF = 20


@dataclass
class _Subproblem:
    """The schedules that meet some conditions.

    bound: in working minutes, as `proof` shows. estimate: what its `prices` come close to showing.
    steps: of its last annealing; 0 if that was ended early, as the branch was far enough ahead.
    has_risen: whether that annealing refuted a horizon.
    split: the event that its choices leave least decided, and the mean minute of that.
    """

    branch: tuple[Condition, ...]
    prices: Floats
    estimate: float
    bound: int = 0
    proof: Node | None = None
    steps: int = 0
    has_risen: bool = False
    split: tuple[Event, int] | None = None
    children: tuple["_Subproblem", ...] = ()

    def leaves(self) -> Iterator["_Subproblem"]:
        if not self.children:
            yield self
        for child in self.children:
            yield from child.leaves()


class BoundSearch:
    """Reports each better bound to the context. `certificate` proves the best that it found."""

    def __init__(
        self, context: RunContext, relaxation: Relaxation, max_leaves: int, max_steps: float
    ) -> None:
        self._context, self._relaxation, self._max_leaves = context, relaxation, max_leaves
        self._structure, self._prover = structure_of(relaxation), Prover(relaxation)
        self._max_steps, self._seconds_to_prove = max_steps, 0.0
        self._greatest_horizon = relaxation.greatest_horizon()
        self.steps, self.bound = 0, 0
        self.certificate: dict[str, Any] | None = None

    def run(self) -> None:
        threads = self._context.threads
        with ThreadPoolExecutor(threads) as pool:
            root = self._root()
            self._report(root)
            while self.steps < self._max_steps and self._has_time():
                leaves = list(root.leaves())
                weakest = min(leaves, key=lambda leaf: (leaf.bound, leaf.estimate))
                if weakest.bound > self._greatest_horizon:
                    break
                subproblems, steps = self._next_annealing(weakest, len(leaves))
                if not steps:
                    break
                steps = math.ceil(min(steps, (self._max_steps - self.steps) / len(subproblems)))
                threads_each = max(1, threads // len(subproblems))
                anneal = partial(self._anneal, steps=steps, pool=pool, threads=threads_each)
                side_by_side = threads > 1 and len(subproblems) > 1
                self.steps += sum((pool.map if side_by_side else map)(anneal, subproblems))
                self._report(root)

    def _next_annealing(self, weakest: _Subproblem, leaves: int) -> tuple[list[_Subproblem], int]:
        """What to anneal for how many steps, which are 0 if the search has stalled."""
        if not weakest.branch and weakest.steps < _ROOT_STEPS:
            return [weakest], _ROOT_STEPS if weakest.steps else _FIRST_STEPS
        if not weakest.steps:
            return [weakest], _BRANCH_STEPS
        if weakest.split and leaves < self._max_leaves:
            conditions = (Condition(*weakest.split, is_later) for is_later in (False, True))
            children = [replace(weakest, branch=(*weakest.branch, each)) for each in conditions]
            weakest.children = tuple(children)
            return children, _BRANCH_STEPS
        # The longer an annealing was, the less a still longer one adds.
        is_near = weakest.bound - weakest.estimate < _ROOT_STEPS / weakest.steps
        goes_on = (is_near or weakest.has_risen) and weakest.steps < _MOST_STEPS
        return [weakest], 3 * weakest.steps if goes_on else 0

    def _root(self) -> _Subproblem:
        """It begins from the static bound's weights. The longest path needs no prices."""
        indexed, rows = self._relaxation.indexed, len(self._structure.limit)
        prices = np.zeros((rows + indexed.worker_count, 1), real)
        prices[rows:, 0] = np.array(workload_weights(indexed)) * indexed.worker_count
        root = _Subproblem((), prices, indexed.calendar.working(self._context.lower_bound) - 1)
        if path := min(self._relaxation.longest_path(), self._greatest_horizon + 1):
            self._prove(root, np.zeros((len(prices), path), real), math.inf)
        return root

    def _seconds_left(self) -> float:
        """The last prices have yet to be verified."""
        return self._context.remaining() - 1.5 * self._seconds_to_prove

    def _has_time(self) -> bool:
        return not self._context.should_stop() and self._seconds_left() > 0

    def _anneal(self, subproblem: _Subproblem, steps: int, pool: Executor, threads: int) -> int:
        """Lower the temperature and the rate, and raise the horizon whenever it is refuted.

        If the time is too short for the steps, both fall faster. Returns the steps taken.
        """
        context, branch, last = self._context, subproblem.branch, self._greatest_horizon
        if branch:
            last = min(last, self.bound + max(_LEAD_MINUTES, self.bound * _LEAD_PERCENT // 100))
        ascent = Ascent(self._relaxation, self._structure, branch, subproblem.prices, pool, threads)
        unrefuted, boldness, moved = subproblem.bound, _BOLDNESS, 0
        ascent.move_to(horizon := min(last, max(unrefuted, math.floor(subproblem.estimate))))
        heat = _REHEATING if branch or subproblem.steps else 1
        happened = deque[Floats](maxlen=_STEPS_AVERAGED)
        began, refutation, excess, taken = context.elapsed(), None, -math.inf, 0
        while taken < steps and self._has_time():
            now = context.elapsed()
            time_gone = (now - began) / (now - began + max(self._seconds_left(), 1e-9))
            progress = max(taken / steps, time_gone)
            ascent.evaluate(self._relaxation.mean_minutes * _falling(_TEMPERATURES, heat, progress))
            if not (taken or self.steps):
                self._seconds_to_prove = _EVALUATIONS_PER_PROOF * (context.elapsed() - now)
            taken += 1
            if ascent.is_complete and ascent.excess > _LEAST_EXCESS:
                refutation, unrefuted = (ascent.prices, ascent.excess), ascent.horizon + 1
                if ascent.horizon == last:
                    excess, steps = 1, 0
                    break
                jump = int(min(boldness * ascent.excess, ascent.horizon / 20))
                horizon = min(last, ascent.horizon + max(1, jump))
            elif taken > moved + max(steps // 8, _PATIENCE) and ascent.horizon > unrefuted:
                horizon, boldness = (ascent.horizon + unrefuted) // 2, boldness / 2
            if horizon != ascent.horizon:
                ascent.move_to(horizon)
                happened.clear()
                excess, moved = -math.inf, taken
                continue
            if ascent.is_complete:
                excess = max(excess, ascent.excess)
                happened.append(ascent.happened.copy())
            ascent.step(_falling(_RATES, heat, progress))
        if refutation:
            began = context.elapsed()
            self._prove(subproblem, *refutation)
            self._seconds_to_prove = context.elapsed() - began
        subproblem.prices, subproblem.steps = ascent.prices, steps
        subproblem.has_risen = refutation is not None
        subproblem.estimate = max(ascent.horizon + excess, subproblem.bound - 1)
        subproblem.split = _least_decided(np.mean(happened, axis=0)) if happened else None
        return taken

    def _prove(self, subproblem: _Subproblem, prices: Floats, excess: float) -> None:
        if proof := self._prover.leaf(prices, excess, subproblem.branch):
            subproblem.proof, subproblem.bound = proof, proof["horizon"] + 1

    def _report(self, root: _Subproblem) -> None:
        if (bound := min(leaf.bound for leaf in root.leaves())) > self.bound:
            self.bound, clock_bound = bound, self._relaxation.indexed.calendar.as_end(bound)
            self.certificate = self._prover.certificate(clock_bound, list(self._tree(root)))
            self._context.report_bound(clock_bound)

    def _tree(self, subproblem: _Subproblem) -> Iterator[Node]:
        """The smallest tree that proves the bound, in preorder."""
        if subproblem.proof and subproblem.bound >= self.bound:
            yield subproblem.proof
        elif subproblem.split:
            yield self._prover.split(*subproblem.split)
            for child in subproblem.children:
                yield from self._tree(child)


def _falling(ends: tuple[float, float], heat: float, progress: float) -> float:
    first, last = ends[0] * heat, ends[1]
    return float(first * (last / first) ** min(progress, 1))


def _least_decided(happened: Floats) -> tuple[Event, int] | None:
    """The event whose time varies most, with long tasks and pumps counting for more."""
    spread = (happened * (1 - happened)).sum(axis=2)
    length = (happened[:, :1] - happened[:, 1:]).sum(axis=2)
    score = spread * length
    task, side = np.unravel_index(score.argmax(), score.shape)
    minute = int((1 - happened[task, side]).sum())
    return (Event(int(task), int(side)), minute) if spread[task, side] > 0.1 else None
