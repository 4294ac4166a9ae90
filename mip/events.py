"""The link between an exact search and its run: limits go in, and events come out."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import asdict, dataclass, fields
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeVar

from paintsched import RunContext, Schedule
from paintsched.context import SolverError
from paintsched.day.clock import parse_day_start, time_text
from paintsched.indexed import IndexedInstance

# A floating-point bound is rounded up only if it passes a whole minute by more than this.
_BOUND_TOLERANCE = 0.01
POLL_SECONDS = 0.01

ItemT = TypeVar("ItemT")


class BuildStoppedError(Exception):
    """The run ended before the model was built."""


class SearchLimits(NamedTuple):
    seed: int = 0
    threads: int = 1
    remaining: Callable[[], float] = lambda: math.inf
    should_stop: Callable[[], bool] = lambda: False

    def each(self, items: Iterable[ItemT]) -> Iterator[ItemT]:
        """Loop over `items`, but raise `BuildStoppedError` as soon as the run is over."""
        for item in items:
            if self.should_stop():
                raise BuildStoppedError
            yield item

    def share(self, fraction: float) -> "SearchLimits":
        """These limits, with only a part of the time that remains."""
        seconds = self.remaining()
        reserved = (1 - fraction) * seconds if math.isfinite(seconds) else 0.0
        return self._replace(
            remaining=lambda: max(0.0, self.remaining() - reserved),
            should_stop=lambda: self.should_stop() or self.remaining() <= reserved,
        )


def limits_of(context: RunContext) -> SearchLimits:
    return SearchLimits(context.seed, context.threads, context.remaining, context.should_stop)


@dataclass(frozen=True)
class ModelSize:
    variables: int
    constraints: int
    nonzeros: int
    build_seconds: float


@dataclass(frozen=True)
class Bound:
    value: float


@dataclass(frozen=True)
class RootSolved:
    """Any later bound comes from branching."""


@dataclass(frozen=True, eq=False)
class ColumnValues:
    """A solution of a MIP, as a backend finds it."""

    values: Sequence[float]


@dataclass(frozen=True, eq=False)
class Nodes:
    """The nodes that have been searched since the last such event."""

    count: int


@dataclass(frozen=True, eq=False)
class LogText:
    text: str


@dataclass(frozen=True)
class SearchEnded:
    """A search that is `finished` has closed its gap as far as it was asked to.

    Only its bound says whether that is a proof, since a user's options may allow a gap.
    """

    outcome: Literal["finished", "infeasible", "stopped"]


Event = ModelSize | Bound | RootSolved | ColumnValues | Schedule | Nodes | LogText | SearchEnded
Report = Callable[[Event], None]


class CallbackReporter:
    """Reports from inside a library's callbacks, through which no exception may pass."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._failure: BaseException | None = None
        self._last: dict[type, Event] = {}
        self._nodes = 0

    @property
    def failed(self) -> bool:
        return self._failure is not None

    def report(self, make_event: Callable[[], Event]) -> None:
        try:
            # MIP solvers repeat their bound at every node.
            if (event := make_event()) != self._last.get(type(event)):
                self._last[type(event)] = event
                self._report(event)
        except BaseException as error:
            self._failure = self._failure or error

    def report_nodes(self, total: float) -> None:
        if (count := int(total) - self._nodes) > 0:
            self._nodes += count
            self.report(lambda: Nodes(count))

    def log(self, text: str) -> None:
        self.report(lambda: LogText(text))

    def run_in_thread(
        self, search: Callable[[], ItemT], limits: SearchLimits, stop: Callable[[], object]
    ) -> ItemT:
        """Call `search`, and `stop` at the run's end. This thread stays free to act on signals."""
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(search)
            try:
                while not (running.done() or limits.should_stop() or self.failed):
                    wait([running], POLL_SECONDS)
            finally:
                # A request that comes before the search has begun is lost, so it is repeated.
                while not running.done():
                    stop()
                    wait([running], POLL_SECONDS)
        self.raise_failure()
        return running.result()

    def raise_failure(self) -> None:
        if self._failure is not None:
            raise self._failure


def whole_bound(value: float) -> int:
    return math.ceil(value - _BOUND_TOLERANCE)


def initial_details() -> dict[str, Any]:
    """A figure stays None if the run ends before it is known."""
    size = (field.name for field in fields(ModelSize))
    bounds = "root_bound", "root_solved", "model_bound", "nodes"
    return dict.fromkeys(("start_makespan", "improved_on_start", *size, *bounds))


def record_effort(details: dict[str, Any], event: Event) -> None:
    """Record what means the same whatever the model and its objective."""
    match event:
        case ModelSize():
            details.update(asdict(event), nodes=details["nodes"] or 0)
        case Nodes(count):
            details["nodes"] = (details["nodes"] or 0) + count
        case LogText(text):
            print(text, end="", file=sys.stderr, flush=True)


def record(context: RunContext, schedule_exists: bool, event: Event) -> None:
    """Record an event in the run. `schedule_exists` says that the horizon is a known schedule's."""
    details = context.details
    record_effort(details, event)
    match event:
        case Schedule():
            front = context.front
            context.report_schedule(event)
            if details["start_makespan"] is not None:
                details["improved_on_start"] |= (
                    event.makespan < details["start_makespan"]
                    if context.indexed.objective == "makespan"
                    else context.front != front
                )
        case ModelSize():
            details["root_solved"] = bool(details["root_solved"])
        case Bound(value) if math.isfinite(value):
            bound = whole_bound(value)
            for key in ["model_bound"] if details["root_solved"] else ["model_bound", "root_bound"]:
                details[key] = max(bound, details[key] or 0)
            context.report_bound(bound)
        case RootSolved():
            details["root_solved"] = True
        case SearchEnded("infeasible") if schedule_exists:
            raise SolverError("the solver found the model infeasible, though a schedule fits it")
        case SearchEnded("infeasible"):
            context.report_infeasible(_why_infeasible(context.indexed))
    if context.makespan is not None and context.makespan == details["model_bound"]:
        details["root_solved"] = True


def record_reassignments(context: RunContext, event: Event) -> None:
    """Record an event of the search for fewer reassignments, under the best value so far."""
    match event:
        case Bound(value) if math.isfinite(value):
            context.report_fewest_reassignments(whole_bound(value))
        case Schedule() | Nodes() | LogText() | SearchEnded("infeasible"):
            record(context, True, event)


def record_schedules(context: RunContext, event: Event) -> None:
    """Record an event of a search among only some schedules, whose bounds mean nothing."""
    if isinstance(event, Schedule | Nodes | LogText):
        record(context, True, event)


def cost_of(indexed: IndexedInstance, bound: float) -> Fraction:
    """A bound on a model's cost, which is in units of `rate_unit` and leaves out the record."""
    return indexed.recorded_cost + whole_bound(bound) * indexed.rate_unit


def _why_infeasible(indexed: IndexedInstance) -> str:
    """Without a deadline, only pumps can rule out every schedule."""
    if indexed.deadline is not None:
        deadline = time_text(indexed.deadline, parse_day_start(indexed.instance.day_start))
        return f"no schedule ends by the deadline of {deadline}"
    reason = "every choice of pump workers leaves some task without a worker"
    for pump in indexed.running_pumps:
        (worker,) = indexed.minutes[pump]
        if indexed.replan and indexed.absent[worker]:
            name, leaves = indexed.instance.workers[worker].id, indexed.absent[worker][0][0]
            reason += (
                f", or the running pump {indexed.tasks[pump].id} cannot finish before its worker "
                f"{name} is absent at {indexed.replan.time(leaves)}"
            )
    return reason
