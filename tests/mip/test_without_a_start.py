"""A run without a start finds schedules of its own, long before it has a proof."""

import pytest
from exhaustive import optimum
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import tiny_instances
from support import OPTIMA, case

from paintsched import RunContext, check, generate
from paintsched.indexed import IndexedInstance
from paintsched.mip.time_grid import in_minutes, in_periods
from paintsched.mip.windows import TimeWindows
from paintsched.registry import get_solver


def first_schedule(instance, name, **parameters):
    def stop_at_a_schedule(point, schedule):
        if schedule is not None:
            context.stop()

    context, solver = RunContext(instance, on_progress=stop_at_a_schedule), get_solver(name)
    solver.run(context, solver.parse_parameters({"warm_start": False, **parameters}))
    return context


def test_cp_sat_finds_a_schedule_of_a_large_instance():
    context = first_schedule(generate(15, 105, seed=1000), "cp-sat")
    assert context.makespan > context.lower_bound
    assert {name for name, _ in context.solvers_used} == {"cp-sat"}


@pytest.mark.parametrize("backend", [pytest.param("highs", marks=pytest.mark.slow), "cp-sat"])
def test_the_time_indexed_mip_has_a_schedule_before_it_builds_the_model_in_minutes(backend):
    context = first_schedule(case("r04x010"), "mip", backend=backend)
    assert context.makespan >= OPTIMA["r04x010"]
    assert (context.details["variables"], context.lower_bound) == (None, 0)


@settings(max_examples=40)
@given(instance=tiny_instances(), minutes=st.integers(2, 12))
def test_a_schedule_in_periods_gives_one_in_minutes(run_model, instance, minutes):
    indexed = IndexedInstance(instance)
    coarse = IndexedInstance(in_periods(indexed, minutes))
    if (found := run_model(coarse.instance, "cp-sat").best) is None:
        assert optimum(instance) is None
        return
    schedule = in_minutes(indexed, TimeWindows(coarse, found.makespan), found)
    assert check(instance, schedule) == []
    assert schedule.makespan <= minutes * found.makespan
