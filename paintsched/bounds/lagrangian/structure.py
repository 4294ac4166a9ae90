"""The relaxation as arrays: its rows as sums of series, and the windows of a horizon."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...jit.arrays import Ints
from .arrays import (
    BEGUN,
    ENDED,
    MIXER_BEGINS_LATER,
    MIXER_BEGUN,
    SERIES_PER_TASK,
    SHARER_BEGUN,
    SHARER_ENDS_LATER,
    Structure,
    real,
)
from .relaxation import END, START, Condition, Event, Relaxation

# How fast prices move, beside the workers'.
_CLIQUE_RATE, _POT_RATE = 1.3, 0.4

_Line = tuple[int, int, int]


class _SeriesSum(NamedTuple):
    terms: list[_Line]
    limit: int
    rate: float


def structure_of(relaxation: Relaxation) -> Structure:
    """Without a horizon, which `with_horizon` adds."""
    indexed = relaxation.indexed
    rows = list(_rows(relaxation))
    series_count = SERIES_PER_TASK * (indexed.task_count + len(indexed.paints))
    uses: list[list[_Line]] = [[] for _ in range(series_count)]
    for number, row in enumerate(rows):
        for series, sign, lag in row.terms:
            uses[series].append((number, sign, lag))
    paint = np.array([-1 if paint is None else paint for paint in indexed.paint], np.int64)
    sharers_before = np.searchsorted(paint[relaxation.sharers], range(len(indexed.paints) + 1))
    return Structure(
        *_flattened(relaxation.modes),
        *_flattened([row.terms for row in rows]),
        *_flattened(uses),
        is_pump=np.array([task in relaxation.pumps for task in range(len(paint))], np.int64),
        paint=paint,
        first_pot_row=len(relaxation.rows) + 2 * sharers_before.astype(np.int64),
        limit=np.array([row.limit for row in rows], real),
        rate=np.array([row.rate for row in rows], real),
        windows=np.zeros((0, 4), np.int64),
        binding=np.zeros((0, 2), np.int64),
        present=np.zeros((0, 0), real),
    )


def with_horizon(
    structure: Structure, relaxation: Relaxation, horizon: int, branch: Sequence[Condition]
) -> Structure:
    indexed = relaxation.indexed
    earliest, latest = relaxation.windows(horizon, branch)
    binding = []
    for after, tasks, before in relaxation.rows:
        if tasks:
            since = min(earliest[Event(task, START)] for task in tasks)
            binding.append((since, max(latest[Event(task, END)] for task in tasks)))
        elif after and before:
            binding.append((earliest[before], latest[after]))
    for task in relaxation.sharers:
        start, end = Event(task, START), Event(task, END)
        binding.append((earliest[start], latest[start] + 1))
        binding.append((max(indexed.parameters.pot_life_minutes, earliest[end] - 1), latest[end]))
    events = [Event(task, side) for task in range(indexed.task_count) for side in (START, END)]
    windows = np.array([(earliest[event], latest[event]) for event in events], np.int64)
    present = np.ones((indexed.worker_count, horizon), real)
    for worker, absences in enumerate(indexed.absent):
        for since, until in absences:
            present[worker, indexed.calendar.working(since) : indexed.calendar.working(until)] = 0
    return structure._replace(
        windows=windows.clip(-1, horizon + 1).reshape(-1, 4),
        binding=np.array(binding, np.int64).clip(0, horizon + 1).reshape(-1, 2),
        present=present,
    )


def _rows(relaxation: Relaxation) -> Iterator[_SeriesSum]:
    """The cliques, and then each sharer's early and late row."""

    def term(task: int, kind: int, sign: int, lag: int = 0) -> _Line:
        return SERIES_PER_TASK * task + kind, sign, lag

    indexed, happened = relaxation.indexed, {START: BEGUN, END: ENDED}
    for after, tasks, before in relaxation.rows:
        terms = [
            term(task, kind, sign) for task in tasks for kind, sign in ((BEGUN, 1), (ENDED, -1))
        ]
        for event, sign in ((after, -1), (before, 1)):
            terms += [term(event.task, happened[event.side], sign)] if event else []
        yield _SeriesSum(terms, after is None, _CLIQUE_RATE)
    for task in relaxation.sharers:
        paint = indexed.task_count + (indexed.paint[task] or 0)
        for sharer, mixer, lag in (
            (SHARER_BEGUN, MIXER_BEGUN, relaxation.share_delay),
            (SHARER_ENDS_LATER, MIXER_BEGINS_LATER, indexed.parameters.pot_life_minutes),
        ):
            other_mixers = [term(paint, mixer, -1, lag), term(task, mixer, 1, lag)]
            yield _SeriesSum([term(task, sharer, 1), *other_mixers], 0, _POT_RATE)


def _flattened(items: Sequence[Sequence[_Line]]) -> tuple[Ints, Ints]:
    lines = np.array([line for item in items for line in item], np.int64).reshape(-1, 3)
    return np.cumsum([0, *map(len, items)], dtype=np.int64), lines
