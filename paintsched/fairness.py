"""Signs that a run did not get what its limits say, so that a comparison with it misleads."""

from collections.abc import Sequence
from typing import NamedTuple

from .result import IterationPoint

# A solver may finish the batch in which its budget runs out.
TOLERATED_OVERRUN = 1.1
# With less than this share of one core, a run has shared its core or has waited.
_LEAST_SHARE_OF_CPU = 0.7
# Over a shorter time, the share says little.
_LEAST_SECONDS_TO_JUDGE_CPU = 0.2


class Effort(NamedTuple):
    """What a run was given, and what it used."""

    time_limit: float | None
    max_evaluations: int | None
    seconds: float
    cpu_seconds: float | None
    evaluations: int | None
    iterations: Sequence[IterationPoint]
    status: str

    @property
    def ended_before_first_iteration(self) -> bool:
        """Whether a limit stopped a search when it had no more than its first population."""
        limits = (self.evaluations or 0, self.max_evaluations), (self.seconds, self.time_limit)
        return (
            self.status == "feasible"
            and bool(self.iterations)
            and self.iterations[-1].iteration == 0
            and any(limit is not None and used >= limit for used, limit in limits)
        )

    @property
    def lacked_cpu(self) -> bool:
        """Whether a run that used most of its time limit had much less CPU time than that."""
        return (
            self.time_limit is not None
            and self.cpu_seconds is not None
            and self.seconds >= max(self.time_limit / 2, _LEAST_SECONDS_TO_JUDGE_CPU)
            and self.cpu_seconds < _LEAST_SHARE_OF_CPU * self.seconds
        )

    def warnings(self) -> dict[str, str]:
        """A clause about the run for each sign that it shows, by the sign's name."""
        found = {}
        if self.ended_before_first_iteration:
            found["iteration"] = (
                "reached its limit before its first iteration, so its result is only that of its "
                "start; raise the limit"
            )
        if self.lacked_cpu:
            found["cpu"] = (
                f"had {self.cpu_seconds:.1f} s of CPU in {self.seconds:.1f} s, so it may have "
                "done less than it would on an idle machine"
            )
        budget, counted = self.max_evaluations, self.evaluations or 0
        if budget is not None and counted > TOLERATED_OVERRUN * budget:
            found["overrun"] = f"made {counted:,} evaluations on a budget of {budget:,}"
        return found
