"""Instances, schedules and profiles as versioned documents, for JSON and TOML."""

from dataclasses import asdict
from typing import Annotated, Any, get_origin

from pydantic import BaseModel, Field

from ..checker import cost
from ..day.rules import RULES_OF_THE_RUN, rules_used
from ..errors import InputError
from ..instance import Instance, has_wages
from ..profile import Profile
from ..result import Result
from ..schedule import Assignment, Schedule
from ..validation.documents import (
    Document,
    Name,
    Number,
    Whole,
    inner_model,
    validate,
    without_header,
)
from ..validation.limits import MAX_TASKS, MAX_TIME
from .build_instance import build_instance, type_spellings
from .tables.names import fold

# The latest versions. A file is written in the earliest that can hold it.
INSTANCE_FORMAT, INSTANCE_VERSION = "paintsched-instance", 3
SCHEDULE_FORMAT, SCHEDULE_VERSION = "paintsched-schedule", 3
PROFILE_FORMAT, PROFILE_VERSION = "paintsched-profile", 3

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
    now: Annotated[_Time, Field(ge=0)] = 0
    solver: str | None = None
    status: str | None = None
    objective: str | None = None
    cost: Number | None = None
    lower_bound: Number | None = None
    seconds: float | None = None
    meta: Any = None
    assignments: tuple[_AssignmentRow, ...] = Field(max_length=2 * MAX_TASKS)


def instance_from_document(data: object, source: str, default_name: str) -> Instance:
    data = _with_model_keys(Instance, data)
    content = without_header(data, INSTANCE_FORMAT, INSTANCE_VERSION, source)
    return build_instance({"name": default_name} | content, source)


def instance_version(instance: Instance) -> int:
    rules, wages = rules_used(instance), [worker.wage for worker in instance.workers]
    if set(rules) & set(RULES_OF_THE_RUN) or set(wages) != {None}:
        return 3
    return 2 if instance.day_start or rules else 1


def schedule_version(schedule: Schedule) -> int:
    return 2 if schedule.now else 1


def instance_document(instance: Instance) -> dict[str, Any]:
    version = instance_version(instance)
    header = {"format": INSTANCE_FORMAT, "version": version, "name": instance.name}
    return header | instance.model_dump(mode="json", exclude_defaults=True)


def schedule_from_document(data: object, source: str) -> Schedule:
    data = _with_model_keys(_ScheduleFile, data)
    content = without_header(data, SCHEDULE_FORMAT, SCHEDULE_VERSION, source)
    file = validate(_ScheduleFile, content, source)
    assignments = tuple(Assignment(**dict(row)) for row in file.assignments)
    return Schedule(assignments, file.makespan, file.now)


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
        "version": schedule_version(schedule),
        "instance": instance.name,
        "makespan": schedule.makespan,
    }
    if schedule.now:
        document["now"] = schedule.now
    if has_wages(instance):
        document |= {"version": 3, "cost": cost(instance, schedule)}
    if isinstance(outcome, Result):
        if outcome.objective != "makespan":
            document |= {"version": 3, "objective": outcome.objective}
        document |= {
            "solver": outcome.solver,
            "status": "optimal" if outcome.status == "optimal" else "feasible",
            "lower_bound": outcome.lower_bound,
            "seconds": round(outcome.seconds, 3),
        }
    return document | {"assignments": [asdict(row) for row in schedule.assignments]}


def profile_from_document(data: object, source: str) -> Profile:
    data = _with_model_keys(Profile, data)
    content = without_header(data, PROFILE_FORMAT, PROFILE_VERSION, source)
    if isinstance(types := content.get("types"), dict):
        spelling = type_spellings(types)
        if len(set(spelling.values())) < len(types):
            raise InputError(f"{source}: types: one type is given twice, in different spellings")
        content["types"] = {spelling[name]: kind for name, kind in types.items()}
    return validate(Profile, content, source)


def profile_document(profile: Profile) -> dict[str, Any]:
    version = 2 if profile.scale else 1
    if profile.wages or profile.parameters.model_dump().keys() & set(RULES_OF_THE_RUN):
        version = 3
    header = {"format": PROFILE_FORMAT, "version": version}
    return header | profile.model_dump(mode="json", exclude_none=True)


def _with_model_keys(model: type[BaseModel], data: object) -> Any:
    """`data` with its keys spelt as `model` spells them, and null read as not given."""
    if not isinstance(data, dict):
        return data
    fields = model.model_fields
    known = {fold(key): key for key in ("format", "version", *fields)}
    plain = {}
    for written, value in data.items():
        key = known.get(fold(written), written)
        if key != written and (key in data or key in plain):
            key = written  # A second spelling of one key stays unknown, and so is reported.
        if key not in fields:
            plain[key] = value
        elif value is not None or fields[key].is_required():
            plain[key] = _nested_with_model_keys(fields[key].annotation, value)
    return plain


def _nested_with_model_keys(annotation: Any, value: object) -> object:
    if (model := inner_model(annotation)) is None:
        return value
    if isinstance(value, list):
        return [_with_model_keys(model, item) for item in value]
    if isinstance(value, dict) and get_origin(annotation) is not None:
        return {name: _with_model_keys(model, item) for name, item in value.items()}
    return _with_model_keys(model, value)
