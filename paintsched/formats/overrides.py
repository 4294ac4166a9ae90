"""A day with what its arguments or its plan's file add: a clock, a deadline and an objective."""

import logging
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from ..day.clock import day_start_text, parse_day_start, time_text
from ..day.parts import needed_by, today_without
from ..day.rules import rules_used
from ..errors import InputError, some
from ..instance import Instance, has_wages
from ..schedule import Schedule
from ..validation.documents import validate
from .times import read_deadline

_log = logging.getLogger(__name__)


def with_day_start(instance: Instance, day_start: str | None) -> Instance:
    """The instance on this clock, unless it is on another one already."""
    if (start := day_start_text(parse_day_start(day_start))) in (None, instance.day_start):
        return instance
    if instance.day_start is not None:
        raise InputError(f"{instance.name}: its day starts at {instance.day_start}, not at {start}")
    return BaseModel.model_copy(instance, update={"day_start": start})  # This keeps its origin.


def with_objective(
    instance: Instance, objective: str | None, deadline: int | str | None
) -> Instance:
    """The instance with these in place of its own, where they are given."""
    changes: dict[str, Any] = {} if objective is None else {"objective": objective}
    if deadline is not None:
        changes["deadline"] = read_deadline(deadline, instance.day_start)
    if not changes:
        return instance
    fields = dict(instance) | {"parameters": dict(instance.parameters) | changes}
    changed = validate(Instance, fields, instance.name)
    changed._origin = replace(instance._origin, terms=instance._origin.terms._replace(**changes))
    return changed


def on_one_clock(instance: Instance, plan: Schedule, replanning: bool = False) -> Instance:
    """The instance, with the day start of the plan's file if it has none of its own."""
    if clash := _two_clocks(instance, plan, replanning):
        _log.warning(f"{clash}; the schedule's minutes are counted from {instance.day_start}")
    return with_day_start(instance, instance.day_start or plan._origin.day_start)


def refuse_two_clocks(instance: Instance, plan: Schedule, replanning: bool) -> None:
    if clash := _two_clocks(instance, plan, replanning):
        raise InputError(f"{clash}; change one of them")


def _two_clocks(instance: Instance, plan: Schedule, replanning: bool) -> str | None:
    """Different day starts matter only with calendar constraints, a deadline or a replan."""
    ours, theirs = instance.day_start, plan._origin.day_start
    has_times = replanning or plan.now or plan._origin.terms.deadline or rules_used(instance)
    if ours and theirs and ours != theirs and has_times:
        source = plan._origin.source
        return f"{source}: its day_start is {theirs}, but {instance.name} starts at {ours}"
    return None


def with_terms_of(instance: Instance, plan: Schedule, revising: bool) -> Instance:
    """The day with the deadline and objective of its plan, unless arguments have given others.

    A plan that is being checked cannot lift the day's own deadline, but one being revised can.
    """
    ours, given, planned = instance.parameters, instance._origin.terms, plan._origin.terms
    source, start = plan._origin.source, parse_day_start(instance.day_start)
    if given.deadline is None and planned.deadline not in (None, ours.deadline):
        made_for = (
            f"{source}: was planned for the deadline {time_text(planned.deadline or 0, start)}"
        )
        if revising or ours.deadline is None:
            _log.warning(f"{made_for}, which still holds; --deadline replaces it")
            instance = with_objective(instance, None, planned.deadline)
        else:
            _log.warning(f"{made_for}, but the day's own deadline applies; --deadline replaces it")
    is_another = given.objective is None and planned.objective not in (None, ours.objective)
    if is_another and revising:
        made_for = f"{source}: was planned for the objective {planned.objective}"
        _log.warning(f"{made_for}, which still holds; --objective replaces it")
    if is_another and (revising or has_wages(instance)):
        instance = with_objective(instance, planned.objective, None)
    return instance


def without_carried_over(instance: Instance, plan: Schedule) -> Instance:
    """The day without the tasks that its plan leaves for tomorrow."""
    planned = {row.task for row in plan.assignments}
    listed = {task.id for task in instance.tasks} & set(plan._origin.terms.carried_over)
    if not listed:
        return instance
    today = needed_by(
        instance, (t.id for t in instance.tasks if t.id in planned or t.id not in listed)
    )
    source = plan._origin.source
    if back := [t.id for t in instance.tasks if t.id in listed and t.id in today and not t.is_pump]:
        _log.warning(
            f"{source}: these tasks are now needed today, so delete them from tomorrow's file: "
            f"{some(back)}"
        )
    if left := [t.id for t in instance.tasks if t.id not in today]:
        _log.warning(
            f"{source}: these tasks are carried over, and so are not part of this day: {some(left)}"
        )
    return today_without(instance, left)
