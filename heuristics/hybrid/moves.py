"""The annealer's moves. Those of workers and times fill a draft, if they come to anything."""

from typing import NamedTuple

from ..arrays import NONE, row
from ..compiling import hot
from ..dice import Dice, below, fraction, pick
from .draft import Draft, involve, send
from .graph import Graph
from .plan import Plan
from .survey import Survey, line_of

# How often each variant of a move is drawn.
_SAME_WORKER = 0.25
_ANY_MOMENT = 0.7


class Scene(NamedTuple):
    """All that a move looks at, and the draft that it fills."""

    graph: Graph
    plan: Plan
    survey: Survey
    draft: Draft
    dice: Dice


@hot
def relocate(scene: Scene, item: int, makespan: int) -> bool:
    """Give an item to any worker, its own included, at any moment."""
    graph, plan, survey, draft, dice = scene
    home = int(plan.worker[item])
    worker = home if fraction(dice) < _SAME_WORKER else pick(dice, row(graph.able, item))
    moment = survey.moment[item] + 2 * below(dice, 2) - 1
    if worker == home or fraction(dice) < _ANY_MOMENT:
        # Aiming earlier lets the item push aside one that is under way when it is released.
        earlier = below(dice, 2) * below(dice, plan.end[item] - plan.start[item] + 1)
        moment = _some_moment(survey, dice, item, makespan) - 2 * earlier
    send(draft, item, worker, moment)
    involve(draft, worker)
    involve(draft, home)
    return True


@hot
def exchange(scene: Scene, item: int, makespan: int) -> bool:
    """Two workers trade all that they do in a stretch of time.

    A pump is worth more trouble: what its old worker cannot take in return goes to a third.
    """
    graph, plan, survey, draft, dice = scene
    one, other = plan.worker[item] + 0, pick(dice, row(graph.able, item))
    if one == other:
        return False
    begin, end = _some_stretch(scene, item, makespan)
    involve(draft, one)
    involve(draft, other)
    for giver, receiver in ((one, other), (other, one)):
        for traded in line_of(survey, giver):
            middle = survey.moment[traded] // 2 + plan.end[graph.closing[traded]]
            if begin <= middle <= end:
                taker = receiver
                if graph.minutes[traded, receiver] == NONE:
                    if graph.closing[item] == item:
                        return False
                    taker = pick(dice, row(graph.able, traded))
                    involve(draft, taker)
                send(draft, traded, taker, survey.moment[traded])
    return True


@hot
def change_mixing(graph: Graph, plan: Plan, task: int, delays: bool) -> int:
    """Edit the plan itself. Returns the first position that may change, or NONE.

    A sharer mixes; a mixer delays the pot before its own until it can share that; or either
    choice is taken back.
    """
    if plan.must_mix[task] or plan.delay[task]:
        plan.must_mix[task] = plan.delay[task] = 0
    elif not plan.mixes[task]:
        plan.must_mix[task] = 1
    else:
        return _delay_earlier_pot(graph, plan, task) if delays else NONE
    return int(plan.position[task])


@hot
def _delay_earlier_pot(graph: Graph, plan: Plan, task: int) -> int:
    paints = graph.paints
    for position in range(plan.position[task] - 1, -1, -1):
        mixer = plan.order[position]
        if plan.mixes[mixer] and paints.of_task[mixer] == paints.of_task[task]:
            short = plan.end[task] - paints.mixing - plan.start[mixer] - paints.pot_life
            plan.delay[mixer] = max(0, plan.delay[mixer] + short)
            return position
    return NONE


@hot
def _some_moment(survey: Survey, dice: Dice, item: int, makespan: int) -> int:
    """A random moment within the item's priorities."""
    earliest = survey.released[item]
    latest = min(survey.due[item], makespan)
    return int(2 * (earliest + below(dice, latest - earliest + 1)) - 1)


@hot
def _some_stretch(scene: Scene, item: int, makespan: int) -> tuple[int, int]:
    """Two moments: the item with the rest of the day, the day so far, or up to two more items."""
    graph, plan, survey, _, dice = scene
    begin, end = survey.moment[item], 2 * plan.end[graph.closing[item]]
    kind = below(dice, 6)
    if kind < 2:
        return begin, 2 * makespan
    if kind == 2:
        return 0, end
    extra = kind - 3
    for later in line_of(survey, plan.worker[item]):
        if extra > 0 and survey.moment[later] >= end:
            end, extra = 2 * plan.end[graph.closing[later]], extra - 1
    return begin, end
