"""The annealer's solution, with its times and its energy."""

from typing import NamedTuple

import numpy as np

from ..arrays import NONE, Ints, copy_into, row
from ..compiling import hot
from ..pots import Pots, add_pot, share_or_mix
from ..problem import Problem
from ..solution import Solution
from .graph import Graph
from .recipe import Recipe

_MAKESPAN_WEIGHT = 3.5


class Plan(NamedTuple):
    """Rows, by node, of the two arrays `links` and `times`, which are all there is to copy.

    order: the nodes, each after all that it waits for. Of two neighbours, the first goes first.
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

    def take(self, other: "Plan") -> None:
        """`copy_plan`, for callers in Python."""
        self.links[:], self.times[:] = other.links, other.times


def blank_plan(graph: Graph) -> Plan:
    links = np.zeros((6, graph.nobody + 1), np.uint32)
    times = np.zeros((3, graph.nobody + 1), np.int64)
    nodes = len(graph.items) + graph.nobody - graph.tasks
    return Plan(links.ravel(), times.ravel(), links[0, :nodes], *links[1:], *times)


def plan_of(problem: Problem, graph: Graph, solution: Solution) -> Plan:
    """The plan that does what a feasible solution does. It has yet to be timed."""
    pumps = problem.pump[solution.order].tolist()
    last_under = {pump: index for index, pump in enumerate(pumps)}
    nodes, opened = [], {NONE}
    for index, (task, pump) in enumerate(zip(solution.order.tolist(), pumps, strict=True)):
        nodes += [task] if pump in opened else [pump, task]
        opened.add(pump)
        if pump != NONE and last_under[pump] == index:
            nodes.append(graph.closing[pump])
    plan = blank_plan(graph)
    plan.order[:] = nodes
    plan.position[nodes] = range(len(nodes))
    workers = solution.workers[graph.items]
    plan.worker[graph.items] = plan.worker[graph.closing[graph.items]] = workers
    last: dict[int, int] = {}
    for node, worker in zip(nodes, plan.worker[nodes].tolist(), strict=True):
        plan.previous[node], last[worker] = last.get(worker, graph.nobody), node
    return plan


@hot
def copy_plan(target: Plan, source: Plan) -> None:
    copy_into(target.links, source.links)
    copy_into(target.times, source.times)


@hot
def retime(graph: Graph, plan: Plan, pots: Pots, first: int) -> None:
    """Start every node as early as it can. Those before position `first` keep their times."""
    paints = graph.paints
    pots.last.fill(NONE)
    if paints.kinds:
        for node in plan.order[:first]:
            if plan.mixes[node]:
                add_pot(paints, pots, node)
    for position in range(first, len(plan.order)):
        node = plan.order[position]
        ready = plan.end[plan.previous[node]]
        for earlier in row(graph.before, node):
            ready = max(ready, plan.end[earlier])
        for neighbor in row(graph.neighbors, node):
            ready = max(ready, plan.end[neighbor] * (plan.position[neighbor] < position))
        minutes = graph.minutes[node, plan.worker[node]]
        start, mixes = share_or_mix(paints, pots, plan.start, node, ready, minutes)
        if mixes or plan.must_mix[node]:
            start, mixes = ready + plan.delay[node], True
            minutes += paints.mixing
            add_pot(paints, pots, node)
        plan.start[node], plan.end[node], plan.mixes[node] = start, start + minutes, mixes


@hot
def first_start(graph: Graph, plan: Plan, item: int) -> int:
    """A pump's opening comes as early as its worker allows, but it runs from its first task."""
    start = plan.start[item]
    if graph.closing[item] != item:
        start = plan.end[graph.closing[item]]
        for task in row(graph.after, item):
            start = min(start, plan.start[task])
    return int(start)


@hot
def energy_of(
    graph: Graph, plan: Plan, recipe: Recipe, finish: Ints, target: int
) -> tuple[float, int]:
    """The energy and the makespan. `finish` is room for a time per worker.

    The makespan alone is flat for most moves. So each worker's overtime past `target` counts too,
    and so does busy time, which rewards faster workers, shared pots and short pump duty.
    """
    finish.fill(0)
    working, pumping = 0, 0
    for item in graph.items:
        end = plan.end[graph.closing[item]]
        finish[plan.worker[item]] = max(finish[plan.worker[item]], end)
        if graph.closing[item] == item:
            working += end - plan.start[item]
        else:
            pumping += end - first_start(graph, plan, item)
    makespan, overtime = 0, 0
    for end in finish:
        makespan = max(makespan, end)
        overtime += max(0, end - target)
    busy = recipe.busy_weight * working + recipe.pump_weight * pumping
    return _MAKESPAN_WEIGHT * makespan + overtime + busy, makespan
