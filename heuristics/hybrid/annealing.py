"""The Metropolis loop: propose a move, screen it, apply it, time it, and accept it or not."""

import math
from typing import NamedTuple

import numpy as np

from ..decoding.pots import Pots
from ..jit.arrays import NONE, Ints
from ..jit.budget import Budget, spend
from ..jit.decorators import compiled, hot
from ..jit.rng import Rng, choice, randint, uniform
from .graph import Graph
from .moves import MoveContext, change_mixing, exchange, relocate
from .pending_move import apply_move, discard, empty_move, passes_screening
from .settings import AnnealingSettings
from .slack import compute_slack, empty_slack
from .state import AnnealingState, copy_state, empty_state, energy_of, retime

# The estimate of a move is rough, so screening allows more than the acceptance test.
_SCREEN_PER_THRESHOLD = 1.7
_SCREEN_PER_TEMPERATURE = 0.5


class Workspace(NamedTuple):
    """One thread's working memory. `context.state` is the current state, `trial` the neighbour."""

    context: MoveContext
    settings: AnnealingSettings
    trial: AnnealingState
    best: AnnealingState
    pots: Pots
    finish: Ints
    scratch: Ints


def new_workspace(graph: Graph, settings: AnnealingSettings, rng: Rng) -> Workspace:
    return Workspace(
        MoveContext(graph, empty_state(graph), empty_slack(graph), empty_move(graph), rng),
        settings,
        trial=empty_state(graph),
        best=empty_state(graph),
        pots=Pots(np.zeros(graph.paints.kinds, np.int64), np.zeros(graph.node_count, np.int64)),
        finish=np.zeros(graph.minutes.shape[1], np.int64),
        scratch=np.zeros((2, graph.node_count + 1), np.uint32),
    )


@compiled
def anneal(workspace: Workspace, best_makespan: int, temperature: float, budget: Budget) -> int:
    """Spend the budget on moves. Returns the best makespan, whose state is `workspace.best`."""
    return _anneal(workspace, best_makespan, temperature, budget)


@hot
def _anneal(workspace: Workspace, best_makespan: int, temperature: float, budget: Budget) -> int:
    graph, state, slack, _, rng = workspace.context
    trial, settings = workspace.trial, workspace.settings
    copy_state(trial, state)
    # The first round times the current state, and always accepts it.
    first, energy, threshold = 0, np.inf, 0.0
    critical, makespan = 0, 0
    while True:
        if first != NONE:
            retime(graph, trial, workspace.pots, first)
            new_energy, new_makespan = energy_of(
                graph, trial, settings, workspace.finish, best_makespan - 1
            )
            if new_makespan < best_makespan:
                best_makespan, energy = new_makespan, np.inf
                copy_state(workspace.best, trial)
                new_energy, new_makespan = energy_of(
                    graph, trial, settings, workspace.finish, best_makespan - 1
                )
            if new_energy <= energy + threshold:
                copy_state(state, trial)
                energy, makespan = new_energy, new_makespan
                critical = compute_slack(graph, state, slack, best_makespan - 1)
            copy_state(trial, state)
        if not spend(budget):
            return best_makespan
        # Drawing the acceptance threshold first lets screening use it.
        threshold = -temperature * math.log(1 - uniform(rng))
        limit = _SCREEN_PER_THRESHOLD * threshold + _SCREEN_PER_TEMPERATURE * temperature
        focused = critical > 0 and uniform(rng) < settings.focus
        task = slack.critical[randint(rng, critical)] if focused else choice(rng, graph.assignable)
        first = _try_move(workspace, task, makespan, best_makespan - 1, limit)


@hot
def _try_move(workspace: Workspace, task: int, makespan: int, target: int, limit: float) -> int:
    """Edit `workspace.trial`. Returns the first position that may change, or NONE for no edit."""
    context, settings = workspace.context, workspace.settings
    graph, state, slack, move, rng = context
    discard(move)
    draw = uniform(rng) - settings.mixing
    if draw < 0:
        painted = graph.paints.of_task[task] != NONE
        return change_mixing(graph, workspace.trial, task, settings.delays) if painted else NONE
    if draw < settings.exchange:
        proposed = exchange(context, task, makespan)
    else:
        proposed = relocate(context, task, makespan)
    if not (proposed and passes_screening(graph, state, slack, move, settings, target, limit)):
        return NONE
    first = apply_move(graph, workspace.trial, move, workspace.scratch)
    if first == NONE:
        copy_state(workspace.trial, state)
    return first
