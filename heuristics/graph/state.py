"""A solution on the graph, with its times."""

from typing import NamedTuple

import numpy as np

from paintsched import Schedule
from paintsched.indexed import IndexedInstance
from paintsched.jit.arrays import NONE, Floats, Ints, copy_into, row
from paintsched.jit.decorators import hot

from ..decoding.problem import Problem
from ..decoding.solution import Solution, schedule_from
from .nodes import Graph


class AnnealingState(NamedTuple):
    """Rows, by node, of one array of `cells`, which is all there is to copy.

    order: the tasks and closings, in topological order. Of two neighbours, the first goes first.
    previous: the node before, for the same worker. That of a terminal is the worker's last.
    must_mix: mixes although it could share, to leave a fresher pot.
    delay: minutes that a mixer waits, so that its pot lasts longer.
    weight, inflow, forward: the sums over paths that `timing` describes.
    """

    cells: Ints
    order: Ints
    position: Ints
    worker: Ints
    previous: Ints
    must_mix: Ints
    mixes: Ints
    delay: Ints
    start: Ints
    end: Ints
    weight: Floats
    inflow: Floats
    forward: Floats

    def copy_from(self, other: "AnnealingState") -> None:
        """`copy_state`, for callers in Python."""
        self.cells[:] = other.cells

    def schedule(self, indexed: IndexedInstance) -> Schedule:
        tasks = indexed.task_count
        return schedule_from(indexed, self.worker[:tasks], self.start[:tasks], self.mixes[:tasks])


def empty_state(graph: Graph) -> AnnealingState:
    cells = np.zeros((9, len(graph.closing)), np.int64)
    links = cells[:3].view(np.uint32).reshape(6, -1)
    order = links[0, : len(graph.movable) + graph.first_terminal - graph.tasks]
    return AnnealingState._make(
        [cells.ravel(), order, *links[1:], *cells[3:6], *cells[6:].view(float)]
    )


def state_of(problem: Problem, graph: Graph, solution: Solution) -> AnnealingState:
    """The state that does what a feasible solution does. It has yet to be timed."""
    pumps = problem.pump[solution.order].tolist()
    last_under = {pump: index for index, pump in enumerate(pumps)}
    nodes, opened = [], {NONE, *graph.running_pumps.tolist()}
    for index, (task, pump) in enumerate(zip(solution.order.tolist(), pumps, strict=True)):
        nodes += [task] if pump in opened else [pump, task]
        opened.add(pump)
        if pump != NONE and last_under[pump] == index:
            nodes.append(graph.closing[pump])
    state = empty_state(graph)
    state.order[:] = nodes
    state.position[nodes] = range(len(nodes))
    state.worker[graph.closing[: graph.tasks]] = state.worker[: graph.tasks] = solution.workers
    state.must_mix[: graph.tasks] = solution.must_mix
    last = list(range(graph.first_terminal, graph.first_pot))
    for node, worker in zip(nodes, state.worker[nodes].tolist(), strict=True):
        state.previous[node], last[worker] = last[worker], node
    state.previous[graph.first_terminal : graph.first_pot] = last
    state.end[graph.first_terminal : graph.first_pot] = graph.busy_until
    state.start[graph.first_pot :] = graph.pot_starts
    return state


@hot
def copy_state(target: AnnealingState, source: AnnealingState) -> None:
    copy_into(target.cells, source.cells)


@hot
def first_start(graph: Graph, state: AnnealingState, task: int) -> int:
    """A pump's opening comes as early as its worker allows, but it runs from its first task."""
    start = state.start[task]
    if graph.closing[task] != task:
        start = state.end[graph.closing[task]]
        for covered in row(graph.after, task):
            start = min(start, state.start[covered])
    return int(start)


@hot
def reassignments(graph: Graph, state: AnnealingState) -> int:
    count = 0
    if len(graph.earlier_worker):
        for task in graph.movable:
            count += NONE != graph.earlier_worker[task] != state.worker[task]
    return count
