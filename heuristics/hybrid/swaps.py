"""A move swaps two segments of the workers' sequences. This estimates one, and applies it."""

from typing import NamedTuple

import numpy as np

from paintsched.jit.arrays import NONE, Floats, Ints, row, signed, unsigned
from paintsched.jit.decorators import hot, inlined

from ..graph.nodes import Graph
from ..graph.state import AnnealingState
from ..graph.timing import Weights, weight_of
from .paths import Paths


class Segment(NamedTuple):
    """The places from `begin` up to `end` of a worker's sequence. It may be empty."""

    worker: int
    begin: int
    end: int


@hot
def new_segment(worker: int, begin: int, end: int) -> Segment:
    return Segment(unsigned(worker), unsigned(begin), unsigned(end))


class Swap(NamedTuple):
    """Two segments of one worker are adjacent and in order.

    task: NONE, or one of the moved tasks, which then follows just the neighbours that start before
    `time`.
    """

    first: Segment
    second: Segment
    task: int
    time: int


@inlined
def tasks_of(paths: Paths, segment: Segment) -> Ints:
    return paths.sequences[segment.worker, segment.begin : segment.end]


@hot
def _node_before(graph: Graph, paths: Paths, segment: Segment) -> int:
    return int(graph.closing[paths.sequences[segment.worker, segment.begin - 1]])


@hot
def _pieces(swap: Swap, index: int) -> tuple[Segment, Segment, Segment]:
    """A segment that changes, and the two that fill it. Within one worker, only index 0 counts."""
    first, second = swap.first, swap.second
    if first.worker == second.worker:
        return new_segment(first.worker, first.begin, second.end), second, first
    nothing = new_segment(0, 0, 0)
    return (second, first, nothing) if index else (first, second, nothing)


@hot
def estimate(
    graph: Graph, state: AnnealingState, paths: Paths, weights: Weights, swap: Swap
) -> float:
    """The change of Z, if all paths outside the two segments stayed as they are.

    It is infinite if a worker cannot do one of the tasks.
    """
    first, second = swap.first, swap.second
    forward = state.forward[_node_before(graph, paths, first)]
    change, forward = _through(graph, state, paths, weights, swap, second, first.worker, forward)
    if first.worker == second.worker:
        change -= _leaving(paths, first)
    else:
        change += _rejoined(state, paths, first, forward)
        forward = state.forward[_node_before(graph, paths, second)]
    if change == np.inf:
        return change
    more, forward = _through(graph, state, paths, weights, swap, first, second.worker, forward)
    return change + more + _rejoined(state, paths, second, forward)


@hot
def _through(
    graph: Graph,
    state: AnnealingState,
    paths: Paths,
    weights: Weights,
    swap: Swap,
    segment: Segment,
    worker: int,
    forward: float,
) -> tuple[float, float]:
    """If this worker did the segment: the paths that would leave it, and `forward` at its end."""
    leaving = 0.0
    for place in range(segment.begin, segment.end):
        task = paths.sequences[segment.worker, place]
        minutes = graph.minutes[task, worker]
        inflow, outflow = state.inflow[task], paths.outflow[task]
        if task == swap.task:
            inflow, outflow = _flows_at(graph, state, paths, task, swap.time)
        if minutes == NONE:
            return np.inf, 0.0
        weight = weight_of(weights, minutes + state.mixes[task] * graph.paints.mixing)
        forward = (forward + inflow) * weight
        leaving += forward * outflow
        closing = graph.closing[task]
        if closing != task:
            forward = (forward + state.inflow[closing]) * weight
            leaving += forward * paths.outflow[closing]
    return leaving, forward


@hot
def _leaving(paths: Paths, segment: Segment) -> float:
    """The paths that now leave the worker within the segment."""
    head = paths.sequences[segment.worker, segment.begin]
    return float(paths.leaving[head] - paths.leaving[paths.sequences[segment.worker, segment.end]])


@hot
def _rejoined(state: AnnealingState, paths: Paths, segment: Segment, forward: float) -> float:
    """The change of Z if the segment is cut out, and `forward` reaches the task after it."""
    following = paths.sequences[segment.worker, segment.end]
    gained = forward - state.forward[state.previous[following]]
    return float(gained * paths.backward[following]) - _leaving(paths, segment)


@hot
def _flows_at(
    graph: Graph, state: AnnealingState, paths: Paths, task: int, time: int
) -> tuple[float, float]:
    """The inflow and outflow of a task that passes some of its neighbours."""
    inflow, outflow = state.inflow[task], paths.outflow[task]
    for other in row(graph.neighbors, task):
        was_earlier = state.position[other] < state.position[task]
        if was_earlier and state.start[other] >= time:
            inflow -= state.forward[other]
            outflow += paths.backward[other] - state.weight[other] * paths.backward[task]
        elif not was_earlier and state.start[other] < time:
            outflow -= paths.backward[other]
            inflow += state.forward[other] - state.weight[other] * state.forward[task]
    return max(inflow, 0.0), max(outflow, 0.0)


@hot
def added_reassignments(graph: Graph, paths: Paths, swap: Swap) -> int:
    added = 0
    for giver, receiver in ((swap.first, swap.second), (swap.second, swap.first)):
        for task in tasks_of(paths, giver):
            earlier = graph.earlier_worker[task]
            added += int(earlier == giver.worker) - int(earlier == receiver.worker)
    return added


@hot
def added_cost(
    graph: Graph, state: AnnealingState, paths: Paths, rates: Floats, swap: Swap
) -> float:
    """The change of the cost, if the same tasks mixed and each pump ran for as long as it does."""
    added = 0.0
    for giver, receiver in ((swap.first, swap.second), (swap.second, swap.first)):
        for place in range(giver.begin, giver.end):
            task = paths.sequences[giver.worker, place]
            if graph.minutes[task, receiver.worker] == NONE:
                return np.inf
            more = state.mixes[task] * graph.paints.mixing
            if graph.closing[task] != task:
                more = paths.finishes[giver.worker, place] - paths.begins[giver.worker, place]
            added += rates[receiver.worker] * (graph.minutes[task, receiver.worker] + more)
            added -= rates[giver.worker] * (graph.minutes[task, giver.worker] + more)
    return added


@hot
def apply_swap(graph: Graph, state: AnnealingState, paths: Paths, swap: Swap, scratch: Ints) -> int:
    """Returns the first position whose time may change, or NONE if the swap closes a cycle."""
    relinked, count = scratch[2], 0
    for index in range(1 + (swap.first.worker != swap.second.worker)):
        gap, one, other = _pieces(swap, index)
        previous = _node_before(graph, paths, gap)
        for segment in (one, other):
            for task in tasks_of(paths, segment):
                state.worker[task] = state.worker[graph.closing[task]] = gap.worker
                state.previous[task], previous = previous, graph.closing[task]
                state.delay[task] = 0
                relinked[count] = task
                count += 1
        following = relinked[count] = paths.sequences[gap.worker, gap.end]
        state.previous[following] = previous
        count += following < graph.tasks
    first = len(state.order)
    for task in relinked[:count]:
        first = min(first, state.position[task])
    if swap.task != NONE and graph.closing[swap.task] == swap.task:
        first = min(first, slide(graph, state, swap.task, swap.time, 0))
    for task in relinked[:count]:
        previous = state.previous[task]
        is_ahead = state.position[task] < state.position[previous]
        if is_ahead and not _move_behind(graph, state, task, previous, scratch):
            return NONE
    return first


@hot
def slide(graph: Graph, state: AnnealingState, task: int, time: int, lowest: int) -> int:
    """Move a task through the order to a time, as far as `lowest` and its priorities let it."""
    highest = len(state.order) - 1
    for earlier in row(graph.before, task):
        lowest = max(lowest, state.position[earlier] + 1)
    for later in row(graph.after, task):
        highest = min(highest, state.position[later] - 1)
    position = signed(state.position[task])
    while position < highest and state.start[state.order[position + 1]] < time:
        _put(state, state.order[position + 1], position)
        position += 1
    while position > lowest and state.start[state.order[position - 1]] >= time:
        _put(state, state.order[position - 1], position)
        position -= 1
    _put(state, task, position)
    return int(position)


@hot
def _put(state: AnnealingState, node: int, position: int) -> None:
    state.order[position], state.position[node] = node, position


@hot
def _move_behind(
    graph: Graph, state: AnnealingState, node: int, anchor: int, scratch: Ints
) -> bool:
    """Move a node, and its dependants, behind `anchor`. False if that is one of them."""
    postponed, carried, count = scratch[0], scratch[1], 0
    last = signed(state.position[anchor])
    for position in range(state.position[node], last + 1):
        other = state.order[position]
        waits = other == node or postponed[state.previous[other]] > 0
        for earlier in row(graph.before, other):
            waits = waits or postponed[earlier] > 0
        if waits:
            postponed[other], carried[count] = True, other
            count += 1
        else:
            _put(state, other, position - count)
    possible = not postponed[anchor]
    for index in range(count):
        _put(state, carried[index], last - count + 1 + index)
        postponed[carried[index]] = False
    return possible
