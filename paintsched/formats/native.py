"""Instances and schedules as versioned JSON documents."""

from dataclasses import asdict
from typing import Annotated, Any

from pydantic import Field

from ..errors import InputError
from ..instance import Instance
from ..result import Result
from ..schedule import Assignment, Schedule
from ..validation.documents import Document, Name, Whole, validate, without_header
from ..validation.limits import MAX_TASKS, MAX_TIME
from .assembly import assemble
from .spelling import with_plain_keys

INSTANCE_FORMAT, INSTANCE_VERSION = "paintsched-instance", 1
SCHEDULE_FORMAT, SCHEDULE_VERSION = "paintsched-schedule", 1

# A negative time is a broken rule, which is for the checker to report.
_Time = Annotated[Whole, Field(ge=-MAX_TIME, le=MAX_TIME)]


class _AssignmentRow(Document):
    task: Name
    worker: Name
    start: _Time
    end: _Time
    mixes: bool = False


class _ScheduleFile(Document):
    instance: str | None = None
    makespan: Whole | None = None
    solver: str | None = None
    status: str | None = None
    lower_bound: Whole | None = None
    seconds: float | None = None
    meta: Any = None
    assignments: tuple[_AssignmentRow, ...] = Field(max_length=2 * MAX_TASKS)


def instance_from_document(data: object, source: str, default_name: str) -> Instance:
    data = with_plain_keys(Instance, data)
    content = without_header(data, INSTANCE_FORMAT, INSTANCE_VERSION, source)
    return assemble({"name": default_name} | content, source)


def instance_document(instance: Instance) -> dict[str, Any]:
    header = {"format": INSTANCE_FORMAT, "version": INSTANCE_VERSION, "name": instance.name}
    return header | instance.model_dump(mode="json", exclude_defaults=True)


def schedule_from_document(data: object, source: str) -> Schedule:
    data = with_plain_keys(_ScheduleFile, data)
    content = without_header(data, SCHEDULE_FORMAT, SCHEDULE_VERSION, source)
    file = validate(_ScheduleFile, content, source)
    return Schedule(tuple(Assignment(**dict(row)) for row in file.assignments), file.makespan)


def schedule_of(outcome: Result | Schedule) -> Schedule:
    if isinstance(outcome, Schedule):
        return outcome
    if outcome.schedule is None:
        raise InputError(f"{outcome.instance}: the result has no schedule to write")
    return outcome.schedule


def schedule_document(instance: Instance, outcome: Result | Schedule) -> dict[str, Any]:
    """The document of a schedule; given a result, also who found it and what was proved."""
    schedule = schedule_of(outcome)
    document: dict[str, Any] = {
        "format": SCHEDULE_FORMAT,
        "version": SCHEDULE_VERSION,
        "instance": instance.name,
        "makespan": schedule.makespan,
    }
    if isinstance(outcome, Result):
        document |= {
            "solver": outcome.solver,
            "status": "optimal" if outcome.status == "optimal" else "feasible",
            "lower_bound": outcome.lower_bound,
            "seconds": round(outcome.seconds, 3),
        }
    return document | {"assignments": [asdict(row) for row in schedule.assignments]}
