"""What the current plan leaves room for. Moves are aimed and screened by it."""

from typing import NamedTuple

import numpy as np

from ..arrays import NEVER, Ints, row, sort_by
from ..compiling import hot, macro
from .graph import Graph
from .plan import Plan, first_start


class Survey(NamedTuple):
    """By worker: `lines`, their items in order; `lengths`, how many; `finish`, when they end;
    `next_latest`, room for the backward pass.

    By node:
    moment: twice its start, so that an odd moment falls clearly before or after it.
    released, due: the earliest start and latest end that its priorities alone allow.
    latest: the latest start that gives no worker any more overtime.
    critical: begins with the items that hold up a worker who has overtime.
    """

    lines: Ints
    lengths: Ints
    finish: Ints
    next_latest: Ints
    moment: Ints
    released: Ints
    due: Ints
    latest: Ints
    critical: Ints


def blank_survey(graph: Graph) -> Survey:
    crew = graph.minutes.shape[1]
    longest = np.bincount(graph.able.items, minlength=1).max()
    return Survey(
        np.zeros((crew, longest), np.uint32),
        *np.zeros((3, crew), np.int64),
        *np.zeros((5, graph.nobody), np.int64),
    )


@macro
def line_of(survey: Survey, worker: int) -> Ints:
    return survey.lines[worker, : survey.lengths[worker]]


@hot
def take_survey(graph: Graph, plan: Plan, survey: Survey, target: int) -> int:
    """Put the plan in the order of time, and survey it. Returns the number of critical items."""
    sort_by(plan.order, plan.start)
    _look_forward(graph, plan, survey)
    return _look_back(graph, plan, survey, target)


@hot
def _look_forward(graph: Graph, plan: Plan, survey: Survey) -> None:
    survey.lengths.fill(0)
    survey.finish.fill(0)
    for position, node in enumerate(plan.order):
        worker = plan.worker[node]
        plan.position[node] = position
        survey.finish[worker] = plan.end[node]
        if node < graph.tasks:
            survey.lines[worker, survey.lengths[worker]] = node
            survey.lengths[worker] += 1
        survey.moment[node] = 2 * first_start(graph, plan, node)
        released = 0
        for earlier in row(graph.before, node):
            released = max(released, plan.end[earlier])
        survey.released[node] = released


@hot
def _look_back(graph: Graph, plan: Plan, survey: Survey, target: int) -> int:
    for worker, finish in enumerate(survey.finish):
        survey.next_latest[worker] = max(finish, target + 1)
    critical = 0
    for position in range(len(plan.order) - 1, -1, -1):
        node = plan.order[position]
        due = NEVER
        for later in row(graph.after, node):
            due = min(due, survey.latest[later])
        survey.due[node] = due
        for neighbor in row(graph.neighbors, node):
            if plan.position[neighbor] > position:
                due = min(due, survey.latest[neighbor])
        due = min(due, survey.next_latest[plan.worker[node]])
        latest = due - (plan.end[node] - plan.start[node])
        survey.latest[node] = survey.next_latest[plan.worker[node]] = latest
        survey.critical[critical] = node
        critical += due <= plan.end[node] and node < graph.tasks
    return critical
