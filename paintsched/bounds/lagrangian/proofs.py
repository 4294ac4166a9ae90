"""From the search's numbers and floats to the names and integers of a certificate."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...jit.arrays import Floats, Ints
from ..certificate import CERTIFICATE_FORMAT, CERTIFICATE_VERSION, MAX_PRICE, Leaf, Row, Split
from ..verification import BoundChecker
from .relaxation import Condition, Event, Relaxation

Node = dict[str, Any]

_LEAST_SCALE = 16


class Prover:
    """Rounds prices, and has the independent checker verify them."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation, self._indexed = relaxation, relaxation.indexed
        self._names = names = [task.id for task in self._indexed.tasks]
        self._rows = [
            {
                "after": self._event(after),
                "tasks": [names[t] for t in tasks],
                "before": self._event(before),
            }
            for after, tasks, before in relaxation.rows
        ]
        self._pumps: dict[str, Any] = {
            names[pump]: [pair and [names[task] for task in pair] for pair in tree]
            for pump, tree in relaxation.branchings.items()
        }
        rows = [Row.model_validate(row) for row in self._rows]
        self._checker = BoundChecker(self._indexed.instance, rows, self._pumps)

    def leaf(self, prices: Floats, excess: float, branch: Sequence[Condition]) -> Node | None:
        """A leaf that is verified to refute the prices' horizon, or None."""
        splits = [(Split.model_validate(self.split(c.event, c.minute)), c.is_later) for c in branch]
        # Coarse prices make a small file, but each task's error of rounding lowers the excess.
        coarse = max(
            _LEAST_SCALE, 4 * self._indexed.task_count / self._indexed.worker_count / excess
        )
        for scale in (coarse, 64 * coarse):
            # Costs are sums over minutes, so rounding the sums keeps errors from adding up.
            sums = np.rint(np.cumsum(prices, axis=1, dtype=np.float64) * scale).astype(np.int64)
            leaf = self._leaf(np.diff(sums, prepend=0).clip(0, MAX_PRICE))
            if self._checker.refutes(Leaf.model_construct(**leaf), splits):
                return leaf
        return None

    def split(self, event: Event, minute: int) -> Node:
        return {"event": self._event(event), "minute": minute}

    def certificate(self, bound: int, tree: list[Node]) -> dict[str, Any]:
        return {
            "format": CERTIFICATE_FORMAT,
            "version": CERTIFICATE_VERSION,
            "instance": self._indexed.instance.name,
            "bound": bound,
            "pumps": self._pumps,
            "rows": [{key: value for key, value in row.items() if value} for row in self._rows],
            "tree": tree,
        }

    def _event(self, event: Event | None) -> list[str] | None:
        return event and [self._names[event.task], ("start", "end")[event.side]]

    def _leaf(self, prices: Ints) -> Node:
        lists, cliques = (
            list(map(_price_list, prices[: -self._indexed.worker_count])),
            len(self._rows),
        )
        sharers = [self._names[task] for task in self._relaxation.sharers]
        workers = [worker.id for worker in self._indexed.instance.workers]

        def by_name(names: list[str], lists: list[list[int]]) -> dict[str, list[int]]:
            return {name: prices for name, prices in zip(names, lists, strict=False) if prices}

        return {
            "horizon": prices.shape[1] - 1,
            "workers": by_name(workers, list(map(_price_list, prices[-len(workers) :, :-1]))),
            "rows": lists[:cliques],
            "early_pot": by_name(sharers, lists[cliques::2]),
            "late_pot": by_name(sharers, lists[cliques + 1 :: 2]),
        }


def _price_list(prices: Ints) -> list[int]:
    priced = np.flatnonzero(prices)
    return [int(priced[0]), *prices[priced[0] : priced[-1] + 1].tolist()] if len(priced) else []
