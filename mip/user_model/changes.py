"""What a user has changed in a model, and how long a horizon the changes can need."""

import math
from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyomo
from pyomo.core.base.component import ActiveComponent

from paintsched import InputError

from ..events import SearchLimits
from ..linear.formulation import Variable
from ..linear.matrix import bounds_of, linear_row, linear_terms
from .building import as_built, public_variables, state_of

_UNDERSTOOD = pyomo.Block, pyomo.Constraint, pyomo.Objective, pyomo.Suffix
_MAKESPAN_EQUATIONS = "latest_end", "definitions"


class ChangedModel:
    """A model as it now stands.

    cost, sign, offset: the objective is `offset + sign × cost`, and the cost is minimised.
    changed: the equations of which a row is no longer in force as it was built.
    added: the active constraints that are the user's.
    constraints: all that is to be solved. With `omits_minutes`, `working` is in none of them.
    """

    def __init__(self, model: Any, limits: SearchLimits) -> None:
        self.model, self.built = model, as_built(model)
        self._read_objective()
        active = model.component_data_objects(pyomo.Constraint, active=True)
        rows = {id(row): row for row in limits.each(active)}
        for row in self.built.inequalities:
            rows.pop(id(row), None)
        self.constraints = [*rows.values()]
        self.changed = set()
        for name, equation in self.built.equations.items():
            for row, expression in limits.each(equation):
                if id(row) in rows and row.expr is expression:
                    del rows[id(row)]
                else:
                    self.changed.add(name)
        self.added = [*rows.values()]
        self._added_rows = [*map(linear_row, limits.each(self.added))]
        self.times = [model.makespan, *model.start.values(), *model.end.values()]
        self._time_ids = set(map(id, self.times))
        self._auxiliary_ids = {id(variable) for variable, _ in self.built.auxiliary}
        public = public_variables(model)
        self._has_its_variables = all(variable.is_integer() for variable in public) and all(
            state_of(variable) == state for variable, state in limits.each(self.built.auxiliary)
        )
        self.keeps_every_rule = self._has_its_variables and not self.changed
        self._mentioned = {id(variable) for row in self._added_rows for variable in row.variables}
        self._mentioned |= {id(variable) for variable, _ in self.cost}
        self.omits_minutes = bool(self.built.minute_rows) and self._minute_rows_are_implied()
        if self.omits_minutes:
            omitted = set(map(id, self.built.minute_rows))
            self.constraints = [row for row in self.constraints if id(row) not in omitted]
        if self.keeps_every_rule:
            self.constraints += self.built.inequalities

    @property
    def minimises_makespan(self) -> bool:
        """If so, a schedule that ends after the horizon is worse than any that the model has."""
        terms = [(id(variable), coefficient) for variable, coefficient in self.cost]
        is_makespan = (self.sign, self.offset, terms) == (1, 0, [(id(self.model.makespan), 1)])
        return is_makespan and self.changed.isdisjoint(_MAKESPAN_EQUATIONS)

    def _minute_rows_are_implied(self) -> bool:
        """Whether the disjunctive rows do their work, and nothing of the user's needs `working`."""
        partly_active = {name for name in self.changed if self.model.component(name).active}
        return (
            self._has_its_variables
            and self._auxiliary_ids.isdisjoint(self._mentioned)
            and self.changed.isdisjoint(("definitions", "durations"))
            and partly_active.isdisjoint(("one_at_a_time", "neighbors"))
        )

    @property
    def prefers_earlier_times(self) -> bool:
        """Whether the objective is regular: no time can be made later to improve it."""
        return not any(
            id(variable) in self._auxiliary_ids or (id(variable) in self._time_ids and cost < 0)
            for variable, cost in self.cost
        )

    def free_pumps(self) -> dict[str, list[str]]:
        """The pumps that nothing keeps from running just as long as their tasks, with these."""
        if not (self.keeps_every_rule and self._auxiliary_ids.isdisjoint(self._mentioned)):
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
        of a path, which takes in each task and each lag at most once.
        """
        if not self._has_its_variables:
            return math.inf
        release, lags = max(0, *(bounds_of(time)[0] for time in self.times)), 0.0
        for terms, limit in self._added_inequalities():
            if any(id(variable) in self._auxiliary_ids for variable, _ in terms):
                return math.inf
            times = sorted(factor for variable, factor in terms if id(variable) in self._time_ids)
            if not times or times[0] > 0:
                continue  # Earlier times cannot break this row.
            scale = -times[0]
            others = [term for term in terms if id(term[0]) not in self._time_ids]
            greatest = sum(max(factor * end for end in bounds_of(v)) for v, factor in others)
            if times[1:] not in ([], [scale]) or math.isinf(greatest):
                return math.inf
            lag = max(0, math.ceil((greatest - limit) / scale))
            release, lags = (release, lags + lag) if times[1:] else (max(release, lag), lags)
        return math.ceil(release + lags + self.built.serial_horizon)

    def _latest_makespan(self) -> float:
        """The user's own upper bound on the makespan, if there is one."""
        makespan, limits = self.model.makespan, [math.inf]
        if (upper := bounds_of(makespan)[1]) < self.built.horizon:
            limits.append(upper)
        for terms, limit in self._added_inequalities():
            if len(terms) == 1 and terms[0][0] is makespan and terms[0][1] > 0:
                limits.append(math.floor(limit / terms[0][1] + 1e-6))
        return min(limits) if self.changed.isdisjoint(_MAKESPAN_EQUATIONS) else math.inf

    def _added_inequalities(self) -> Iterator[tuple[list[tuple[Variable, float]], float]]:
        """The user's rows, each as `sum of factor × variable <= limit`."""
        for row in self._added_rows:
            for sign, limit in ((1, row.upper), (-1, -row.lower)):
                if math.isfinite(limit):
                    factors = (sign * coefficient for coefficient in row.coefficients)
                    yield [*zip(row.variables, factors, strict=True)], limit

    def _read_objective(self) -> None:
        for part in self.model.component_objects(active=True):
            if isinstance(part, ActiveComponent) and part.ctype not in _UNDERSTOOD:
                raise InputError(
                    f"{part.name}: solve_model takes no {part.ctype.__name__}; transform it into "
                    "linear constraints, or solve the model with a Pyomo solver that takes it"
                )
        objectives = [*self.model.component_data_objects(pyomo.Objective, active=True)]
        if len(objectives) != 1:
            raise InputError(
                f"the model has {len(objectives)} active objectives, and needs one; "
                "to use your own, call model.objective.deactivate()"
            )
        terms = linear_terms(objectives[0], objectives[0].expr)
        self.sign, self.offset = 1 if objectives[0].is_minimizing() else -1, terms.constant
        costs = (self.sign * coefficient for coefficient in terms.linear_coefs)
        self.cost = [*zip(terms.linear_vars, costs, strict=True)]
