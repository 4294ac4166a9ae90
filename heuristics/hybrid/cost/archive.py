"""An archive: the states that no other so far beats in makespan and cost."""

from typing import NamedTuple

import numpy as np

from paintsched.jit.arrays import Floats, Ints, copy_into, shift
from paintsched.jit.decorators import compiled, hot

from ...graph.state import AnnealingState

_MOST_STATES, _LEAST_STATES = 4096, 16
_MOST_BYTES = 50_000_000


class Archive(NamedTuple):
    """The first `size[0]` of `rows` are in use, by rising makespan. The other arrays are by row."""

    size: Ints
    rows: Ints
    makespans: Ints
    costs: Floats
    cells: Ints

    def within(self, makespan: int | None) -> Ints:
        """The rows of the states that end by then. The last is the cheapest."""
        rows = self.rows[: self.size[0]]
        return rows if makespan is None else rows[self.makespans[rows] <= makespan]


def new_archive(state: AnnealingState) -> Archive:
    count = min(max(_MOST_BYTES // state.cells.nbytes, _LEAST_STATES), _MOST_STATES)
    cells = np.zeros((count, len(state.cells)), np.int64)
    size, makespans = np.zeros(1, np.int64), np.zeros(count, np.int64)
    return Archive(size, np.arange(count), makespans, np.zeros(count), cells)


@compiled
def absorb(target: Archive, source: Archive) -> None:
    for row in source.rows[: source.size[0]]:
        offer_to(target, source.cells[row], source.makespans[row], source.costs[row])


@hot
def offer_to(archive: Archive, state: Ints, makespan: int, cost: float) -> None:
    """`state` is the cells of one."""
    size, rows, makespans, costs, cells = archive
    place, high = 0, size[0]
    while place < high:
        middle = (place + high) >> 1
        if makespans[rows[middle]] <= makespan:
            place = middle + 1
        else:
            high = middle
    if place and costs[rows[place - 1]] <= cost:
        return
    if place and makespans[rows[place - 1]] == makespan:
        place -= 1
    while place < size[0] and costs[rows[place]] >= cost:
        _remove(archive, place)
    shift(rows, size[0], place)
    size[0] += 1
    makespans[rows[place]], costs[rows[place]] = makespan, cost
    copy_into(cells[rows[place]], state)
    if size[0] == len(rows):
        _remove(archive, _least_useful(archive))


@hot
def _remove(archive: Archive, place: int) -> None:
    archive.size[0] -= 1
    shift(archive.rows, place, archive.size[0])


@hot
def _least_useful(archive: Archive) -> int:
    """The place of the state that adds least to the hypervolume. Both ends stay."""
    size, rows, makespans, costs, _ = archive
    least, found = np.inf, 1
    for place in range(1, size[0] - 1):
        before, own, after = rows[place - 1], rows[place], rows[place + 1]
        area = (makespans[after] - makespans[own]) * (costs[before] - costs[own])
        if area < least:
            least, found = area, place
    return found
