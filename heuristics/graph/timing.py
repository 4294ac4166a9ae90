"""The forward pass, which gives a state its times and its soft makespan.

The makespan is the longest path, so most moves leave it as it is. The soft makespan is
softness × log Z, where Z is the sum of exp(length / softness) over all paths. It falls whenever a
nearly critical path gets shorter. Z is found like the makespan, with sums in place of maxima:

weight: exp(minutes / softness), for the working minutes from when a node is ready to its end.
forward: the sum over the paths that end with a node.
inflow: the sum over the paths that reach it by a priority, a neighbour or its release time.

`day` is None for an instance without a calendar. numba then drops the branches that test it, and
compiles none of the calendar's code. It does so only for an argument, so `day` is in no tuple.
"""

import math
from typing import NamedTuple

import numpy as np

from paintsched.jit.arrays import NEVER, NONE, Floats, Ints, copy_into, fill, row, unsigned
from paintsched.jit.decorators import compiled, hot

from ..decoding.availability import (
    Availability,
    earliest_span,
    last_start,
    next_absence,
    next_gap,
    working_minutes,
)
from ..decoding.pots import Pots, add_pot, share_or_mix
from .nodes import Graph
from .state import AnnealingState, first_start

# Every sum begins at this, which leaves a float room for paths of 900 softnesses.
EMPTY_PATH = 1e-150
# A pump gets shorter when it is put off, as it waits less for other tasks. That soon ends.
MOST_TRIES = 6
_TABULATED_MINUTES = np.arange(512)


class Weights(NamedTuple):
    """exp(minutes / softness - damping), with a table for the usual minutes.

    damping: 0, unless there are so many paths that Z would overflow.
    """

    softness: float
    damping: float
    table: Floats


def new_weights(softness: float, damping: float = 0.0) -> Weights:
    exponents = np.minimum(_TABULATED_MINUTES / softness, 700) - damping
    return Weights(softness, damping, np.exp(exponents))


@hot
def weight_of(weights: Weights, minutes: int) -> float:
    if minutes < len(weights.table):
        return float(weights.table[unsigned(minutes)])
    return math.exp(minutes / weights.softness - weights.damping)


@hot
def longest_path(graph: Graph, weights: Weights, log_paths: float) -> float:
    """The most working minutes that any path can have if log Z is no more than this."""
    damping = weights.damping * len(graph.closing)
    return weights.softness * (log_paths - 2 * math.log(EMPTY_PATH) + damping) + 1


class TimingMemory(NamedTuple):
    """The working memory of the pass.

    release: by task; a pump's is put off by absences. tries: by pump, how often that happened.
    most_tries: after so many, a pump skips the gaps between absences that are shorter than it is.
    """

    pots: Pots
    release: Ints
    tries: Ints
    most_tries: int


def new_timing_memory(graph: Graph, most_tries: int = MOST_TRIES) -> TimingMemory:
    pots = Pots(np.zeros(graph.paints.kinds, np.int64), np.zeros(len(graph.closing), np.int64))
    release, tries = np.zeros((2, graph.tasks), np.int64)
    return TimingMemory(pots, release, tries, most_tries)


class Timing(NamedTuple):
    """paths: Z. overdue: minutes of running pumps in absences, which make a state infeasible."""

    makespan: int
    paths: float
    overdue: int


@compiled
def time_state(
    graph: Graph,
    day: Availability | None,
    state: AnnealingState,
    weights: Weights,
    memory: TimingMemory,
) -> Timing:
    fill(state.forward, 0)  # An earlier pass may have overflowed, and 0 × infinity is no number.
    for terminal in range(graph.first_terminal, graph.first_pot):
        minutes = state.end[terminal]
        if day is not None:
            minutes = working_minutes(day, 0, minutes)
        state.forward[terminal] = EMPTY_PATH * weight_of(weights, minutes)
    return retime(graph, day, state, weights, memory, 0, np.inf)


@hot
def retime(
    graph: Graph,
    day: Availability | None,
    state: AnnealingState,
    weights: Weights,
    memory: TimingMemory,
    first: int,
    horizon: float,
) -> Timing:
    """Start every node as early as it can. Those before position `first` have not changed.

    It gives up, with an infinite Z, if a pump is put off by more working minutes than `horizon`.
    """
    makespan, paths, overdue = 0, 0.0, 0
    if day is None:
        _forward_pass(graph, day, state, weights, memory, first)
    else:
        copy_into(memory.release, day.release)
        changed = 0
        while changed != NEVER:
            _forward_pass(graph, day, state, weights, memory, changed)
            if not len(day.absences):
                break
            changed, release = _put_off_pumps(graph, day, state, memory)
            if working_minutes(day, 0, release) > horizon:
                return Timing(NEVER, np.inf, 0)
        for pump in graph.running_pumps:
            leaves = next_absence(day, state.worker[pump], 0)[0]
            overdue += max(0, state.end[graph.closing[pump]] - leaves)
    for last in state.previous[graph.first_terminal : graph.first_pot]:
        makespan = max(makespan, state.end[last])
        paths += state.forward[last] * EMPTY_PATH
    return Timing(makespan, paths, overdue)


@hot
def _forward_pass(
    graph: Graph,
    day: Availability | None,
    state: AnnealingState,
    weights: Weights,
    memory: TimingMemory,
    first: int,
) -> None:
    paints, pots = graph.paints, memory.pots
    if paints.kinds:
        list_pots(graph, state, pots, first)
    for node in state.order[first:]:
        ready, inflow = predecessors(graph, state, node)
        if day is None:
            start, end, mixes = _plain_span(graph, state, pots, node, ready)
            minutes = end - ready
        elif node >= graph.tasks:
            start, end, mixes, minutes = ready, ready, False, 0
        else:
            release = memory.release[node]
            if release:
                ready = max(ready, release)
                waited = working_minutes(day, 0, release)
                inflow += EMPTY_PATH * weight_of(weights, waited)
            start, end, mixes = _real_span(graph, day, state, pots, node, ready)
            minutes = working_minutes(day, ready, end)
        if mixes:
            add_pot(paints, pots, node)
        state.start[node], state.end[node], state.mixes[node] = start, end, mixes
        weight = weight_of(weights, minutes)
        state.weight[node], state.inflow[node] = weight, inflow
        state.forward[node] = (inflow + state.forward[state.previous[node]]) * weight


@hot
def list_pots(graph: Graph, state: AnnealingState, pots: Pots, count: int) -> None:
    """The open pots, and those of the first `count` nodes."""
    fill(pots.last, NONE)
    for pot in range(graph.first_pot, len(graph.closing)):
        add_pot(graph.paints, pots, pot)
    for node in state.order[:count]:
        if state.mixes[node]:
            add_pot(graph.paints, pots, node)


@hot
def predecessors(graph: Graph, state: AnnealingState, node: int) -> tuple[int, float]:
    """Eqs. (8), (10), (11), (13) and (15): when a node is ready, and its inflow."""
    ready, inflow = state.end[state.previous[node]], 0.0
    for earlier in row(graph.before, node):
        ready = max(ready, state.end[earlier])
        inflow += state.forward[earlier]
    for neighbor in row(graph.neighbors, node):
        is_earlier = state.position[neighbor] < state.position[node]
        ready = max(ready, state.end[neighbor] * is_earlier)
        inflow += state.forward[neighbor] * is_earlier
    return ready, inflow


@hot
def _plain_span(
    graph: Graph, state: AnnealingState, pots: Pots, node: int, ready: int
) -> tuple[int, int, bool]:
    """Eqs. (7) and (9): the start, the end, and whether the task mixes."""
    minutes = graph.minutes[node, state.worker[node]]
    start, mixes = share_or_mix(graph.paints, pots, state.start, node, ready, minutes)
    if mixes or state.must_mix[node]:
        start = ready + state.delay[node]
        return start, start + minutes + graph.paints.mixing, True
    return start, start + minutes, False


@hot
def _real_span(
    graph: Graph, day: Availability, state: AnnealingState, pots: Pots, task: int, ready: int
) -> tuple[int, int, bool]:
    """`_plain_span`, around breaks and absences. Pots age by the clock."""
    paints, worker = graph.paints, state.worker[task]
    minutes, paint = graph.minutes[task, worker], paints.of_task[task]
    if graph.closing[task] != task:
        start = earliest_span(day, worker, ready, 1)[0]
        return start, start, False
    if paint == NONE:
        return (*earliest_span(day, worker, ready, minutes), False)
    start, end = earliest_span(day, worker, ready + state.delay[task], minutes + paints.mixing)
    mixes, mixer = True, NONE if state.must_mix[task] else pots.last[paint]
    too_late = end + paints.extra_wait
    while mixer != NONE:
        usable = max(ready, state.start[mixer] + paints.share_delay)
        latest = min(too_late - 1, state.start[mixer] + paints.pot_life)
        if usable + minutes <= latest:  # Most pots fail this, which saves reading the calendar.
            since, until = earliest_span(day, worker, usable, minutes)
            if until <= latest:
                start, end, mixes, too_late = since, until, False, until
        mixer = pots.previous[mixer]
    return start, end, mixes


@hot
def _put_off_pumps(
    graph: Graph, day: Availability, state: AnnealingState, memory: TimingMemory
) -> tuple[int, int]:
    """A pump's span is known only after its tasks. If it meets an absence, it must open later.

    Returns the first position of such a pump, or NEVER, and the latest of their new releases.
    """
    first, latest = NEVER, 0
    for task in graph.movable:
        if graph.closing[task] != task:
            start = last_start(day, first_start(graph, state, task))
            end = state.end[graph.closing[task]]
            since, until = next_absence(day, state.worker[task], start)
            if max(start, since) < end:
                is_first_try = memory.release[task] == day.release[task]
                memory.tries[task] = 1 if is_first_try else memory.tries[task] + 1
                if memory.tries[task] > memory.most_tries:
                    until = next_gap(day, state.worker[task], start, end - start)
                memory.release[task] = until
                first, latest = min(first, state.position[task]), max(latest, until)
    return first, latest
