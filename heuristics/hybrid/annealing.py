"""The Metropolis loop: draft a move, screen it, make it, time it, and keep it or not."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import NONE, Ints
from ..compiling import compiled, hot
from ..dice import Dice, below, fraction, pick
from ..pots import Pots
from .draft import blank_draft, discard, looks_promising
from .editing import apply_draft
from .graph import Graph
from .moves import Scene, change_mixing, exchange, relocate
from .plan import Plan, blank_plan, copy_plan, energy_of, retime
from .recipe import Recipe
from .survey import blank_survey, take_survey

# The estimate of a move is rough, so the screen is wider than the test that follows it.
_SCREEN_PER_ALLOWANCE = 1.7
_SCREEN_PER_DEGREE = 0.5


class Bench(NamedTuple):
    """One thread's working memory. `scene.plan` is the current plan, `trial` the one on test."""

    scene: Scene
    recipe: Recipe
    trial: Plan
    best: Plan
    pots: Pots
    finish: Ints
    room: Ints


def new_bench(graph: Graph, recipe: Recipe, dice: Dice) -> Bench:
    return Bench(
        Scene(graph, blank_plan(graph), blank_survey(graph), blank_draft(graph), dice),
        recipe,
        trial=blank_plan(graph),
        best=blank_plan(graph),
        pots=Pots(np.zeros(graph.paints.kinds, np.int64), np.zeros(graph.nobody, np.int64)),
        finish=np.zeros(graph.minutes.shape[1], np.int64),
        room=np.zeros((2, graph.nobody + 1), np.uint32),
    )


@compiled
def anneal(bench: Bench, record: int, moves: int, temperature: float, halt: Ints) -> int:
    """Try some moves. A plan shorter than `record` goes to `bench.best`; returns the new record."""
    return _anneal(bench, record, moves, temperature, halt)


@hot
def _anneal(bench: Bench, record: int, moves: int, temperature: float, halt: Ints) -> int:
    graph, plan, survey, _, dice = bench.scene
    trial, recipe = bench.trial, bench.recipe
    copy_plan(trial, plan)
    # The first round times the plan as it stands, and is sure to keep it.
    first, energy, allowance = 0, np.inf, 0.0
    critical, makespan = 0, 0
    for _ in range(moves + 1):
        if first != NONE:
            retime(graph, trial, bench.pots, first)
            new_energy, length = energy_of(graph, trial, recipe, bench.finish, record - 1)
            if length < record:
                record, energy = length, np.inf
                copy_plan(bench.best, trial)
                new_energy, length = energy_of(graph, trial, recipe, bench.finish, record - 1)
            if new_energy <= energy + allowance:
                copy_plan(plan, trial)
                energy, makespan = new_energy, length
                critical = take_survey(graph, plan, survey, record - 1)
            copy_plan(trial, plan)
            if halt[0]:
                break
        # Drawing the allowed rise first lets the screen use it.
        allowance = -temperature * math.log(1 - fraction(dice))
        limit = _SCREEN_PER_ALLOWANCE * allowance + _SCREEN_PER_DEGREE * temperature
        focused = critical > 0 and fraction(dice) < recipe.focus
        item = survey.critical[below(dice, critical)] if focused else pick(dice, graph.items)
        first = _try_move(bench, item, makespan, record - 1, limit)
    return record


@hot
def _try_move(bench: Bench, item: int, makespan: int, target: int, limit: float) -> int:
    """Edit `bench.trial`. Returns the first position that may change, or NONE for no edit."""
    scene, recipe = bench.scene, bench.recipe
    graph, plan, survey, draft, dice = scene
    discard(draft)
    draw = fraction(dice) - recipe.mixing
    if draw < 0:
        painted = graph.paints.of_task[item] != NONE
        return change_mixing(graph, bench.trial, item, recipe.delays) if painted else NONE
    if draw < recipe.exchange:
        drafted = exchange(scene, item, makespan)
    else:
        drafted = relocate(scene, item, makespan)
    if not (drafted and looks_promising(graph, plan, survey, draft, recipe, target, limit)):
        return NONE
    first = apply_draft(graph, bench.trial, draft, bench.room)
    if first == NONE:
        copy_plan(bench.trial, plan)
    return first
