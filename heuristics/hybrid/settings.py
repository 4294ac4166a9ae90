"""How moves are drawn: the shares of their kinds, and the candidate workers of each task."""

import math
from typing import Any, NamedTuple

import numpy as np

from paintsched import RunContext
from paintsched.bounds import workload_weights
from paintsched.indexed import IndexedInstance
from paintsched.jit.arrays import NONE, Floats, Ints, Lists, row
from paintsched.jit.decorators import compiled

from ..graph.nodes import Graph

_CANDIDATES, _CANDIDATES_PER_EARLIER_WORKER = 64, 8
# The price of a minute of a worker whom no task needs. The mean price is 1.
_LEAST_PRICE = 0.3
# Where times are uneven, an exchange seldom suits both workers, so fewer are tried. The five
# skill levels of a painting day give an unevenness of about 0.18.
_UNEVENNESSES, _EXCHANGES_KEPT = (0.25, 0.4), (1.0, 0.4)
_SAMPLED_TASKS = 200


class AnnealingSettings(NamedTuple):
    """Shares are of the moves that come so far, in this order.

    focus: the share that begins with a critical task.
    critical: the share of Z that makes a task critical, if each task has one worker.
    mixing: the share that changes a choice about paint. delays: whether a mixer may wait.
    same_worker, any_worker: the shares that go to the task's worker, and to any who can do it.
    price_sensitivity: how strongly the others prefer workers whose time for the task is cheap.
    exchange, tail_exchange: the shares of these swaps. The rest relocate a task.
    longest: the most tasks that an exchange takes from the first worker.
    end_tolerance: how far its two ends may differ between the workers, in mean working times.
    screening: whether swaps are estimated before they are made.
    """

    focus: float = 0.7
    critical: float = 0.25
    mixing: float = 0.004
    delays: bool = True
    same_worker: float = 0.14
    any_worker: float = 0.03
    price_sensitivity: float = 1.2
    exchange: float = 0.78
    tail_exchange: float = 0.1
    longest: int = 3
    end_tolerance: float = 0.5
    screening: bool = True


_WITHOUT: dict[str | None, dict[str, Any]] = {
    "busy-time": {"price_sensitivity": 0.0},
    "delays": {"delays": False},
    "exchange": {"exchange": 0.0, "tail_exchange": 0.0},
    "focus": {"focus": 0.0},
    "mixing": {"mixing": 0.0},
    "screening": {"screening": False},
}


def settings_for(context: RunContext, graph: Graph, without: str | None) -> AnnealingSettings:
    settings = AnnealingSettings(**_WITHOUT.get(without, {}))
    kept = float(np.interp(unevenness(context.indexed), _UNEVENNESSES, _EXCHANGES_KEPT))
    return settings._replace(
        critical=settings.critical / graph.flexibility,
        exchange=kept * settings.exchange,
        tail_exchange=kept * settings.tail_exchange,
    )


def unevenness(indexed: IndexedInstance) -> float:
    """How much a task's time depends on its worker: the pooled deviation of its logarithm."""
    sample = indexed.work[:: 1 + len(indexed.work) // _SAMPLED_TASKS]
    logs = [np.log([*indexed.minutes[task].values()]) for task in sample if indexed.fastest[task]]
    freedom = sum(len(own) - 1 for own in logs)
    return math.sqrt(sum(len(own) * own.var() for own in logs) / freedom) if freedom else 0.0


def candidate_workers(context: RunContext, graph: Graph, settings: AnnealingSettings) -> Ints:
    """By task, a row of workers, in which the fast ones and the less needed ones are frequent."""
    duals = len(graph.origin) * np.array(workload_weights(context.indexed))
    prices = _LEAST_PRICE + (1 - _LEAST_PRICE) * duals
    candidates = np.zeros((graph.tasks, _CANDIDATES), np.uint32)
    _sample_workers(
        graph.minutes, graph.eligible, settings.price_sensitivity * prices / graph.unit, candidates
    )
    for task in np.flatnonzero(graph.earlier_worker != NONE):
        candidates[task, ::_CANDIDATES_PER_EARLIER_WORKER] = graph.earlier_worker[task]
    return candidates


@compiled
def _sample_workers(minutes: Ints, eligible: Lists, prices: Floats, candidates: Ints) -> None:
    """Systematic sampling, in proportion to exp(-price × minutes)."""
    totals = np.empty(len(prices))
    for task in range(len(candidates)):
        workers, least, total = row(eligible, task), np.inf, 0.0
        for worker in workers:
            least = min(least, prices[worker] * minutes[task, worker])
        for index, worker in enumerate(workers):
            total += np.exp(least - prices[worker] * minutes[task, worker])
            totals[index] = total
        index = 0
        for column in range(_CANDIDATES):
            while totals[index] < total * (column + 0.5) / _CANDIDATES:
                index += 1
            candidates[task, column] = workers[index]
