"""Algorithm 2: approximate dynamic programming chooses workers along a sequence.

`scoring.py` has the terms of Eq. (16), and `plans.py` the partial plans.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from paintsched.jit.arrays import NONE, Floats, Ints, row, shift, unsigned
from paintsched.jit.budget import Budget
from paintsched.jit.decorators import compiled, hot, inner
from paintsched.jit.simd import argmin_below

from ..decoding.problem import Problem
from ..decoding.solution import Solution, sort_by_start
from ..decoding.timeline import cost_of, new_timeline
from .plans import (
    Layout,
    Time,
    add_pot,
    clear_plan,
    copy_plan,
    dominance,
    layout_of,
    open_pump,
    place,
)
from .scoring import Scoring, score_pump, score_task

# A function that turns a task sequence into a solution.
Assign = Callable[[Solution, Budget], Solution]


class _Beam(NamedTuple):
    """The paper's eF: the plans of one stage, and a spare row for the next candidate.

    ranking: the rows in use, best first, and then the others.
    penalty: by row, the excess and Loss of Eq. (16), which depend on the plan alone.
    """

    plans: Floats
    ranking: Ints
    penalty: Floats


class _Program(NamedTuple):
    """What all stages share.

    inherited: by task, the worker that it came with, or NONE.
    starts, penalties: by row of the last stage, and option.
    steps: by stage and row, the parent's row, the worker, and whether the task mixes by choice.
    """

    problem: Problem
    scoring: Scoring
    layout: Layout
    inherited: Ints
    starts: Floats
    penalties: Floats
    steps: Ints


@compiled
def adp(
    problem: Problem, scoring: Scoring, solution: Solution, inherited: Ints, width: int, halt: Ints
) -> None:
    """Choose the workers, and who mixes, for the order of `solution`, which must be feasible.

    If pumps bring every plan to a dead end, the solution keeps the workers that it has.
    """
    layout = layout_of(problem, solution.order)
    starts = np.empty((width + 1, 2 * layout.holding), np.float32)
    steps = np.empty((len(layout.tasks), width + 1, 3), np.int16)
    program = _Program(problem, scoring, layout, inherited, starts, starts.copy(), steps)
    _solve(program, _new_beam(layout, width), _new_beam(layout, width), solution, halt)
    sort_by_start(problem, solution, new_timeline(problem))


@inner
def _new_beam(layout: Layout, width: int) -> _Beam:
    plans = np.empty((width + 1, layout.columns), np.float32)
    clear_plan(layout, plans[0])
    return _Beam(plans, np.arange(width + 1).astype(np.uint32), np.zeros(width + 1, np.float64))


@hot
def _solve(program: _Program, beam: _Beam, extended: _Beam, solution: Solution, halt: Ints) -> None:
    layout, count = program.layout, 1
    for stage in range(len(layout.tasks)):
        _list_candidates(program, layout.tasks[stage], beam, count)
        count = _keep_best(program, stage, beam, count, extended)
        if count == 0 or halt[0]:
            return
        beam, extended = extended, beam
    # Lines 12 and 13, and then back through the stages.
    best, least = 0, np.inf
    for plan in beam.ranking[:count]:
        cost = cost_of(beam.plans[plan, : program.problem.minutes.shape[1]])
        if cost < least:
            best, least = plan, cost
    for stage in range(len(layout.tasks) - 1, -1, -1):
        task, step = layout.tasks[stage], program.steps[stage, best]
        best, solution.workers[task], solution.must_mix[task] = step[0], step[1], step[2]


@hot
def _list_candidates(program: _Program, task: int, beam: _Beam, count: int) -> None:
    """Lines 3 to 6: every plan with every option that meets the constraints."""
    problem, scoring, layout, inherited, starts, penalties, _ = program
    for parent in beam.ranking[:count]:
        plan = beam.plans[parent]
        if len(row(problem.pump_tasks, task)):
            score_pump(problem, scoring, layout, plan, task, starts[parent], penalties[parent])
        else:
            score_task(problem, scoring, layout, plan, task, starts[parent], penalties[parent])
        if inherited[task] != NONE:
            penalties[parent, inherited[task]] -= scoring.inheritance[task]
            penalties[parent, layout.holding + inherited[task]] -= scoring.inheritance[task]


@hot
def _keep_best(program: _Program, stage: int, beam: _Beam, count: int, extended: _Beam) -> int:
    """Lines 7 to 11. Returns the number of plans kept.

    Each plan's best option comes first. That fills the beam with good plans, so that most other
    candidates are turned down without being built.
    """
    opening = len(row(program.problem.pump_tasks, program.layout.tasks[stage])) > 0
    kept = 0
    for options in (1, program.penalties.shape[1]):
        for parent in beam.ranking[:count]:
            for _ in range(options):
                limit = _limit(program, beam.plans[parent], extended, kept) - beam.penalty[parent]
                option = argmin_below(program.penalties[parent], Time(limit))
                if option == NONE:
                    break
                new = extended.ranking[unsigned(kept)]
                _build(program, unsigned(stage), beam, parent, unsigned(option), extended, new)
                kept = _rank(program.scoring, program.layout, extended, kept, not opening)
    return kept


@hot
def _limit(program: _Program, plan: Floats, beam: _Beam, kept: int) -> float:
    """A penalty at which no extension of `plan` beats the worst kept plan, since U only grows."""
    if kept < len(beam.ranking) - 1:
        return np.inf
    worst, layout = beam.ranking[kept - 1], program.layout
    ahead, behind = dominance(layout, plan, beam.plans[worst])
    return float(beam.penalty[worst] + program.scoring.dominance * (ahead - behind))


@hot
def _build(
    program: _Program, stage: int, beam: _Beam, parent: int, option: int, extended: _Beam, new: int
) -> None:
    """Put a candidate in row `new`, and strike it from the list."""
    problem, scoring, layout, _, starts, penalties, steps = program
    task, plan, start = layout.tasks[stage], extended.plans[new], starts[parent, option]
    mixes = option >= layout.holding
    worker = unsigned(option - mixes * layout.holding)
    copy_plan(plan, beam.plans[parent])
    if len(row(problem.pump_tasks, task)):
        open_pump(layout, plan, task, worker, start)
    else:
        end = start + scoring.minutes[task, worker]
        if mixes:
            end += scoring.mixing
            add_pot(layout, plan, problem.paints.of_task[task], start)
        place(problem, layout, plan, task, worker, end)
    extended.penalty[new] = beam.penalty[parent] + penalties[parent, option]
    penalties[parent, option] = np.inf
    step = steps[stage, new]
    step[0], step[1], step[2] = parent, worker, mixes & (starts[parent, worker] < np.inf)


@hot
def _rank(scoring: Scoring, layout: Layout, beam: _Beam, kept: int, merge: bool) -> int:
    """Lines 8 to 10: the candidate moves up past each plan that it beats by Eq. (16).

    With `merge`, only the better of two plans with equal U stays. Returns the number kept.
    """
    ranking = beam.ranking
    new = ranking[kept]
    plan, penalty = beam.plans[new], beam.penalty[new]
    for rank in range(kept, 0, -1):
        other = ranking[unsigned(rank - 1)]
        ahead, behind = dominance(layout, plan, beam.plans[other])
        # f(new, other) > f(other, new), in which the shortest completion time cancels out.
        beats = scoring.dominance * (ahead - behind) > penalty - beam.penalty[other]
        if beats:
            ranking[unsigned(rank - 1)], ranking[unsigned(rank)] = new, other
        if merge and ahead + behind == 0:
            shift(ranking, rank, kept)
            kept -= 1
        if not beats:
            break
    return min(kept + 1, len(ranking) - 1)
