"""The problem as a graph. A pump is two nodes of no length, which open and close it.

The opening precedes the pump's tasks, the closing follows them, and the pump's worker does nothing
between the two. That makes Eqs. (10) and (11) ordinary priorities.
"""

from typing import NamedTuple

import numpy as np

from paintsched.indexed import IndexedInstance

from ..decoding.problem import Paints, Problem
from ..jit.arrays import NONE, Ints, Lists, lists_of


class Graph(NamedTuple):
    """Nodes are the tasks, then the closings. Node `node_count` is a source, which ends at 0.

    closing: the node that ends each task: itself, unless it is a pump.
    assignable: the tasks, less any pump that has none under it.
    """

    minutes: Ints
    eligible: Lists
    before: Lists
    after: Lists
    neighbors: Lists
    paints: Paints
    closing: Ints
    assignable: Ints
    tasks: int
    node_count: int


def graph_of(indexed: IndexedInstance, problem: Problem) -> Graph:
    pumps = [pump for pump, tasks in indexed.pump_tasks.items() if tasks]
    nodes = indexed.task_count + len(pumps)
    closing = np.arange(nodes, dtype=np.uint32)
    closing[pumps] = np.arange(indexed.task_count, nodes)
    before = [
        earlier if pump is None else [*earlier, pump]
        for earlier, pump in zip(indexed.predecessors, indexed.pump, strict=True)
    ] + [indexed.pump_tasks[pump] for pump in pumps]
    after: list[list[int]] = [[] for _ in range(nodes)]
    for node, earlier_nodes in enumerate(before):
        for earlier in earlier_nodes:
            after[earlier].append(node)
    no_paint = np.full(len(pumps), NONE)
    return Graph(
        minutes=np.vstack([problem.minutes, problem.minutes[pumps]]),
        eligible=problem.eligible,
        before=lists_of(before),
        after=lists_of(after),
        neighbors=lists_of(indexed.neighbors + [[] for _ in pumps]),
        paints=problem.paints._replace(of_task=np.append(problem.paints.of_task, no_paint)),
        closing=closing,
        assignable=np.array(indexed.work + pumps, np.uint32),
        tasks=indexed.task_count,
        node_count=nodes,
    )
