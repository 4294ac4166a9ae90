"""What a schedule is judged by, and the one rule that says which of two is better."""

from bisect import bisect_right
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from typing import NamedTuple

from .instance import Objective
from .schedule import Schedule


class Score(NamedTuple):
    """`checker.score` computes it.

    cost: exact; a worker without a wage costs nothing.
    reassignments: in a replan, the tasks that have gone to another worker.
    """

    makespan: int
    cost: Fraction
    reassignments: int

    def is_as_good_as(self, other: "Score", objective: Objective) -> bool:
        """For ``both``, it may be that neither of two scores is as good as the other."""
        if objective == "both" and self[:2] != other[:2]:
            return self.makespan <= other.makespan and self.cost <= other.cost
        return self._rank(objective) <= other._rank(objective)

    def _rank(self, objective: Objective) -> tuple[Fraction | int, ...]:
        if objective == "cost":
            return self.cost, self.reassignments, self.makespan
        return self.makespan, self.reassignments


class Scored(NamedTuple):
    score: Score
    schedule: Schedule


# The schedules that no other is as good as, by rising makespan. One objective leaves only one.
Front = tuple[Scored, ...]


def would_enter(front: Front, score: Score, objective: Objective) -> bool:
    """Costs fall along a front, so only the last schedule that is no longer can be as good."""
    if not front:
        return True
    no_longer = bisect_right(front, score.makespan, key=lambda kept: kept.score.makespan)
    return not front[max(no_longer - 1, 0)].score.is_as_good_as(score, objective)


def entered(front: Front, new: Scored, objective: Objective) -> Front:
    """The front with a schedule that `would_enter` it, and without those that it beats."""
    others = [kept for kept in front if not new.score.is_as_good_as(kept.score, objective)]
    return tuple(sorted([*others, new], key=lambda kept: kept.score.makespan))


def money(amount: Fraction | float) -> str:
    """Two decimals. Half a cent is rounded up, which formatting a float does not always do."""
    return str(Decimal(repr(float(amount))).quantize(Decimal("0.01"), ROUND_HALF_UP))
