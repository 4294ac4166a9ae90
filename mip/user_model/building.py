"""The variables that a user's constraints speak of, and a record of the model as it was built."""

from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyomo

from paintsched import Assignment, InputError, Instance, Schedule
from paintsched.indexed import IndexedInstance

from ..linear.formulation import EQUATIONS, INEQUALITIES, Formulation, Variable, total
from ..sizes import estimate
from ..windows import FullWindows, UserWindows, serial_horizon
from .disjunctive import UserDisjunctive
from .minutes import PrintedTimeIndexed

_PUBLIC_VARIABLES = ("makespan", "start", "end", "assigned", "mixes")
_MINUTES_IN_A_DAY = 1440
_WHOLE_TOLERANCE = 1e-3


@dataclass
class AsBuilt:
    """What `build` made, so that a user's changes can be told from it. A clone has its own.

    equations: the rows of each component, with their expressions.
    minute_rows: the rows in which `working` occurs.
    inequalities: the rows of the block `implied`, with their expressions.
    public: the components that `_PUBLIC_VARIABLES` names, with their variables.
    auxiliary: each variable that is not in `_PUBLIC_VARIABLES`, with its `state_of`.
    wages: each variable of `paid`, with its worker's wage per minute.
    """

    instance: Instance
    formulation: str
    horizon: int
    horizon_is_given: bool
    serial_horizon: int
    equations: dict[str, list[tuple[Any, Any]]]
    minute_rows: list[Any]
    inequalities: list[tuple[Any, Any]]
    public: dict[str, list[Variable]]
    auxiliary: list[tuple[Variable, object]]
    wages: list[tuple[Variable, float]]


def state_of(variable: Variable) -> object:
    return variable.fixed, variable.is_integer(), variable.bounds


def as_built(model: Any) -> AsBuilt:
    if not isinstance(built := getattr(model, "_as_built", None), AsBuilt):
        raise InputError(f"the model should come from build_model, got {model!r:.60}")
    for name, variables in built.public.items():
        component = model.component(name)
        if component is None or any(one.parent_component() is not component for one in variables):
            raise InputError(
                f"{name} has been deleted or replaced, whole or in part, but the schedule is read "
                "from it; to change a variable, fix it or set its bounds"
            )
    return built


def build(instance: Instance, name: str, horizon: int | None) -> Any:
    indexed, by_minute = IndexedInstance(instance), name == "time-indexed"
    serial = serial_horizon(indexed)
    # Every minute makes the time-indexed model larger, but only the big Ms of the other one.
    default = 2 * serial if by_minute else serial + max(serial, _MINUTES_IN_A_DAY)
    if by_minute and indexed.deadline is not None:
        default = min(default, indexed.deadline)
    windows = FullWindows(indexed, default if horizon is None else horizon)
    other = " or the disjunctive model" if by_minute else ""
    estimate(name, windows, advice=f"use fewer tasks, a shorter horizon{other}")
    formulation = (PrintedTimeIndexed if by_minute else UserDisjunctive)(windows, None)
    model = formulation.pyomo
    model.name = instance.name
    _add_public_variables(formulation)
    _add_inequalities(formulation)
    wages = _add_cost(formulation)
    names = [*EQUATIONS]
    if indexed.deadline is not None:
        model.deadline = pyomo.Constraint(expr=model.makespan <= indexed.deadline)
        names.append("deadline")
    equations = {key: [(row, row.expr) for row in model.component(key).values()] for key in names}
    with_minutes = set(map(id, getattr(formulation, "minute_rows", ())))
    model._as_built = AsBuilt(
        instance,
        name,
        windows.horizon,
        horizon is not None,
        serial,
        equations,
        [row for rows in equations.values() for row, expr in rows if id(expr) in with_minutes],
        [(row, row.expr) for row in model.implied.component_data_objects(pyomo.Constraint)],
        {key: [*model.component(key).values()] for key in _PUBLIC_VARIABLES},
        [
            (variable, state_of(variable))
            for variables in model.component_objects(pyomo.Var)
            if variables.name not in _PUBLIC_VARIABLES
            for variable in variables.values()
        ],
        wages,
    )
    return model


def _add_cost(formulation: UserDisjunctive) -> list[tuple[Variable, float]]:
    model, indexed = formulation.pyomo, formulation.windows.indexed
    paid = (pair for by_worker in formulation.paid.values() for pair in by_worker.items())
    wages = [(minutes, float(indexed.wages[worker])) for worker, minutes in paid]
    if wages:
        model.cost = pyomo.Expression(expr=total(wage * minutes for minutes, wage in wages))
    if indexed.objective == "cost":
        model.objective.expr = model.cost
    return wages


def _add_public_variables(formulation: Formulation) -> None:
    model, indexed = formulation.pyomo, formulation.windows.indexed
    model.assigned = pyomo.Var(model.tasks, model.workers, domain=pyomo.Binary)
    model.mixes = pyomo.Var(model.tasks, domain=pyomo.Binary)
    for task, number in indexed.task_number.items():
        # A user's constraint may lead to fractions of a minute that cannot be rounded away.
        model.start[task].domain = model.end[task].domain = pyomo.NonNegativeIntegers
        model.definitions["mixes", task] = model.mixes[task] == formulation.mixes(number)
        modes = formulation.modes[number]
        for worker, worker_number in indexed.worker_number.items():
            chosen = total(modes[mode] for mode in modes if mode.worker == worker_number)
            model.definitions["assigned", task, worker] = model.assigned[task, worker] == chosen


def _add_inequalities(formulation: UserDisjunctive) -> None:
    """They hold only while all equations do, so they are inactive until `solve_model` knows so."""
    block = formulation.pyomo.implied = pyomo.Block()
    formulation.windows = UserWindows(formulation.windows.indexed, formulation.windows.horizon)
    formulation.occupies = {task: formulation.occupancy(task) for task in formulation.modes}
    for family in (*INEQUALITIES, "instants"):
        formulation.add_family(block, family)
    if formulation.paid:
        formulation.add_family(block, "paid_minutes")
    block.deactivate()


def schedule_of(model: Any) -> Schedule:
    as_built(model)
    return Schedule(
        tuple(
            Assignment(
                task,
                worker,
                _whole(model.start[task]),
                _whole(model.end[task]),
                bool(_whole(model.mixes[task])),
            )
            for task, worker in model.assigned
            if _whole(model.assigned[task, worker])
        )
    )


def _whole(variable: Variable) -> int:
    if (value := variable.value) is None:
        raise InputError(f"the model holds no solution: {variable.name} has no value")
    if abs(value - round(value)) > _WHOLE_TOLERANCE:
        raise InputError(f"the solution is not a schedule: {variable.name} is {value:g}")
    return round(float(value))
