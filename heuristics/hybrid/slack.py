"""Heads, deadlines and slack of the current state, by which moves are chosen and screened."""

from typing import NamedTuple

import numpy as np

from ..jit.arrays import NEVER, Ints, row, sort_by
from ..jit.decorators import hot, inlined
from .graph import Graph
from .state import AnnealingState, first_start


class Slack(NamedTuple):
    """By worker: `sequences`, their tasks in order; `lengths`, how many; `finish`, when they end;
    `next_latest`, scratch space for the backward pass.

    By node:
    key: its sort key, twice its start, so that an odd key is strictly before or after it.
    head, deadline: the earliest start and latest end that its priorities alone allow.
    latest: the latest start that gives no worker any more overtime.
    critical: begins with the tasks on a critical path of a worker who has overtime.
    """

    sequences: Ints
    lengths: Ints
    finish: Ints
    next_latest: Ints
    key: Ints
    head: Ints
    deadline: Ints
    latest: Ints
    critical: Ints


def empty_slack(graph: Graph) -> Slack:
    crew = graph.minutes.shape[1]
    longest = np.bincount(graph.eligible.items, minlength=1).max()
    return Slack(
        np.zeros((crew, longest), np.uint32),
        *np.zeros((3, crew), np.int64),
        *np.zeros((5, graph.node_count), np.int64),
    )


@inlined
def sequence_of(slack: Slack, worker: int) -> Ints:
    return slack.sequences[worker, : slack.lengths[worker]]


@hot
def compute_slack(graph: Graph, state: AnnealingState, slack: Slack, target: int) -> int:
    """Sort the state by start, and fill `slack`. Returns the number of critical tasks."""
    sort_by(state.order, state.start)
    _forward_pass(graph, state, slack)
    return _backward_pass(graph, state, slack, target)


@hot
def _forward_pass(graph: Graph, state: AnnealingState, slack: Slack) -> None:
    slack.lengths.fill(0)
    slack.finish.fill(0)
    for position, node in enumerate(state.order):
        worker = state.worker[node]
        state.position[node] = position
        slack.finish[worker] = state.end[node]
        if node < graph.tasks:
            slack.sequences[worker, slack.lengths[worker]] = node
            slack.lengths[worker] += 1
        slack.key[node] = 2 * first_start(graph, state, node)
        head = 0
        for earlier in row(graph.before, node):
            head = max(head, state.end[earlier])
        slack.head[node] = head


@hot
def _backward_pass(graph: Graph, state: AnnealingState, slack: Slack, target: int) -> int:
    for worker, finish in enumerate(slack.finish):
        slack.next_latest[worker] = max(finish, target + 1)
    critical = 0
    for position in range(len(state.order) - 1, -1, -1):
        node = state.order[position]
        deadline = NEVER
        for later in row(graph.after, node):
            deadline = min(deadline, slack.latest[later])
        slack.deadline[node] = deadline
        for neighbor in row(graph.neighbors, node):
            if state.position[neighbor] > position:
                deadline = min(deadline, slack.latest[neighbor])
        deadline = min(deadline, slack.next_latest[state.worker[node]])
        latest = deadline - (state.end[node] - state.start[node])
        slack.latest[node] = slack.next_latest[state.worker[node]] = latest
        slack.critical[critical] = node
        critical += deadline <= state.end[node] and node < graph.tasks
    return critical
