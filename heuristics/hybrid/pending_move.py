"""A proposed move: a few tasks, each with a new worker and a new sort key.

Most moves are bad, which the affected workers' sequences show without timing the whole state. So
a move is screened by an estimate before it is applied.
"""

from typing import NamedTuple

import numpy as np

from ..jit.arrays import NONE, Ints, row
from ..jit.decorators import hot, inlined
from .graph import Graph
from .settings import AnnealingSettings
from .slack import Slack, sequence_of
from .state import AnnealingState


class PendingMove(NamedTuple):
    """moved: the tasks. is_moved, worker, key: by node.

    workers: those involved. sequences, lengths: their new sequences, in the same order.
    sizes: how much of `moved` and of `workers` is in use.
    """

    moved: Ints
    is_moved: Ints
    worker: Ints
    key: Ints
    workers: Ints
    sequences: Ints
    lengths: Ints
    sizes: Ints


def empty_move(graph: Graph) -> PendingMove:
    crew = graph.minutes.shape[1]
    return PendingMove(
        moved=np.zeros(graph.node_count, np.uint32),
        is_moved=np.zeros(graph.node_count, np.uint32),
        worker=np.zeros(graph.node_count, np.uint32),
        key=np.zeros(graph.node_count, np.int64),
        workers=np.zeros(crew, np.uint32),
        sequences=np.zeros((crew, graph.node_count), np.uint32),
        lengths=np.zeros(crew, np.int64),
        sizes=np.zeros(2, np.int64),
    )


@inlined
def moved_tasks(move: PendingMove) -> Ints:
    return move.moved[: move.sizes[0]]


@inlined
def new_sequence(move: PendingMove, index: int) -> Ints:
    return move.sequences[index, : move.lengths[index]]


@hot
def discard(move: PendingMove) -> None:
    for task in moved_tasks(move):
        move.is_moved[task] = False
    move.sizes[0] = move.sizes[1] = 0


@hot
def add_task(move: PendingMove, task: int, worker: int, key: int) -> None:
    move.moved[move.sizes[0]] = task
    move.sizes[0] += 1
    move.is_moved[task], move.worker[task], move.key[task] = True, worker, key


@hot
def add_worker(move: PendingMove, worker: int) -> None:
    for index in range(move.sizes[1]):
        if move.workers[index] == worker:
            return
    move.workers[move.sizes[1]] = worker
    move.sizes[1] += 1


@hot
def _key_of(slack: Slack, move: PendingMove, task: int) -> int:
    return int(move.key[task] if move.is_moved[task] else slack.key[task])


@hot
def _build_sequence(slack: Slack, move: PendingMove, index: int) -> None:
    worker, sequence, length = move.workers[index], move.sequences[index], 0
    for task in sequence_of(slack, worker):
        sequence[length] = task
        length += 1 - move.is_moved[task]
    for task in moved_tasks(move):
        if move.worker[task] == worker:
            place = length
            while place > 0 and _key_of(slack, move, sequence[place - 1]) > move.key[task]:
                sequence[place] = sequence[place - 1]
                place -= 1
            sequence[place] = task
            length += 1
    move.lengths[index] = length


@hot
def _changes_nothing(graph: Graph, slack: Slack, move: PendingMove) -> bool:
    if move.sizes[1] > 1:
        return False
    for index, task in enumerate(sequence_of(slack, move.workers[0])):
        if move.sequences[0, index] != task:
            return False
    for task in moved_tasks(move):
        for neighbor in row(graph.neighbors, task):
            other = slack.key[neighbor]
            if (other < slack.key[task]) != (other < move.key[task]):
                return False
    return True


@hot
def passes_screening(
    graph: Graph,
    state: AnnealingState,
    slack: Slack,
    move: PendingMove,
    settings: AnnealingSettings,
    target: int,
    limit: float,
) -> bool:
    """Build the new sequences, and estimate whether the cost rises by `limit` at most."""
    rise = 0.0
    for task in moved_tasks(move):
        slower = graph.minutes[task, move.worker[task]] - graph.minutes[task, state.worker[task]]
        rise += settings.busy_weight * slower
    for index in range(move.sizes[1]):
        rise -= max(0, slack.finish[move.workers[index]] - target)
    for index in range(move.sizes[1]):
        _build_sequence(slack, move, index)
        rise += _lateness(graph, state, slack, move, index, target)
        if rise > limit and settings.screening:
            return False
    return not _changes_nothing(graph, slack, move)


@hot
def _lateness(
    graph: Graph, state: AnnealingState, slack: Slack, move: PendingMove, index: int, target: int
) -> int:
    """A new sequence's overtime plus its lateness, if all other tasks kept their times."""
    worker, time, lateness = move.workers[index], 0, 0
    for task in new_sequence(move, index):
        time, deadline = max(time, slack.head[task]), slack.deadline[task]
        key = _key_of(slack, move, task)
        for neighbor in row(graph.neighbors, task):
            if state.worker[neighbor] == worker or move.is_moved[neighbor]:
                continue
            if slack.key[neighbor] < key:
                time = max(time, state.end[neighbor])
            else:
                deadline = min(deadline, slack.latest[neighbor])
        time += graph.minutes[task, worker] + state.mixes[task] * graph.paints.mixing
        lateness = max(lateness, time - deadline)
        time = max(time, slack.head[graph.closing[task]])
    return max(0, time - target) + lateness


@hot
def apply_move(graph: Graph, state: AnnealingState, move: PendingMove, scratch: Ints) -> int:
    """Returns the first position whose time may change, or NONE if the move closes a cycle."""
    first = len(state.order)
    for task in moved_tasks(move):
        state.worker[task] = state.worker[graph.closing[task]] = move.worker[task]
        first = min(first, state.position[task])
        if graph.closing[task] == task:
            first = min(first, _slide(graph, state, move, task))
    for index in range(move.sizes[1]):
        previous = graph.node_count
        for task in new_sequence(move, index):
            if state.previous[task] != previous:
                state.previous[task], first = previous, min(first, state.position[task])
            previous = graph.closing[task]
    for index in range(move.sizes[1]):
        for task in new_sequence(move, index)[1:]:
            if state.position[task] < state.position[state.previous[task]]:
                first = min(first, state.position[task])
                if not _move_behind(graph, state, task, state.previous[task], scratch):
                    return NONE
    return first


@hot
def _slide(graph: Graph, state: AnnealingState, move: PendingMove, task: int) -> int:
    """Move a task through the order towards its key, as far as its priorities let it."""
    lowest, highest = 0, len(state.order) - 1
    for earlier in row(graph.before, task):
        lowest = max(lowest, state.position[earlier] + 1)
    for later in row(graph.after, task):
        highest = min(highest, state.position[later] - 1)
    position, key = state.position[task] + 0, move.key[task]
    while position < highest and 2 * state.start[state.order[position + 1]] < key:
        _put(state, state.order[position + 1], position)
        position += 1
    while position > lowest and 2 * state.start[state.order[position - 1]] > key:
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
    last = state.position[anchor] + 0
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
