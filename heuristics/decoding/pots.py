"""Eq. (9): a task shares a pot of its paint, or mixes one."""

from typing import NamedTuple

from paintsched.jit.arrays import NEVER, NONE, Ints
from paintsched.jit.decorators import hot

from .problem import Paints


class Pots(NamedTuple):
    """The tasks that have mixed so far: the last for each paint, and the one before each."""

    last: Ints
    previous: Ints


@hot
def add_pot(paints: Paints, pots: Pots, mixer: int) -> None:
    paint = paints.of_task[mixer]
    pots.previous[mixer] = pots.last[paint]
    pots.last[paint] = mixer


@hot
def share_or_mix(
    paints: Paints, pots: Pots, starts: Ints, task: int, ready: int, minutes: int
) -> tuple[int, bool]:
    """The start of a task, and whether it mixes. It waits for a pot if mixing would take longer."""
    if paints.of_task[task] == NONE:
        return ready, False
    earliest = NEVER
    mixer = pots.last[paints.of_task[task]]
    while mixer != NONE and earliest > ready:
        start = max(ready, starts[mixer] + paints.share_delay)
        if start + minutes <= starts[mixer] + paints.pot_life:
            earliest = min(earliest, start)
        mixer = pots.previous[mixer]
    if earliest < ready + paints.mixing + paints.extra_wait:
        return earliest, False
    return ready, True
