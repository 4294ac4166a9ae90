"""The annealer's solution, with its times and its energy."""

from typing import NamedTuple

import numpy as np

from ..decoding.pots import Pots, add_pot, share_or_mix
from ..decoding.problem import Problem
from ..decoding.solution import Solution
from ..jit.arrays import NONE, Ints, copy_into, row
from ..jit.decorators import hot
from .graph import Graph
from .settings import AnnealingSettings

_MAKESPAN_WEIGHT = 3.5


class AnnealingState(NamedTuple):
    """Rows, by node, of the two arrays `links` and `times`, which are all there is to copy.

    order: the nodes, in topological order. Of two neighbours, the first goes first.
    previous: the node before, for the same worker.
    must_mix: mixes although it could share, to leave a fresher pot.
    delay: minutes that a mixer waits, so that its pot lasts longer.
    """

    links: Ints
    times: Ints
    order: Ints
    position: Ints
    worker: Ints
    previous: Ints
    must_mix: Ints
    mixes: Ints
    delay: Ints
    start: Ints
    end: Ints

    def copy_from(self, other: "AnnealingState") -> None:
        """`copy_state`, for callers in Python."""
        self.links[:], self.times[:] = other.links, other.times


def empty_state(graph: Graph) -> AnnealingState:
    links = np.zeros((6, graph.node_count + 1), np.uint32)
    times = np.zeros((3, graph.node_count + 1), np.int64)
    nodes = len(graph.assignable) + graph.node_count - graph.tasks
    return AnnealingState(links.ravel(), times.ravel(), links[0, :nodes], *links[1:], *times)


def state_of(problem: Problem, graph: Graph, solution: Solution) -> AnnealingState:
    """The state that does what a feasible solution does. It has yet to be timed."""
    pumps = problem.pump[solution.order].tolist()
    last_under = {pump: index for index, pump in enumerate(pumps)}
    nodes, opened = [], {NONE}
    for index, (task, pump) in enumerate(zip(solution.order.tolist(), pumps, strict=True)):
        nodes += [task] if pump in opened else [pump, task]
        opened.add(pump)
        if pump != NONE and last_under[pump] == index:
            nodes.append(graph.closing[pump])
    state = empty_state(graph)
    state.order[:] = nodes
    state.position[nodes] = range(len(nodes))
    workers = solution.workers[graph.assignable]
    state.worker[graph.assignable] = state.worker[graph.closing[graph.assignable]] = workers
    last: dict[int, int] = {}
    for node, worker in zip(nodes, state.worker[nodes].tolist(), strict=True):
        state.previous[node], last[worker] = last.get(worker, graph.node_count), node
    return state


@hot
def copy_state(target: AnnealingState, source: AnnealingState) -> None:
    copy_into(target.links, source.links)
    copy_into(target.times, source.times)


@hot
def retime(graph: Graph, state: AnnealingState, pots: Pots, first: int) -> None:
    """Start every node as early as it can. Those before position `first` keep their times."""
    paints = graph.paints
    pots.last.fill(NONE)
    if paints.kinds:
        for node in state.order[:first]:
            if state.mixes[node]:
                add_pot(paints, pots, node)
    for position in range(first, len(state.order)):
        node = state.order[position]
        ready = state.end[state.previous[node]]
        for earlier in row(graph.before, node):
            ready = max(ready, state.end[earlier])
        for neighbor in row(graph.neighbors, node):
            ready = max(ready, state.end[neighbor] * (state.position[neighbor] < position))
        minutes = graph.minutes[node, state.worker[node]]
        start, mixes = share_or_mix(paints, pots, state.start, node, ready, minutes)
        if mixes or state.must_mix[node]:
            start, mixes = ready + state.delay[node], True
            minutes += paints.mixing
            add_pot(paints, pots, node)
        state.start[node], state.end[node], state.mixes[node] = start, start + minutes, mixes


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
def energy_of(
    graph: Graph, state: AnnealingState, settings: AnnealingSettings, finish: Ints, target: int
) -> tuple[float, int]:
    """The energy and the makespan. `finish` is scratch space, a cell per worker.

    The makespan alone is flat for most moves. So each worker's overtime past `target` counts too,
    and so does busy time, which rewards faster workers, shared pots and short pump duty.
    """
    finish.fill(0)
    working, pumping = 0, 0
    for task in graph.assignable:
        end = state.end[graph.closing[task]]
        finish[state.worker[task]] = max(finish[state.worker[task]], end)
        if graph.closing[task] == task:
            working += end - state.start[task]
        else:
            pumping += end - first_start(graph, state, task)
    makespan, overtime = 0, 0
    for end in finish:
        makespan = max(makespan, end)
        overtime += max(0, end - target)
    busy = settings.busy_weight * working + settings.pump_weight * pumping
    return _MAKESPAN_WEIGHT * makespan + overtime + busy, makespan
