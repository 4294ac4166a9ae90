"""What a user has changed in a model, and how long a horizon the changes can need."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import pyomo.environ as pyomo
from pyomo.core.base.component import ActiveComponent

from paintsched import InputError
from paintsched.errors import some

from ..events import SearchLimits
from ..linear.formulation import Variable
from ..linear.matrix import bounds_of
from ..parameters import MipParameters
from .building import as_built, state_of
from .numerics import (
    TOLERANCE,
    check_variable,
    evaluating,
    is_between,
    scaled_objective,
    scaled_row,
)

_UNDERSTOOD = pyomo.Block, pyomo.Constraint, pyomo.Objective, pyomo.Suffix
_MAKESPAN_EQUATIONS = "latest_end", "definitions"


class ChangedModel:
    """A model as it now stands.

    changed: the equations of which a row is no longer in force as it was built.
    added, added_rows: the user's active constraints with their units, and as scaled rows.
    equations: the rows that are in force as they were built.
    own_constraints: ours that are to be solved. With `omits_minutes`, `working` is in none.
    """

    def __init__(self, model: Any, parameters: MipParameters, limits: SearchLimits) -> None:
        self.model, self.built = model, as_built(model)
        self.needs_whole_numbers = whole = parameters.backend == "cp-sat"
        self.objective = scaled_objective(_the_objective(model), whole=whole)
        self.times = [model.makespan, *model.start.values(), *model.end.values()]
        self._time_ids = set(map(id, self.times))
        self._public = [*chain(*self.built.public.values())]
        self._check_variables(limits)
        active = model.component_data_objects(pyomo.Constraint, active=True)
        rows = {id(row): row for row in limits.each(active)}
        self.changed, self.equations = set(), []
        for name, equation in self.built.equations.items():
            for row, expression in limits.each(equation):
                if id(row) in rows and row.expr is expression:
                    self.equations.append(rows.pop(id(row)))
                else:
                    self.changed.add(name)
        self.added, self.added_rows = [], []
        for constraint in limits.each(rows.values()):
            scaled, unit = scaled_row(constraint, whole=whole)
            self.added.append((constraint, unit))
            self.added_rows.append(scaled)
        # The minutes that are paid follow from the times, and so are reasoned about like these.
        self._paid_ids = {id(variable) for variable, _ in self.built.wages}
        ours = {id(variable) for variable, _ in self.built.auxiliary}
        self._auxiliary_ids = ours - self._paid_ids
        self._unchanged_ids = {
            id(variable)
            for variable, state in limits.each(self.built.auxiliary)
            if variable.parent_component() is not None and state_of(variable) == state
        }
        self._has_its_variables = self._unchanged_ids == ours and all(
            variable.is_integer() for variable in self._public
        )
        self.keeps_every_rule = self._has_its_variables and not self.changed
        self._mentioned = {id(variable) for row in self.added_rows for variable in row.variables}
        self._mentioned |= {id(variable) for variable, _ in self.objective.cost}
        # Rows that are implied for whole numbers still change the LP relaxation.
        self.omits_minutes = not parameters.relax and self._minute_rows_are_implied()
        omitted = set(map(id, self.built.minute_rows)) if self.omits_minutes else ()
        self.own_constraints = [row for row in self.equations if id(row) not in omitted]
        if self.keeps_every_rule and not parameters.relax:
            self.own_constraints += [
                row
                for row, expression in self.built.inequalities
                if id(row) not in rows and row.expr is expression
            ]

    @property
    def minimises_makespan(self) -> bool:
        """If so, a schedule that ends after the horizon is worse than any that the model has."""
        terms = [(id(variable), coefficient) for variable, coefficient in self.objective.cost]
        is_makespan = terms == [(id(self.model.makespan), 1)] and self.model.makespan.is_integer()
        return is_makespan and self.changed.isdisjoint(_MAKESPAN_EQUATIONS)

    @property
    def minimises_cost(self) -> bool:
        """Whether the objective is the cost as it was built, in its own unit."""
        wages = {id(variable): wage for variable, wage in self.built.wages if wage}
        terms = {id(one): self.objective.unit * cost for one, cost in self.objective.cost}
        return (
            bool(self.built.wages)
            and "definitions" not in self.changed
            and (terms.keys(), self.objective.offset) == (wages.keys(), 0)
            and self.objective.unit > 0
            and all(math.isclose(terms[key], wages[key], rel_tol=1e-12) for key in wages)
        )

    def unpriced_variables(self) -> list[Variable]:
        """Those outside the objective that make the schedule, or that no value can satisfy."""
        priced = {id(variable) for variable, _ in self.objective.cost}
        return [one for one in (*self._public, *self._contradictory) if id(one) not in priced]

    def is_untouched_auxiliary(self, variable: Variable) -> bool:
        """Whether it is an auxiliary variable that the user has neither changed nor used."""
        return id(variable) in self._unchanged_ids and id(variable) not in self._mentioned

    def _check_variables(self, limits: SearchLimits) -> None:
        """Rows hold fixed variables as constants, and say nothing of those that are in no row."""
        horizon, self._contradictory = self.built.horizon, []
        for variable in limits.each(self.model.component_data_objects(pyomo.Var, active=True)):
            is_time = id(variable) in self._time_ids
            if variable.fixed or is_time:
                check_variable(variable, whole=False)
            if variable.fixed and variable.is_integer():
                # Another solver may have left 0.9999999 there, which CP-SAT would take literally.
                variable.set_value(round(variable.value), skip_validation=True)
            if is_time and bounds_of(variable)[0] < -TOLERANCE:
                raise InputError(f"{variable.name} may be negative, but the model starts at 0")
            with evaluating(variable):
                lower, upper = variable.bounds
            if not variable.fixed:
                if lower is not None and upper is not None and not lower <= upper:
                    self._contradictory.append(variable)
            # A time that is fixed after the horizon calls for a longer horizon instead.
            elif not is_between(
                lower, variable.value, None if is_time and upper == horizon else upper
            ):
                raise InputError(
                    f"{variable.name} is fixed at {variable.value}, outside its bounds "
                    f"{lower} and {upper}"
                )

    def _minute_rows_are_implied(self) -> bool:
        """Whether the disjunctive rows do their work, and nothing of the user's needs `working`."""
        partly_active = {
            name for name in self.changed if getattr(self.model.component(name), "active", False)
        }
        return (
            bool(self.built.minute_rows)
            and self.model.component("working") is not None
            and self._has_its_variables
            and self._auxiliary_ids.isdisjoint(self._mentioned)
            and self.changed.isdisjoint(("definitions", "durations"))
            and partly_active.isdisjoint(("one_at_a_time", "neighbors"))
        )

    @property
    def prefers_earlier_times(self) -> bool:
        """Whether the objective is regular: no time can be made later to improve it."""
        return not any(
            id(variable) in self._auxiliary_ids or (id(variable) in self._time_ids and cost < 0)
            for variable, cost in self.objective.cost
        ) and not self._rewards_pay(self.objective.cost)

    def _rewards_pay(self, terms: Iterable[tuple[Variable, float]]) -> bool:
        """Whether fewer paid minutes could make this sum greater."""
        return any(id(variable) in self._paid_ids and factor < 0 for variable, factor in terms)

    def free_pumps(self) -> dict[str, list[str]]:
        """The pumps that nothing keeps from running just as long as their tasks, with these."""
        if not (self.keeps_every_rule and self._auxiliary_ids.isdisjoint(self._mentioned)):
            return {}
        sums = self.objective.cost, *(terms for terms, _ in self._added_inequalities())
        if any(map(self._rewards_pay, sums)):
            return {}
        model, tasks = self.model, self.built.instance.tasks
        return {
            pump.id: [task.id for task in tasks if task.pump == pump.id]
            for pump in tasks
            if pump.is_pump
            and all(
                id(time) not in self._mentioned and bounds_of(time) == (0, self.built.horizon)
                for time in (model.start[pump.id], model.end[pump.id])
            )
        }

    def sufficient_horizon(self) -> float:
        """A minute by which some solution ends if there is any; infinite if none can be named."""
        return min(self._longest_path(), self._latest_makespan())

    def _longest_path(self) -> float:
        """A bound on the earliest times of any solution.

        Fix all variables but the times. If no row asks more than that a time be some lag after
        another one, or after 0, then the earliest times are a solution too. Each is the length
        of a path, which takes in each task and each lag at most once. The earliest times may cost
        more. But any minute that no such task or lag needs can be cut out, which costs nothing.
        """
        if not self._has_its_variables:
            return math.inf
        release, lags = max(0, *(bounds_of(time)[0] for time in self.times)), 0.0
        for terms, limit in self._added_inequalities():
            if any(id(one) in self._auxiliary_ids for one, _ in terms) or self._rewards_pay(terms):
                return math.inf
            times = sorted(factor for variable, factor in terms if id(variable) in self._time_ids)
            if not times or times[0] > 0:
                continue  # Earlier times cannot break this row.
            scale = -times[0]
            others = [term for term in terms if id(term[0]) not in self._time_ids]
            greatest = sum(max(factor * end for end in bounds_of(v)) for v, factor in others)
            has_pay = any(id(variable) in self._paid_ids for variable, _ in others)
            if times[1:] not in ([], [scale]) or math.isinf(greatest) or has_pay:
                return math.inf
            lag = max(0, math.ceil((greatest - limit) / scale))
            release, lags = (release, lags + lag) if times[1:] else (max(release, lag), lags)
        return math.ceil(release + lags + self.built.serial_horizon)

    def _latest_makespan(self) -> float:
        """The deadline or the user's own upper bound on the makespan, if there is one."""
        makespan, limits = self.model.makespan, [math.inf]
        deadline = self.built.instance.parameters.deadline
        if deadline is not None and "deadline" not in self.changed:
            limits.append(deadline)
        if (upper := bounds_of(makespan)[1]) < self.built.horizon:
            limits.append(upper)
        for terms, limit in self._added_inequalities():
            if len(terms) == 1 and terms[0][0] is makespan and terms[0][1] > 0:
                limits.append(math.floor(limit / terms[0][1] + 1e-6))
        return min(limits) if self.changed.isdisjoint(_MAKESPAN_EQUATIONS) else math.inf

    def _added_inequalities(self) -> Iterator[tuple[list[tuple[Variable, float]], float]]:
        """The user's rows, each as `sum of factor × variable <= limit`."""
        for row in self.added_rows:
            for sign, limit in ((1, row.upper), (-1, -row.lower)):
                if math.isfinite(limit):
                    factors = (sign * coefficient for coefficient in row.coefficients)
                    yield [*zip(row.variables, factors, strict=True)], limit


def _the_objective(model: Any) -> Any:
    """Also refuses every kind of component that `solve_model` would have to ignore."""
    for part in model.component_objects(active=True):
        if isinstance(part, ActiveComponent) and part.ctype not in _UNDERSTOOD:
            raise InputError(
                f"{part.name}: solve_model takes no {part.ctype.__name__}; transform it into "
                "linear constraints, or solve the model with a Pyomo solver that takes it"
            )
    objectives = [*model.component_data_objects(pyomo.Objective, active=True)]
    if len(objectives) != 1:
        names = f" ({some([one.name for one in objectives])})" if objectives else ""
        raise InputError(
            f"the model has {len(objectives)} active objectives{names}, and needs one; "
            "to use your own, call model.objective.deactivate()"
        )
    return objectives[0]
