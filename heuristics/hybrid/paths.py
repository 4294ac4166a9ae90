"""The backward pass: the workers' sequences, and how much of Z passes through each node."""

from typing import NamedTuple

import numpy as np

from paintsched.jit.arrays import Floats, Ints, fill, row, sort_by, unsigned
from paintsched.jit.decorators import hot

from ..graph.nodes import Graph
from ..graph.state import AnnealingState, first_start
from ..graph.timing import EMPTY_PATH

_LARGEST = 1e300


class Paths(NamedTuple):
    """What moves are chosen and estimated by.

    sequences: by worker, their origin, `lengths[worker]` tasks, and their terminal.
    begins, finishes: the times of those tasks, in the same places. place: that of each task.
    backward, outflow: as `forward` and `inflow`, for the paths that begin with a node.
    leaving: the paths that leave the worker at this node, or at a later one.
    critical: begins with the tasks that enough of the paths pass through.
    following: scratch space, a node for each worker.
    """

    sequences: Ints
    begins: Ints
    finishes: Ints
    lengths: Ints
    place: Ints
    critical: Ints
    following: Ints
    backward: Floats
    outflow: Floats
    leaving: Floats


def empty_paths(graph: Graph) -> Paths:
    crew, nodes = len(graph.origin), len(graph.closing)
    shape = crew, np.bincount(graph.eligible.items, minlength=1).max() + 2
    paths = Paths(
        np.zeros(shape, np.uint32),
        *np.zeros((2, *shape), np.int64),
        *(np.zeros(size, np.uint32) for size in (crew, nodes, nodes, crew)),
        *np.zeros((3, nodes)),
    )
    paths.sequences[:, 0] = graph.origin
    paths.backward[graph.first_terminal :] = EMPTY_PATH
    return paths


@hot
def trace_paths(graph: Graph, state: AnnealingState, paths: Paths, critical_flow: float) -> int:
    """Sort the state by start, and fill `paths`. Returns the number of critical tasks."""
    sort_by(state.order, state.start)
    _list_sequences(graph, state, paths)
    return _backward_pass(graph, state, paths, critical_flow)


@hot
def _list_sequences(graph: Graph, state: AnnealingState, paths: Paths) -> None:
    fill(paths.lengths, 0)
    for position, node in enumerate(state.order):
        state.position[node] = position
        if node < graph.tasks:
            worker = state.worker[node]
            paths.lengths[worker] += 1
            place = paths.place[node] = paths.lengths[worker]
            paths.sequences[worker, place] = node
            paths.begins[worker, place] = first_start(graph, state, node)
            paths.finishes[worker, place] = state.end[graph.closing[node]]
    for worker, length in enumerate(paths.lengths):
        paths.sequences[worker, length + 1] = graph.first_terminal + worker
        paths.following[worker] = graph.first_terminal + worker


@hot
def _backward_pass(graph: Graph, state: AnnealingState, paths: Paths, critical_flow: float) -> int:
    critical = 0
    for position in range(len(state.order) - 1, -1, -1):
        node = state.order[unsigned(position)]
        outflow = 0.0
        for later in row(graph.after, node):
            outflow += paths.backward[later]
        for neighbor in row(graph.neighbors, node):
            outflow += paths.backward[neighbor] * (state.position[neighbor] > position)
        following = paths.following[state.worker[node]]
        paths.following[state.worker[node]] = node
        onward = outflow + paths.backward[following]
        paths.outflow[node] = outflow
        paths.backward[node] = min(onward * state.weight[node], _LARGEST)
        paths.leaving[node] = paths.leaving[following] + state.forward[node] * outflow
        paths.critical[unsigned(critical)] = node
        critical += (state.forward[node] * onward > critical_flow) & (node < graph.tasks)
    return critical
