"""The terms of Eq. (16), normalised, for each way to extend a plan by one stage.

An *option* is a worker who shares a pot or needs none, or a worker who mixes. Option k is worker k
of the first kind, and option `width + k` of the second, where `width` is that of U in a plan. One
that breaks a constraint has an infinite start and penalty. Loops over all workers, without
branches, compile to vector instructions.
"""

from typing import NamedTuple

import numpy as np

from paintsched.bounds import workload_weights
from paintsched.indexed import IndexedInstance
from paintsched.jit.arrays import NONE, Floats, row, unsigned
from paintsched.jit.decorators import hot

from ..decoding.problem import Problem
from ..decoding.repair import can_run_pump
from ..parameters import IssParameters
from .plans import Layout, Time, later, ready_time, whole_lanes

# Loss counts each minute of waiting as 1, and these minutes at their worker's price: a minute of
# work, one that prolongs a pump, and, as a pump opens, one of the least work under it.
_WORK, _PUMPING, _PUMP_OPENING = 1.3, 0.7, 0.4
# Prices average 1. The rest of a price follows the worker's dual value in the assignment LP.
_LEAST_PRICE = 0.25
# Loss is normalised by this share of a task's mean working time.
_LOSS_UNIT = 0.7
# In `iss-plus`, keeping a pump's worker is worth this many times as much as keeping a task's.
_PUMP_INHERITANCE = 3

_INF, _ZERO = np.float32(np.inf), np.float32(0)


class Scoring(NamedTuple):
    """What a unit of each term adds to f, with its weight and normalisation.

    dominance: a worker who is done earlier. excess: a minute of max(U). waiting: a minute of a
    start. work, pumping, pump_opening: by worker, a minute of these. inheritance: by task, keeping
    the worker that it came with. is_idle_only: Loss is only the time that a worker waits, at the
    rate of `waiting`.

    minutes: by task and worker; infinite for one without the skill. For a pump, the least work
    under it. mixing, pot_life, share_delay: the times of Eq. (9).
    """

    dominance: float
    excess: Time
    waiting: Time
    work: Floats
    pumping: Floats
    pump_opening: Floats
    inheritance: Floats
    minutes: Floats
    mixing: Time
    pot_life: Time
    share_delay: Time
    is_idle_only: bool


def scoring_of(
    indexed: IndexedInstance, problem: Problem, parameters: IssParameters, inheritance: float = 0
) -> Scoring:
    """`inheritance` is in mean working times of Loss."""
    workers, total = indexed.worker_count, max(sum(indexed.fastest), 1)
    mean = total / max(len(indexed.work), 1)
    per_minute = parameters.gamma / (_LOSS_UNIT * mean)
    prices = np.ones(whole_lanes(workers), np.float32)
    duals = workers * np.array(workload_weights(indexed))
    prices[:workers] = _LEAST_PRICE + (1 - _LEAST_PRICE) * duals
    minutes = np.full((indexed.task_count, len(prices)), _INF)
    np.copyto(minutes[:, :workers], problem.minutes, where=problem.minutes != NONE)
    bonus = np.full(indexed.task_count, per_minute * inheritance * mean, np.float32)
    for pump, tasks in indexed.pump_tasks.items():
        minutes[pump] += sum(indexed.fastest[task] for task in tasks)
        bonus[pump] *= _PUMP_INHERITANCE
    paints = problem.paints
    return Scoring(
        dominance=parameters.alpha / workers,
        excess=Time(parameters.beta / max(total / workers, mean)),
        waiting=Time(per_minute),
        work=per_minute * _WORK * prices,
        pumping=per_minute * _PUMPING * prices,
        pump_opening=per_minute * _PUMP_OPENING * prices,
        inheritance=bonus,
        minutes=minutes,
        mixing=Time(paints.mixing),
        pot_life=Time(paints.pot_life),
        share_delay=Time(paints.share_delay),
        is_idle_only=parameters.loss == "idle",
    )


@hot
def score_pump(
    problem: Problem,
    scoring: Scoring,
    layout: Layout,
    plan: Floats,
    pump: int,
    starts: Floats,
    penalties: Floats,
) -> None:
    """Fill in the options for opening a pump, which waits until its first task is ready."""
    penalties.fill(_INF)
    ready = ready_time(problem, layout, plan, layout.tasks[layout.stage_of[pump] + 1])
    for worker in row(problem.eligible, pump):
        if can_run_pump(problem, plan[layout.holding : layout.pots], pump, worker):
            starts[worker] = later(ready, plan[worker])
            duty = scoring.pump_opening[worker] * scoring.minutes[pump, worker]
            penalties[worker] = scoring.waiting * starts[worker] + duty
            if scoring.is_idle_only:
                penalties[worker] = scoring.waiting * (starts[worker] - plan[worker])


@hot
def score_task(
    problem: Problem,
    scoring: Scoring,
    layout: Layout,
    plan: Floats,
    task: int,
    starts: Floats,
    penalties: Floats,
) -> None:
    """Fill in the options for a task: its start, and what it adds to the excess and to Loss."""
    ready, pump_end, pumping = ready_time(problem, layout, plan, task), _ZERO, _ZERO
    if problem.pump[task] != NONE:
        pump_worker = unsigned(plan[layout.column_of[problem.pump[task]]])
        ready = later(ready, plan[layout.holding + pump_worker])
        pump_end, pumping = plan[pump_worker], scoring.pumping[pump_worker]
    _fill_starts(problem, scoring, layout, plan, task, ready, starts)
    minutes, latest_end, width = scoring.minutes[task], plan[layout.latest_end], layout.holding
    for first, mixing in ((unsigned(0), _ZERO), (width, scoring.mixing)):
        start, penalty = starts[first:], penalties[first:]
        for worker in range(width):
            length = minutes[worker] + mixing
            end = start[worker] + length
            penalty[worker] = (
                scoring.excess * later(end - latest_end, _ZERO)
                + scoring.waiting * start[worker]
                + scoring.work[worker] * length
                + pumping * later(end - pump_end, _ZERO)
            )
        if scoring.is_idle_only:
            for worker in range(width):
                end = start[worker] + minutes[worker] + mixing
                penalty[worker] = _INF
                if end < _INF:
                    excess, idle = later(end - latest_end, _ZERO), start[worker] - plan[worker]
                    penalty[worker] = scoring.excess * excess + scoring.waiting * idle


@hot
def _fill_starts(
    problem: Problem,
    scoring: Scoring,
    layout: Layout,
    plan: Floats,
    task: int,
    ready: Time,
    starts: Floats,
) -> None:
    """Eqs. (9) and (13). A task that can share a pot may still mix, if later tasks need its paint.

    Only the two freshest pots are looked at, since an older one is seldom of use.
    """
    paint, minutes = problem.paints.of_task[task], scoring.minutes[task]
    # A task with no paint shares a pot that never runs out.
    mixing, life, delay, pot, older, may_mix = _INF, _INF, _ZERO, _ZERO, _ZERO, False
    if paint != NONE:
        mixing, life, delay = scoring.mixing, scoring.pot_life, scoring.share_delay
        pot, older = plan[layout.pots + 2 * paint], plan[layout.pots + 2 * paint + 1]
        may_mix = layout.last_of_paint[paint] > layout.stage_of[task]
    holding, mixing_starts = plan[layout.holding :], starts[layout.holding :]
    for worker in range(layout.holding):
        earliest = later(ready, plan[worker]) if holding[worker] < _ZERO else _INF
        on_pot, on_older = later(earliest, pot + delay), later(earliest, older + delay)
        shared = on_pot if on_pot + minutes[worker] <= pot + life else _INF
        shared = on_older if on_older + minutes[worker] <= older + life else shared
        shares = shared < earliest + mixing
        starts[worker] = shared if shares else _INF
        mixing_starts[worker] = earliest if may_mix | (not shares) else _INF
