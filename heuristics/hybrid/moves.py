"""The annealer's moves. `relocate` and `exchange` only propose, by filling a `PendingMove`."""

from typing import NamedTuple

from ..jit.arrays import NONE, row
from ..jit.decorators import hot
from ..jit.rng import Rng, choice, randint, uniform
from .graph import Graph
from .pending_move import PendingMove, add_task, add_worker
from .slack import Slack, sequence_of
from .state import AnnealingState

# How often each variant of a move is drawn.
_SAME_WORKER = 0.25
_ANY_TIME = 0.7


class MoveContext(NamedTuple):
    """What a move reads, and the `PendingMove` that it fills."""

    graph: Graph
    state: AnnealingState
    slack: Slack
    move: PendingMove
    rng: Rng


@hot
def relocate(context: MoveContext, task: int, makespan: int) -> bool:
    """Give a task to any worker, its own included, at any time."""
    graph, state, slack, move, rng = context
    current = int(state.worker[task])
    worker = current if uniform(rng) < _SAME_WORKER else choice(rng, row(graph.eligible, task))
    key = slack.key[task] + 2 * randint(rng, 2) - 1
    if worker == current or uniform(rng) < _ANY_TIME:
        # An earlier key lets the task precede one that is running at its head.
        earlier = randint(rng, 2) * randint(rng, state.end[task] - state.start[task] + 1)
        key = _random_key(slack, rng, task, makespan) - 2 * earlier
    add_task(move, task, worker, key)
    add_worker(move, worker)
    add_worker(move, current)
    return True


@hot
def exchange(context: MoveContext, task: int, makespan: int) -> bool:
    """Two workers exchange all their tasks in an interval of time.

    If `task` is a pump, what its old worker cannot take in return goes to a third worker.
    """
    graph, state, slack, move, rng = context
    one, other = state.worker[task] + 0, choice(rng, row(graph.eligible, task))
    if one == other:
        return False
    begin, end = _random_interval(context, task, makespan)
    add_worker(move, one)
    add_worker(move, other)
    for giver, receiver in ((one, other), (other, one)):
        for swapped in sequence_of(slack, giver):
            middle = slack.key[swapped] // 2 + state.end[graph.closing[swapped]]
            if begin <= middle <= end:
                taker = receiver
                if graph.minutes[swapped, receiver] == NONE:
                    if graph.closing[task] == task:
                        return False
                    taker = choice(rng, row(graph.eligible, swapped))
                    add_worker(move, taker)
                add_task(move, swapped, taker, slack.key[swapped])
    return True


@hot
def change_mixing(graph: Graph, state: AnnealingState, task: int, delays: bool) -> int:
    """Edit the state itself. Returns the first position that may change, or NONE.

    A sharer mixes; a mixer delays the pot before its own until it can share that; or either
    choice is undone.
    """
    if state.must_mix[task] or state.delay[task]:
        state.must_mix[task] = state.delay[task] = 0
    elif not state.mixes[task]:
        state.must_mix[task] = 1
    else:
        return _delay_earlier_pot(graph, state, task) if delays else NONE
    return int(state.position[task])


@hot
def _delay_earlier_pot(graph: Graph, state: AnnealingState, task: int) -> int:
    paints = graph.paints
    for position in range(state.position[task] - 1, -1, -1):
        mixer = state.order[position]
        if state.mixes[mixer] and paints.of_task[mixer] == paints.of_task[task]:
            shortfall = state.end[task] - paints.mixing - state.start[mixer] - paints.pot_life
            state.delay[mixer] = max(0, state.delay[mixer] + shortfall)
            return position
    return NONE


@hot
def _random_key(slack: Slack, rng: Rng, task: int, makespan: int) -> int:
    """A random key within the task's priorities."""
    earliest = slack.head[task]
    latest = min(slack.deadline[task], makespan)
    return int(2 * (earliest + randint(rng, latest - earliest + 1)) - 1)


@hot
def _random_interval(context: MoveContext, task: int, makespan: int) -> tuple[int, int]:
    """Two keys: the task with all after it, with all before it, or with up to two more."""
    graph, state, slack, _, rng = context
    begin, end = slack.key[task], 2 * state.end[graph.closing[task]]
    kind = randint(rng, 6)
    if kind < 2:
        return begin, 2 * makespan
    if kind == 2:
        return 0, end
    extra = kind - 3
    for later in sequence_of(slack, state.worker[task]):
        if extra > 0 and slack.key[later] >= end:
            end, extra = 2 * state.end[graph.closing[later]], extra - 1
    return begin, end
