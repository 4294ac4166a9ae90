"""The annealer's moves: a swap is only proposed here, and a choice about paint is made at once."""

from typing import NamedTuple

from paintsched.jit.arrays import NEVER, NONE, Ints, row, signed, unsigned
from paintsched.jit.decorators import hot
from paintsched.jit.rng import Rng, choice, randint, uniform

from ..decoding.availability import Availability, next_absence
from ..graph.nodes import Graph
from ..graph.state import AnnealingState
from .paths import Paths
from .settings import AnnealingSettings
from .swaps import Segment, Swap, new_segment, slide

# Few proposals of these kinds succeed, but without any, some schedules could not be reached.
_RARELY = 0.1


class MoveContext(NamedTuple):
    """candidates: by task, the workers to draw from. See `candidate_workers`."""

    graph: Graph
    state: AnnealingState
    paths: Paths
    settings: AnnealingSettings
    candidates: Ints
    rng: Rng


@hot
def propose(context: MoveContext, day: Availability | None, task: int) -> tuple[bool, Swap]:
    """A random swap that moves the task, and whether it is worth an estimate."""
    graph, state, paths, settings, candidates, rng = context
    worker, place = state.worker[task], paths.place[task]
    draw = uniform(rng)
    other = (
        worker
        if draw < settings.same_worker
        else candidates[task, randint(rng, candidates.shape[1])]
    )
    if draw > 1 - settings.any_worker:
        other = unsigned(choice(rng, row(graph.eligible, task)))
    draw = uniform(rng)
    if other == worker or draw >= settings.exchange + settings.tail_exchange:
        swap = _relocation(context, task, other)
        changes = other != worker or swap.second.begin != swap.second.end
        worthwhile = changes or _passes_a_neighbor(graph, state, task, swap.time)
    else:
        is_tail = draw < settings.tail_exchange
        last = signed(paths.lengths[worker])
        end = 1 + (last if is_tail else min(last, place + randint(rng, settings.longest)))
        swap, worthwhile = _exchange(context, new_segment(worker, place, end), other, is_tail), True
    if day is not None and swap.task == NONE:
        since = next_absence(day, other, paths.begins[worker, place])[0]
        worthwhile = since >= paths.finishes[worker, place] or uniform(rng) < _RARELY
    return worthwhile, swap


@hot
def _exchange(context: MoveContext, segment: Segment, other: int, is_tail: bool) -> Swap:
    """Swap a segment with what another worker does in about the same time."""
    paths, rng = context.paths, context.rng
    # All times are doubled, so that a task's middle is a whole number.
    end_tolerance = 2 * context.settings.end_tolerance * context.graph.unit
    since = 2 * paths.begins[segment.worker, segment.begin] + int(
        end_tolerance * (2 * uniform(rng) - 1)
    )
    until = 2 * paths.finishes[segment.worker, segment.end - 1] + int(
        end_tolerance * (2 * uniform(rng) - 1)
    )
    until = NEVER if is_tail else max(since, until)
    begin, end = 1, 1
    for place in range(1, paths.lengths[other] + 1):
        twice_middle = paths.begins[other, place] + paths.finishes[other, place]
        begin += twice_middle < since
        end += twice_middle < until
    return Swap(segment, new_segment(other, begin, end), NONE, 0)


@hot
def _relocation(context: MoveContext, task: int, receiver: int) -> Swap:
    """Put a task at a random place in a sequence, where its priorities close no cycle."""
    graph, state, paths, _, _, rng = context
    earliest, latest = NONE, NEVER
    if graph.closing[task] == task and uniform(rng) > _RARELY:
        for earlier in row(graph.before, task):
            earliest = max(earliest, state.start[earlier])
        for later in row(graph.after, task):
            latest = min(latest, state.end[later])
    length, lowest, highest = signed(paths.lengths[receiver]), 1, 1
    for place in range(1, length + 1):
        lowest += paths.finishes[receiver, place] <= earliest
        highest += paths.begins[receiver, place] <= latest
    place = lowest + randint(rng, highest - lowest + 1)
    since = max(earliest, paths.begins[receiver, place - 1])
    until = paths.begins[receiver, place] if place <= length else state.end[state.order[-1]]
    time = since + randint(rng, max(0, min(until, latest) - since) + 2)
    own = new_segment(state.worker[task], paths.place[task], paths.place[task] + 1)
    if receiver != own.worker:
        return Swap(own, new_segment(receiver, place, place), signed(task), time)
    if place < own.begin:
        return Swap(new_segment(receiver, place, own.begin), own, signed(task), time)
    return Swap(own, new_segment(receiver, own.end, max(place, own.end)), signed(task), time)


@hot
def _passes_a_neighbor(graph: Graph, state: AnnealingState, task: int, time: int) -> bool:
    for neighbor in row(graph.neighbors, task):
        if (state.position[neighbor] < state.position[task]) != (state.start[neighbor] < time):
            return True
    return False


@hot
def change_mixing(graph: Graph, state: AnnealingState, task: int, delays: bool) -> int:
    """Edit the state itself. Returns the first position that may change, or NONE.

    A sharer mixes; a mixer delays the pot before its own until it can share that; or either
    choice is undone.
    """
    if graph.paints.of_task[task] == NONE:
        return NONE
    if state.must_mix[task] or state.delay[task]:
        state.must_mix[task] = state.delay[task] = 0
    elif not state.mixes[task]:
        # Going ahead of the tasks that start with it lets them share its pot.
        state.must_mix[task] = 1
        previous = state.previous[task]
        lowest = state.position[previous] + (previous < graph.first_terminal)
        slide(graph, state, signed(task), state.start[task], lowest)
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
