"""A move before it is made: a few items, each with a new worker and a new moment.

Most moves are bad. The lines that they touch show that, without timing the whole plan.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Ints, row
from ..compiling import hot, macro
from .graph import Graph
from .plan import Plan
from .recipe import Recipe
from .survey import Survey, line_of


class Draft(NamedTuple):
    """moved: the items. is_moved, worker, moment: by node.

    crew: the workers involved. lines, lengths: their new lines, in the order of `crew`.
    sizes: how much of `moved` and of `crew` is in use.
    """

    moved: Ints
    is_moved: Ints
    worker: Ints
    moment: Ints
    crew: Ints
    lines: Ints
    lengths: Ints
    sizes: Ints


def blank_draft(graph: Graph) -> Draft:
    crew = graph.minutes.shape[1]
    return Draft(
        moved=np.zeros(graph.nobody, np.uint32),
        is_moved=np.zeros(graph.nobody, np.uint32),
        worker=np.zeros(graph.nobody, np.uint32),
        moment=np.zeros(graph.nobody, np.int64),
        crew=np.zeros(crew, np.uint32),
        lines=np.zeros((crew, graph.nobody), np.uint32),
        lengths=np.zeros(crew, np.int64),
        sizes=np.zeros(2, np.int64),
    )


@macro
def moved_items(draft: Draft) -> Ints:
    return draft.moved[: draft.sizes[0]]


@macro
def new_line(draft: Draft, index: int) -> Ints:
    return draft.lines[index, : draft.lengths[index]]


@hot
def discard(draft: Draft) -> None:
    for item in moved_items(draft):
        draft.is_moved[item] = False
    draft.sizes[0] = draft.sizes[1] = 0


@hot
def send(draft: Draft, item: int, worker: int, moment: int) -> None:
    draft.moved[draft.sizes[0]] = item
    draft.sizes[0] += 1
    draft.is_moved[item], draft.worker[item], draft.moment[item] = True, worker, moment


@hot
def involve(draft: Draft, worker: int) -> None:
    for index in range(draft.sizes[1]):
        if draft.crew[index] == worker:
            return
    draft.crew[draft.sizes[1]] = worker
    draft.sizes[1] += 1


@hot
def _moment_of(survey: Survey, draft: Draft, item: int) -> int:
    return int(draft.moment[item] if draft.is_moved[item] else survey.moment[item])


@hot
def _draw_line(survey: Survey, draft: Draft, index: int) -> None:
    worker, line, length = draft.crew[index], draft.lines[index], 0
    for item in line_of(survey, worker):
        line[length] = item
        length += 1 - draft.is_moved[item]
    for item in moved_items(draft):
        if draft.worker[item] == worker:
            place = length
            while place > 0 and _moment_of(survey, draft, line[place - 1]) > draft.moment[item]:
                line[place] = line[place - 1]
                place -= 1
            line[place] = item
            length += 1
    draft.lengths[index] = length


@hot
def _changes_nothing(graph: Graph, survey: Survey, draft: Draft) -> bool:
    if draft.sizes[1] > 1:
        return False
    for index, item in enumerate(line_of(survey, draft.crew[0])):
        if draft.lines[0, index] != item:
            return False
    for item in moved_items(draft):
        for neighbor in row(graph.neighbors, item):
            other = survey.moment[neighbor]
            if (other < survey.moment[item]) != (other < draft.moment[item]):
                return False
    return True


@hot
def looks_promising(
    graph: Graph,
    plan: Plan,
    survey: Survey,
    draft: Draft,
    recipe: Recipe,
    target: int,
    limit: float,
) -> bool:
    """Draw the new lines, and guess whether the cost rises by `limit` at most."""
    rise = 0.0
    for item in moved_items(draft):
        slower = graph.minutes[item, draft.worker[item]] - graph.minutes[item, plan.worker[item]]
        rise += recipe.busy_weight * slower
    for index in range(draft.sizes[1]):
        rise -= max(0, survey.finish[draft.crew[index]] - target)
    for index in range(draft.sizes[1]):
        _draw_line(survey, draft, index)
        rise += _overrun(graph, plan, survey, draft, index, target)
        if rise > limit and recipe.screening:
            return False
    return not _changes_nothing(graph, survey, draft)


@hot
def _overrun(
    graph: Graph, plan: Plan, survey: Survey, draft: Draft, index: int, target: int
) -> int:
    """A new line's overtime, plus what it would give others, if they all kept their times."""
    worker, clock, lateness = draft.crew[index], 0, 0
    for item in new_line(draft, index):
        clock, due = max(clock, survey.released[item]), survey.due[item]
        moment = _moment_of(survey, draft, item)
        for neighbor in row(graph.neighbors, item):
            if plan.worker[neighbor] == worker or draft.is_moved[neighbor]:
                continue
            if survey.moment[neighbor] < moment:
                clock = max(clock, plan.end[neighbor])
            else:
                due = min(due, survey.latest[neighbor])
        clock += graph.minutes[item, worker] + plan.mixes[item] * graph.paints.mixing
        lateness = max(lateness, clock - due)
        clock = max(clock, survey.released[graph.closing[item]])
    return max(0, clock - target) + lateness
