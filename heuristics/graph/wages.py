"""The cost of a timed state. A pump is paid while it runs, so it opens as late as it can.

A backward pass finds each node's latest start, such that no pump closes later, the makespan stays,
each sharer still has its pot, and no task passes an absence of its worker.
"""

from typing import NamedTuple

import numpy as np

from paintsched.indexed import IndexedInstance
from paintsched.jit.arrays import NEVER, NONE, Floats, Ints, fill, row, unsigned
from paintsched.jit.decorators import compiled, hot

from ..decoding.availability import (
    Availability,
    earliest_span,
    last_start,
    latest_start,
    next_absence,
    working_minutes,
)
from ..decoding.pots import Pots
from .nodes import Graph
from .state import AnnealingState
from .timing import list_pots, predecessors


class Payroll(NamedTuple):
    """The workers' rates, and the working memory of the backward pass, by node.

    pumps: those that have tasks. Without any, the pass is not needed.
    mixer: for a task that shares, the node whose pot it uses.
    """

    rates: Floats
    pumps: Ints
    now: int
    latest_start: Ints
    latest_end: Ints
    mixer: Ints


def payroll_of(indexed: IndexedInstance, graph: Graph) -> Payroll:
    pumps = np.flatnonzero(graph.closing != np.arange(len(graph.closing)))
    memory = np.zeros((3, len(graph.closing)), np.int64)
    return Payroll(np.array(indexed.rates, float), pumps, indexed.now, *memory)


@hot
def wage_cost(
    graph: Graph, day: Availability | None, state: AnnealingState, pots: Pots, payroll: Payroll
) -> float:
    """In the unit of the rates, and without a replan's record. `pots` are those of the state."""
    cost = 0.0
    for task in graph.movable:
        cost += payroll.rates[state.worker[task]] * _minutes(graph, state, task)
    if len(payroll.pumps):
        _backward_pass(graph, day, state, pots, payroll)
    for pump in payroll.pumps:
        since, until = payroll.latest_start[pump], state.end[graph.closing[pump]]
        minutes = until - since
        if day is not None:
            minutes = working_minutes(day, since, until)
        cost += payroll.rates[state.worker[pump]] * minutes
    return cost


@compiled
def open_pumps_late(
    graph: Graph, day: Availability | None, state: AnnealingState, pots: Pots, payroll: Payroll
) -> None:
    """Give the state the times that `wage_cost` stands for. Only what must wait is moved."""
    list_pots(graph, state, pots, len(state.order))
    _backward_pass(graph, day, state, pots, payroll)
    for node in state.order:
        start = max(state.start[node], predecessors(graph, state, node)[0])
        if graph.closing[node] != node:
            start = payroll.latest_start[node]
        elif payroll.mixer[node] != NONE:
            start = max(start, state.start[payroll.mixer[node]] + graph.paints.share_delay)
        minutes = _minutes(graph, state, node)
        end = start + minutes
        if day is not None:
            start, end = earliest_span(day, state.worker[node], start, minutes)
        state.start[node], state.end[node] = start, end


@hot
def _backward_pass(
    graph: Graph, day: Availability | None, state: AnnealingState, pots: Pots, payroll: Payroll
) -> None:
    paints, starts, ends = graph.paints, payroll.latest_start, payroll.latest_end
    makespan = 0
    for last in state.previous[graph.first_terminal : graph.first_pot]:
        makespan = max(makespan, state.end[last])
    fill(starts, NEVER)
    fill(ends, makespan)
    for pump in graph.running_pumps:
        starts[pump] = payroll.now
    for position in range(len(state.order) - 1, -1, -1):
        node = state.order[unsigned(position)]
        end = state.end[node] if node >= graph.tasks else ends[node]
        mixer = payroll.mixer[node] = _mixer_of(graph, state, pots, node)
        if mixer != NONE:
            end = min(end, state.start[mixer] + paints.pot_life)
        minutes = _minutes(graph, state, node)
        start = min(starts[node], end - minutes)
        if day is not None and minutes:
            end = min(end, next_absence(day, state.worker[node], state.start[node])[0])
            start = min(latest_start(day, end, minutes), last_start(day, start))
        elif day is not None and graph.closing[node] != node:
            start = last_start(day, start)  # A task of no length may be in a break, but no pump.
        starts[node] = start
        if mixer != NONE:
            starts[mixer] = min(starts[mixer], start - paints.share_delay)
        ends[state.previous[node]] = min(ends[state.previous[node]], start)
        for earlier in row(graph.before, node):
            ends[earlier] = min(ends[earlier], start)
        for neighbor in row(graph.neighbors, node):
            ends[neighbor] = min(ends[neighbor], start)  # Later ones have been dealt with.


@hot
def _minutes(graph: Graph, state: AnnealingState, node: int) -> int:
    return int(graph.minutes[node, state.worker[node]] + state.mixes[node] * graph.paints.mixing)


@hot
def _mixer_of(graph: Graph, state: AnnealingState, pots: Pots, node: int) -> int:
    """The last node before a sharer whose pot serves it, or NONE for any other node."""
    paints = graph.paints
    if paints.of_task[node] == NONE or state.mixes[node]:
        return NONE
    mixer = pots.last[paints.of_task[node]]
    while mixer != NONE:
        is_before = mixer >= graph.first_pot or state.position[mixer] < state.position[node]
        opens, sets = state.start[mixer] + paints.share_delay, state.start[mixer] + paints.pot_life
        if is_before and opens <= state.start[node] and state.end[node] <= sets:
            break
        mixer = pots.previous[mixer]
    return int(mixer)
