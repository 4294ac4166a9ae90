"""Every constraint family has an effect, and the start values satisfy them all."""

import random

import numpy as np
import pytest
from exhaustive import optimum
from hypothesis import given, settings
from ortools.sat.python import cp_model
from scipy.optimize import Bounds, LinearConstraint, milp
from strategies import tiny_instances
from support import build, serial_schedule

from paintsched import Assignment, Schedule, check
from paintsched.indexed import IndexedInstance
from paintsched.mip.cp_sat.day_rules import DAY_RULES
from paintsched.mip.cp_sat.model import CpSatModel
from paintsched.mip.cp_sat.search import FAMILIES
from paintsched.mip.events import SearchLimits
from paintsched.mip.linear.formulation import EQUATIONS, INEQUALITIES
from paintsched.mip.linear.search import FORMULATIONS, compile_formulation
from paintsched.mip.windows import TimeWindows

RULES = ["latest_end", "assignment", "durations", "priorities", "paint", "pump_cover"]
APART = ["one_at_a_time", "neighbors"]
NEEDED = {
    "cp-sat": [*RULES, *APART],
    "mip": [*RULES, *APART, "definitions"],
    "mip-disjunctive": [*RULES, *APART, "pump_workers", "definitions"],
}
IMPLIED = {
    "cp-sat": ["worker_loads", "pump_lengths", "crew_load"],
    "mip": ["pump_workers", "worker_loads", "clique_lengths"],
    "mip-disjunctive": ["worker_loads", "clique_lengths"],
}


def task(keys=None, **minutes):
    return {"minutes": minutes, **(keys or {})}


RED, PUMPED, PUMP = {"paint": "red"}, {"pump": "p"}, {"type": "pump"}
CASES = [
    build({"a": task(A=2), "b": task(A=3)}),
    build({"p": PUMP, "a": task(PUMPED, A=1, B=3)}, pumpers=["A"]),
    build({"a": task(A=2), "b": task({"neighbors": ["a"]}, B=3)}),
    build({"a": task(RED, A=2), "b": task(RED, B=2)}, mixing_minutes=2),
    build({"a": task(RED, A=2), "b": task(RED, A=2)}, mixing_minutes=2, pot_life_minutes=3),
    # It would help if A and B could take turns at the pump.
    build(
        {"p": PUMP, "a": task(PUMPED, C=4), "b": task(A=2), "c": task({"after": ["b"]}, B=2)},
        pumpers=["A", "B"],
    ),
    # The pump's tasks take no time, but it must run between them.
    build(
        {
            "p": PUMP,
            "a": task(PUMPED, B=0),
            "b": task({"after": ["a"]}, B=3),
            "c": task({**PUMPED, "after": ["b"]}, B=0),
            "d": task(A=2),
        },
        pumpers=["A"],
    ),
    build({"p": PUMP, "a": task(PUMPED, A=1, B=3), "b": task(PUMPED, A=1, B=3)}, pumpers=["A"]),
    # In these two, one task must wait for A, and its pump or its successor feels it.
    build({"a": task(A=1, B=3), "b": task(A=4), "c": task({"after": ["a"]}, C=2)}),
    build({"p": PUMP, "a": task(PUMPED, B=1), "b": task(PUMPED, B=2), "c": task(A=2)}, ["A"]),
    # The pump's chain is quickest with B, who has other work.
    build(
        {
            "p": PUMP,
            "a": task(PUMPED, B=1, C=2),
            "b": task({**PUMPED, "after": ["a"]}, B=1, C=2),
            "c": task(A=4),
            "d": task(B=7),
        },
        pumpers=["A"],
    ),
]


def families(name):
    if name == "cp-sat":
        return {family.__name__: family for family in FAMILIES}
    return {key: key for key in (*EQUATIONS, *INEQUALITIES)}


def cp_sat_model(instance, chosen, start=None):
    windows = TimeWindows(IndexedInstance(instance), start and start.makespan)
    model = CpSatModel(windows, start, SearchLimits())
    for add_family in chosen:
        add_family(model)
    return model.sat


def linear_model(name, instance, start=None):
    return FORMULATIONS[name](
        TimeWindows(IndexedInstance(instance), start and start.makespan), start
    )


def least_makespan(name, instance, without):
    """The optimum of the model without some families, which no checker would let through."""
    if name == "cp-sat":
        chosen = [family for key, family in families(name).items() if key not in without]
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        assert solver.solve(cp_sat_model(instance, chosen)) == cp_model.OPTIMAL
        return round(solver.objective_value)
    formulation = linear_model(name, instance)
    for family in without:
        formulation.pyomo.component(family).deactivate()
    matrix, _ = compile_formulation(formulation)
    rows = LinearConstraint(matrix.rows, matrix.row_lower, matrix.row_upper)
    bounds = Bounds(matrix.lower, matrix.upper)
    return round(milp(matrix.cost, integrality=matrix.integer, bounds=bounds, constraints=rows).fun)


def pairs(table):
    return [(name, family) for name, listed in table.items() for family in listed]


@pytest.mark.parametrize("name", NEEDED)
def test_the_needed_families_are_enough(name):
    for_real_days = {family.__name__ for family in DAY_RULES}
    assert set(families(name)) - for_real_days == {*NEEDED[name], *IMPLIED[name]}
    for instance in CASES:
        assert least_makespan(name, instance, IMPLIED[name]) == optimum(instance)


@pytest.mark.parametrize(("name", "family"), pairs(NEEDED))
def test_without_a_needed_family_some_optimum_is_undercut(name, family):
    without = [family, *IMPLIED[name]]
    assert any(least_makespan(name, case, without) < optimum(case) for case in CASES)


@pytest.mark.parametrize(("name", "family"), pairs(IMPLIED))
def test_an_implied_family_tightens_a_relaxation(name, family):
    """It cannot change an optimum, so it shows only once a rule that implies it is gone."""
    others = [other for other in IMPLIED[name] if other != family]
    assert any(
        least_makespan(name, case, without) > least_makespan(name, case, [*without, family])
        for without in (["pump_cover"], *([rule, *others] for rule in ("pump_cover", *APART)))
        for case in CASES
    )


def starts(instance, run_model):
    """An optimal schedule, and a slow one with tasks and pumps stretched where they can be."""
    if best := run_model(instance, "cp-sat").best:
        yield best
    if slow := serial_schedule(IndexedInstance(instance)):
        rng = random.Random(0)
        rows = [
            Assignment(row.task, row.worker, 2 * row.start, 2 * row.end, row.mixes)
            for row in slow.assignments
        ]
        stretched = Schedule(rng.sample(rows, len(rows)))
        assert not check(instance, stretched)
        yield stretched


@settings(max_examples=40)
@given(instance=tiny_instances(short=True))
def test_start_values_are_complete_and_feasible(run_model, instance):
    """A solver silently drops a start that breaks one row, so each is checked here."""
    for start in starts(instance, run_model):
        model = cp_sat_model(instance, FAMILIES, start)
        assert len(model.proto.solution_hint.vars) == len(model.proto.variables)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.fix_variables_to_their_hinted_value = True
        assert solver.solve(model) == cp_model.OPTIMAL
        for name in FORMULATIONS:
            formulation = linear_model(name, instance, start)
            matrix, _ = compile_formulation(formulation)
            rows = matrix.rows @ matrix.start
            assert np.all((matrix.row_lower <= rows) & (rows <= matrix.row_upper))
            assert np.all((matrix.lower <= matrix.start) & (matrix.start <= matrix.upper))
            assert not check(instance, formulation.schedule(lambda variable: variable.value))
