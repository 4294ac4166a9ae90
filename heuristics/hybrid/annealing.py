"""The Metropolis loop: propose a move, screen it, apply it, time it, and accept it or not."""

import math
from typing import NamedTuple

import numpy as np

from paintsched.jit.arrays import NEVER, NONE, Floats, Ints, copy_into, unsigned
from paintsched.jit.budget import Budget, spend
from paintsched.jit.decorators import compiled, hot
from paintsched.jit.rng import choice, randint, uniform

from ..decoding.availability import Availability
from ..graph.state import AnnealingState, copy_state, empty_state, reassignments
from ..graph.timing import Timing, TimingMemory, Weights, longest_path, new_timing_memory, retime
from ..graph.wages import Payroll, wage_cost
from .cost.archive import Archive, offer_to
from .moves import MoveContext, change_mixing, propose
from .paths import trace_paths
from .swaps import added_cost, added_reassignments, apply_swap, estimate

# Quantiles of the exponential distribution, which spare each move a logarithm and a power.
_EXPONENTIAL = -np.log((np.arange(1024) + 0.5) / 1024)
# The energy of a minute past a running pump's deadline, or past the cap on the makespan.
_PENALTY = 4.0
# A swap is neutral if it changes the energy by less than this share of the temperature. Such swaps
# would take most of the time, so only some are made.
_NEUTRAL, _NEUTRAL_MADE = 0.05, 0.1


class CoolingStep(NamedTuple):
    """One step of the cooling.

    growth_limits: equally likely factors by which the Metropolis rule lets Z grow.
    neutral: the share by which a neutral swap changes Z at most.
    reassignment: the energy of each task that has left its worker, in a replan.
    cap: the longest makespan that goes without a penalty.
    """

    weights: Weights
    growth_limits: Floats
    neutral: float
    reassignment: float
    cap: int


def new_cooling_step(
    weights: Weights, temperature: float, reassignment: float, cap: int
) -> CoolingStep:
    ratio = temperature / weights.softness
    return CoolingStep(
        weights, np.exp(ratio * _EXPONENTIAL), ratio * _NEUTRAL, float(reassignment), cap
    )


class Pricing(NamedTuple):
    """What is added to a `CoolingStep` if cost counts. Like `day`, it is None otherwise.

    The energy, in softnesses, is then log(Z + target_paths) + price × cost. So a makespan well
    below the target is free, and one above it counts in full.

    target_paths: Z at the target for the makespan.
    pump_saving: how much screening assumes, at most, that a swap saves on the pumps.
    """

    payroll: Payroll
    archive: Archive
    price: float
    target_paths: float
    pump_saving: float


class Workspace(NamedTuple):
    """One thread's working memory. `context.state` is the current state, `trial` the neighbour.

    best_score: the makespan and the reassignments of `best`.
    """

    context: MoveContext
    trial: AnnealingState
    best: AnnealingState
    best_score: Ints
    memory: TimingMemory
    scratch: Ints


def new_workspace(context: MoveContext) -> Workspace:
    graph = context.graph
    return Workspace(
        context,
        trial=empty_state(graph),
        best=empty_state(graph),
        best_score=np.full(2, NEVER),
        memory=new_timing_memory(graph),
        scratch=np.zeros((3, len(graph.closing)), np.uint32),
    )


@compiled
def anneal(
    workspace: Workspace,
    day: Availability | None,
    step: CoolingStep,
    pricing: Pricing | None,
    timing: Timing,
    budget: Budget,
) -> None:
    """Spend the budget on moves. `timing` is the current state's, under the step's weights."""
    _anneal(workspace, day, step, pricing, timing, budget)


@hot
def _anneal(
    workspace: Workspace,
    day: Availability | None,
    step: CoolingStep,
    pricing: Pricing | None,
    timing: Timing,
    budget: Budget,
) -> None:
    graph, state, paths, settings, _, rng = workspace.context
    trial = workspace.trial
    copy_state(trial, state)
    # The first round accepts the current state.
    current, energy, growth_limit, critical, is_timed = timing, np.inf, 1.0, 0, True
    while True:
        if is_timed:
            new_energy = _keep_and_rate(workspace, day, step, pricing, timing)
            if new_energy <= energy + math.log(growth_limit):
                copy_state(state, trial)
                current, energy = timing, new_energy
                critical = trace_paths(graph, state, paths, settings.critical * timing.paths)
                copy_into(trial.order, state.order)
                copy_into(trial.position, state.position)
            else:
                copy_state(trial, state)
        if not spend(budget):
            return
        # Drawing the limit first lets screening use it.
        growth_limit = step.growth_limits[randint(rng, len(step.growth_limits))]
        focused = critical > 0 and uniform(rng) < settings.focus
        task = unsigned(choice(rng, paths.critical[:critical] if focused else graph.movable))
        first = _try_move(workspace, day, step, pricing, task, current, growth_limit)
        is_timed = first != NONE
        if is_timed:
            # Beyond the horizon a trial is sure to be rejected, and is no new best state either.
            horizon = np.inf
            if day is not None and not current.overdue:
                horizon = longest_path(graph, step.weights, energy + math.log(growth_limit))
            timing = retime(graph, day, trial, step.weights, workspace.memory, first, horizon)


@hot
def _keep_and_rate(
    workspace: Workspace,
    day: Availability | None,
    step: CoolingStep,
    pricing: Pricing | None,
    timing: Timing,
) -> float:
    """Keep the trial if it is among the best so far. Returns its energy, in softnesses."""
    best, moved = workspace.best_score, reassignments(workspace.context.graph, workspace.trial)
    if not timing.overdue and (timing.makespan, moved) < (best[0], best[1]):
        best[0], best[1] = timing.makespan, moved
        copy_state(workspace.best, workspace.trial)
    late = timing.overdue + max(0, timing.makespan - step.cap)
    extra = _PENALTY * late + step.reassignment * moved
    if pricing is not None and timing.paths < np.inf:
        graph, trial = workspace.context.graph, workspace.trial
        cost = wage_cost(graph, day, trial, workspace.memory.pots, pricing.payroll)
        if not timing.overdue:
            # Costs are whole numbers, so that reassignments only break ties.
            tie_break = moved / (graph.tasks + 1)
            offer_to(pricing.archive, trial.cells, timing.makespan, cost + tie_break)
        lateness = math.log(timing.paths + pricing.target_paths)
        return lateness + pricing.price * cost + extra / step.weights.softness
    return math.log(timing.paths) + extra / step.weights.softness


@hot
def _try_move(
    workspace: Workspace,
    day: Availability | None,
    step: CoolingStep,
    pricing: Pricing | None,
    task: int,
    current: Timing,
    growth_limit: float,
) -> int:
    """Edit `workspace.trial`. Returns the first position that may change, or NONE for no edit."""
    graph, state, paths, settings, _, rng = workspace.context
    if uniform(rng) < settings.mixing:
        return change_mixing(graph, workspace.trial, task, settings.delays)
    worthwhile, swap = propose(workspace.context, day, task)
    change = estimate(graph, state, paths, step.weights, swap) if worthwhile else np.inf
    if not change < np.inf:
        return NONE
    if settings.screening and not current.overdue:
        added = added_reassignments(graph, paths, swap) if step.reassignment else 0
        if added:
            growth_limit *= math.exp(-step.reassignment * added / step.weights.softness)
        total, dearer = current.paths, 0.0
        if pricing is not None:
            total += pricing.target_paths
            dearer = pricing.price * added_cost(graph, state, paths, pricing.payroll.rates, swap)
            # No estimate knows how the pumps' spans change. Mostly they do so by little.
            saving = pricing.price * pricing.pump_saving * uniform(rng) ** 4
            growth_limit *= math.exp(saving - dearer)
        if change > (growth_limit - 1) * total:
            return NONE
        is_neutral = added >= 0 and abs(change) + abs(dearer) * total < step.neutral * total
        if is_neutral and uniform(rng) > _NEUTRAL_MADE:
            return NONE
    first = apply_swap(graph, workspace.trial, paths, swap, workspace.scratch)
    if first == NONE:
        copy_state(workspace.trial, state)
    return first
