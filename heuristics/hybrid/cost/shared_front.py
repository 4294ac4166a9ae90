"""The archive that all threads share, and how its states reach the run's context."""

import threading

from paintsched.jit.arrays import NEVER

from ...graph.state import empty_state
from ...graph.timing import new_timing_memory
from ...graph.wages import open_pumps_late, payroll_of
from ..cooling import AnnealingSetup
from ..elite import REPORTING_SHARE
from .archive import Archive, absorb, new_archive

# The time that is kept for the last report: so many times the estimate, within a share of the run.
_MARGIN, _MOST_RESERVED = 1.3, 0.25


class SharedFront:
    """Checking a schedule takes as long as thousands of moves, so most are checked at the end."""

    def __init__(self, setup: AnnealingSetup) -> None:
        self._context, self._graph, self._day = setup.search.context, setup.graph, setup.day
        self._indexed = self._context.indexed
        self._state = empty_state(setup.graph)
        self._archive = new_archive(self._state)
        self._payroll = payroll_of(self._indexed, setup.graph)
        self._pots = new_timing_memory(setup.graph).pots
        self._lock = threading.Lock()
        self._reported: set[tuple[int, float]] = set()
        self._next_report, self._seconds_reporting = 0.0, 0.0
        self._most_reserved = _MOST_RESERVED * self._context.remaining()

    def offer(self, own: Archive) -> None:
        """Take a thread's states, and report one if it is time to."""
        with self._lock:
            absorb(self._archive, own)
            # One that meets the bound would end the run before ties are broken.
            is_due = (began := self._context.elapsed()) >= self._next_report
            if is_due and not self.meets_cost_bound(self._archive):
                self._report(most=1)
                self._next_report = began + (self._context.elapsed() - began) / REPORTING_SHARE

    def copy_to(self, own: Archive) -> None:
        with self._lock:
            absorb(own, self._archive)

    def meets_cost_bound(self, archive: Archive) -> bool:
        """Whether the objective is the cost, and a state's is known to be the least."""
        indexed, rows = self._indexed, archive.within(self._indexed.deadline)
        if indexed.objective != "cost" or not len(rows):
            return False
        cost = indexed.recorded_cost + int(archive.costs[rows[-1]]) * indexed.rate_unit
        return cost <= self._context.cost_bound

    def report(self) -> None:
        """Report all that the time limit allows."""
        with self._lock:
            self._report(most=NEVER)

    def reserved_seconds(self) -> float:
        """The time that the last `report` needs."""
        count = 1 if self._indexed.objective == "cost" else int(self._archive.size[0])
        each = self._seconds_reporting / max(len(self._reported), 1)
        return min(_MARGIN * count * each, self._most_reserved)

    def _report(self, most: int) -> None:
        context, archive = self._context, self._archive
        rows = archive.within(self._indexed.deadline)
        for row in rows[-1:] if self._indexed.objective == "cost" else rows[_spread(len(rows))]:
            if (point := (int(archive.makespans[row]), archive.costs[row])) in self._reported:
                continue
            began = context.elapsed()
            self._state.cells[:] = archive.cells[row]
            open_pumps_late(self._graph, self._day, self._state, self._pots, self._payroll)
            context.report_schedule(self._state.schedule(self._indexed))
            self._reported.add(point)
            self._seconds_reporting += context.elapsed() - began
            most -= 1
            if not most or not context.remaining():
                return


def _spread(count: int) -> list[int]:
    """The numbers below `count`: both ends, and then ever finer steps between them."""
    return sorted(range(count), key=lambda n: -(n & -n) if 0 < n < count - 1 else -count)
