"""Algorithm 2 and Eq. (16): approximate dynamic programming chooses workers along a sequence."""

from typing import NamedTuple

import numpy as np

from ..decoding.problem import Problem
from ..decoding.repair import can_run_pump
from ..decoding.solution import Solution, clone, sort_by_start
from ..decoding.timeline import (
    Timeline,
    cell_count,
    clear,
    cost_of,
    needs_opening,
    open_pump,
    place,
    ready_time,
    timeline_in,
    timing,
)
from ..jit.arrays import NEVER, NONE, Ints, copy_into, row, shift
from ..jit.decorators import compiled, hot


class Weights(NamedTuple):
    """The weights alpha, beta and gamma of Eq. (16)."""

    dominance: float
    excess: float
    loss: float


class _Candidates(NamedTuple):
    """Each way to extend the plans of a stage, with the terms of Eq. (16).

    completion: U, the time at which each worker is done. latest: max(U).
    loss: the sum of the placed tasks' ends. All candidates have done the same tasks, so only
    waiting, slower workers and mixing set them apart. A lost minute counts for each task it delays.
    """

    plan: Ints
    worker: Ints
    completion: Ints
    latest: Ints
    loss: Ints


@compiled
def adp(problem: Problem, sequence: Solution, width: int, weights: Weights, halt: Ints) -> Solution:
    """The best workers found for the order of `sequence`, which must be feasible.

    If pumps bring every plan to a dead end, the sequence keeps the workers that it has.
    """
    workers = problem.minutes.shape[1]
    plans = np.empty((width, cell_count(problem)), np.int64)
    extended, kept, losses = plans.copy(), np.empty(width, np.int64), np.zeros(width, np.int64)
    columns = np.empty((4, width * workers), np.int64)
    completion = np.empty((width * workers, workers), np.int64)
    candidates = _Candidates(columns[0], columns[1], completion, columns[2], columns[3])
    clear(timeline_in(problem, plans[0]))
    count, index = 1, 0
    while index < len(sequence.order) and count > 0:
        if halt[0]:
            return sequence
        task = sequence.order[index]
        # A pump has a stage of its own, just before its first task.
        opening = needs_opening(problem, timeline_in(problem, plans[0]), task)
        found = _list_candidates(problem, plans, losses[:count], task, opening, candidates)
        count = _keep_best(candidates, found, weights, kept)
        for rank in range(count):
            losses[rank] = candidates.loss[kept[rank]]
        _extend(problem, plans, extended, candidates, kept[:count], task, opening)
        plans, extended = extended, plans
        index += not opening
    solution, least = clone(sequence), np.inf
    for plan in range(count):
        timeline = timeline_in(problem, plans[plan])
        if cost_of(timeline) < least:
            least = cost_of(timeline)
            copy_into(solution.workers, timeline.worker)
    sort_by_start(problem, solution, timeline_in(problem, extended[0]))
    return solution


@hot
def _list_candidates(
    problem: Problem, plans: Ints, losses: Ints, task: int, opening: bool, candidates: _Candidates
) -> int:
    """Lines 3 to 6: every plan with every worker who meets the constraints."""
    count, pump = 0, problem.pump[task]
    for plan, loss in enumerate(losses):
        timeline = timeline_in(problem, plans[plan])
        ready = ready_time(problem, timeline, task)
        for worker in row(problem.eligible, pump if opening else task):
            if opening and can_run_pump(problem, timeline, pump, worker):
                end = max(ready, timeline.free[worker])
            elif not opening and timeline.holding[worker] == NONE:
                _, end, _ = timing(problem, timeline, task, worker, ready)
            else:
                continue
            candidates.plan[count], candidates.worker[count] = plan, worker
            candidates.loss[count] = loss + end
            _note_completion(candidates, count, timeline, pump, end)
            count += 1
    return count


@hot
def _note_completion(
    candidates: _Candidates, index: int, timeline: Timeline, pump: int, end: int
) -> None:
    completion = candidates.completion[index]
    copy_into(completion, timeline.free)
    completion[candidates.worker[index]] = end
    if pump != NONE and timeline.worker[pump] != NONE:
        completion[timeline.worker[pump]] = max(timeline.end[pump], end)
    latest = 0
    for worker in range(len(completion)):
        latest = max(latest, completion[worker])
    candidates.latest[index] = latest


@hot
def _keep_best(candidates: _Candidates, found: int, weights: Weights, kept: Ints) -> int:
    """Lines 7 to 11: a candidate displaces the kept plans that it outscores, worst first.

    Each term is normalised: dominance by the workers, the others by their range in this stage.
    """
    scaled = Weights(
        weights.dominance / candidates.completion.shape[1],
        weights.excess / _spread(candidates.latest[:found]),
        weights.loss / _spread(candidates.loss[:found]),
    )
    count = 0
    for candidate in range(found):
        rank = count
        while rank > 0 and _advantage(candidates, candidate, kept[rank - 1], scaled) > 0:
            rank -= 1
        if rank == len(kept) or (
            rank > 0 and _are_duplicates(candidates, candidate, kept[rank - 1])
        ):
            continue
        if rank == count or not _are_duplicates(candidates, candidate, kept[rank]):
            count = min(count + 1, len(kept))
            shift(kept, count - 1, rank)
        kept[rank] = candidate
    return count


@hot
def _spread(values: Ints) -> int:
    least, most = NEVER, 0
    for value in values:
        least, most = min(least, value), max(most, value)
    return max(most - least, 1)


@hot
def _advantage(candidates: _Candidates, one: int, other: int, scaled: Weights) -> float:
    """Eq. (16), both ways round: f(one, other) − f(other, one)."""
    ours, theirs = candidates.completion[one], candidates.completion[other]
    dominance = 0
    for worker in range(len(ours)):
        dominance += int(ours[worker] < theirs[worker]) - int(theirs[worker] < ours[worker])
    return float(
        scaled.dominance * dominance
        + scaled.excess * (candidates.latest[other] - candidates.latest[one])
        + scaled.loss * (candidates.loss[other] - candidates.loss[one])
    )


@hot
def _are_duplicates(candidates: _Candidates, one: int, other: int) -> bool:
    """Plans that reach the same state, as far as U tells, need only one place."""
    ours, theirs = candidates.completion[one], candidates.completion[other]
    for worker in range(len(ours)):
        if ours[worker] != theirs[worker]:
            return False
    return bool(candidates.plan[one] != candidates.plan[other])


@hot
def _extend(
    problem: Problem,
    plans: Ints,
    extended: Ints,
    candidates: _Candidates,
    kept: Ints,
    task: int,
    opening: bool,
) -> None:
    for rank, candidate in enumerate(kept):
        copy_into(extended[rank], plans[candidates.plan[candidate]])
        timeline, worker = timeline_in(problem, extended[rank]), candidates.worker[candidate]
        if opening:
            open_pump(problem, timeline, problem.pump[task], worker)
        else:
            place(problem, timeline, task, worker, ready_time(problem, timeline, task))
