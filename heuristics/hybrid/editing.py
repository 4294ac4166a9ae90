"""Making a drafted move, so that every node still comes after all that it waits for."""

from ..arrays import NONE, Ints, row
from ..compiling import hot
from .draft import Draft, moved_items, new_line
from .graph import Graph
from .plan import Plan


@hot
def apply_draft(graph: Graph, plan: Plan, draft: Draft, room: Ints) -> int:
    """Returns the first position whose time may change, or NONE if the move closes a cycle."""
    first = len(plan.order)
    for item in moved_items(draft):
        plan.worker[item] = plan.worker[graph.closing[item]] = draft.worker[item]
        first = min(first, plan.position[item])
        if graph.closing[item] == item:
            first = min(first, _slide(graph, plan, draft, item))
    for index in range(draft.sizes[1]):
        previous = graph.nobody
        for item in new_line(draft, index):
            if plan.previous[item] != previous:
                plan.previous[item], first = previous, min(first, plan.position[item])
            previous = graph.closing[item]
    for index in range(draft.sizes[1]):
        for item in new_line(draft, index)[1:]:
            if plan.position[item] < plan.position[plan.previous[item]]:
                first = min(first, plan.position[item])
                if not _drag_behind(graph, plan, item, plan.previous[item], room):
                    return NONE
    return first


@hot
def _slide(graph: Graph, plan: Plan, draft: Draft, task: int) -> int:
    """Move a task through the order towards its moment, as far as its priorities let it."""
    lowest, highest = 0, len(plan.order) - 1
    for earlier in row(graph.before, task):
        lowest = max(lowest, plan.position[earlier] + 1)
    for later in row(graph.after, task):
        highest = min(highest, plan.position[later] - 1)
    position, moment = plan.position[task] + 0, draft.moment[task]
    while position < highest and 2 * plan.start[plan.order[position + 1]] < moment:
        _put(plan, plan.order[position + 1], position)
        position += 1
    while position > lowest and 2 * plan.start[plan.order[position - 1]] > moment:
        _put(plan, plan.order[position - 1], position)
        position -= 1
    _put(plan, task, position)
    return int(position)


@hot
def _put(plan: Plan, node: int, position: int) -> None:
    plan.order[position], plan.position[node] = node, position


@hot
def _drag_behind(graph: Graph, plan: Plan, node: int, anchor: int, room: Ints) -> bool:
    """Move a node, and all that waits for it, behind `anchor`. False if that is among them."""
    dragged, carried, count = room[0], room[1], 0
    last = plan.position[anchor] + 0
    for position in range(plan.position[node], last + 1):
        other = plan.order[position]
        waits = other == node or dragged[plan.previous[other]] > 0
        for earlier in row(graph.before, other):
            waits = waits or dragged[earlier] > 0
        if waits:
            dragged[other], carried[count] = True, other
            count += 1
        else:
            _put(plan, other, position - count)
    possible = not dragged[anchor]
    for index in range(count):
        _put(plan, carried[index], last - count + 1 + index)
        dragged[carried[index]] = False
    return possible
