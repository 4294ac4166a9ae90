"""The problem as a graph. A pump is two nodes of no length, which open and close it.

The opening precedes the pump's tasks, the closing follows them, and the pump's worker does nothing
between the two. That makes Eqs. (10) and (11) ordinary priorities.
"""

from typing import NamedTuple

import numpy as np

from paintsched.indexed import IndexedInstance
from paintsched.jit.arrays import NONE, Ints, Lists, lists_of

from ..decoding.problem import Paints, Problem, numbers


class Graph(NamedTuple):
    """Nodes are the tasks, the pumps' closings, a terminal for each worker, and the open pots.

    A worker's sequence begins and ends at their terminal, which is node `first_terminal + worker`.
    In a replan, a running pump has only its closing, which comes first in that sequence.

    closing: the node that ends each task: itself, unless it is a pump.
    movable: the tasks, less the pumps that are running or have no task.
    origin: by worker, the node that their first movable task follows.
    busy_until: by worker, when the tasks that began before a replan free them.
    pot_starts: when each of the open pots was mixed.
    earlier_worker: by task, as the earlier plan had it, or NONE. Empty unless this is a replan.
    unit: a task's mean working time. flexibility: the mean number of workers who can do it.
    """

    minutes: Ints
    eligible: Lists
    before: Lists
    after: Lists
    neighbors: Lists
    paints: Paints
    closing: Ints
    movable: Ints
    origin: Ints
    busy_until: Ints
    running_pumps: Ints
    pot_starts: Ints
    earlier_worker: Ints
    tasks: int
    first_terminal: int
    first_pot: int
    unit: float
    flexibility: float


def graph_of(indexed: IndexedInstance, problem: Problem) -> Graph:
    pumps = [pump for pump, tasks in indexed.pump_tasks.items() if tasks]
    pots = [(paint, start) for paint, starts in enumerate(indexed.open_pots) for start in starts]
    first_terminal = indexed.task_count + len(pumps)
    first_pot = first_terminal + indexed.worker_count
    closing = np.arange(first_pot + len(pots), dtype=np.uint32)
    closing[pumps] = np.arange(indexed.task_count, first_terminal)
    origin = np.arange(first_terminal, first_pot, dtype=np.uint32)
    for pump in indexed.running_pumps:
        origin[min(indexed.minutes[pump])] = closing[pump]
    to_open = set(pumps) - set(indexed.running_pumps)
    before = [
        [*earlier, pump] if pump is not None and pump in to_open else earlier
        for earlier, pump in zip(indexed.predecessors, indexed.pump, strict=True)
    ] + [indexed.pump_tasks[pump] for pump in pumps]
    after: list[list[int]] = [[] for _ in before]
    for node, earlier_nodes in enumerate(before):
        for earlier in earlier_nodes:
            after[earlier].append(node)
    paint = [*indexed.paint, *[NONE] * (first_pot - indexed.task_count), *(pot[0] for pot in pots)]
    # Waiting for a pot is not paid, and mixing one is. A task that cannot wait has `must_mix`.
    longer = indexed.parameters.share_delay_minutes + 2 * indexed.parameters.mixing_minutes
    extra_wait = 0 if indexed.objective == "makespan" else longer
    return Graph(
        minutes=np.vstack([problem.minutes, problem.minutes[pumps]]),
        eligible=problem.eligible,
        before=lists_of(before),
        after=lists_of(after),
        neighbors=lists_of(indexed.neighbors + [[] for _ in pumps]),
        paints=problem.paints._replace(of_task=numbers(paint), extra_wait=extra_wait),
        closing=closing,
        movable=np.array(indexed.work + sorted(to_open), np.uint32),
        origin=origin,
        busy_until=numbers(indexed.busy_until),
        running_pumps=problem.running_pumps,
        pot_starts=numbers([start for _, start in pots]),
        earlier_worker=numbers(indexed.earlier_worker if indexed.replan else []),
        tasks=indexed.task_count,
        first_terminal=first_terminal,
        first_pot=first_pot,
        unit=max(sum(indexed.fastest) / max(len(indexed.work), 1), 1.0),
        flexibility=len(problem.eligible.items) / indexed.task_count,
    )
