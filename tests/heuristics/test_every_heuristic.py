import random

import pytest
from exhaustive import optimum
from hypothesis import given, settings
from strategies import tiny_instances
from support import OPTIMA, build, case

from paintsched import InputError, RunContext, check, generate, solve
from paintsched.registry import get_solver
from paintsched.validation.limits import MAX_MINUTES

SHORT_RUNS = {
    "dispatch": {},
    "iss": {"max_iterations": 2, "population": 10, "rs1": 2, "rs2": 2},
    "iss-plus": {"max_iterations": 2, "population": 10, "rs1": 2, "rs2": 2},
    "h-ss": {"max_iterations": 2, "population": 10},
    "s-ga": {"max_iterations": 5, "population": 20},
    "hybrid": {"max_iterations": 20_000, "cp_sat": False},
}
SEARCHES = [name for name in SHORT_RUNS if name != "dispatch"]
POPULATIONS = [name for name in SEARCHES if name != "hybrid"]
every_heuristic = pytest.mark.parametrize("solver", SHORT_RUNS)


def run(instance, solver, **settings):
    result = solve(instance, solver, **({"threads": 1} | SHORT_RUNS[solver] | settings))
    assert result.status != "error", result.message
    return result


def slow_except(quick, values):
    """Full searches take seconds each, so only one of them runs by default."""
    return [v if v == quick else pytest.param(v, marks=pytest.mark.slow) for v in values]


@settings(max_examples=80)
@given(instance=tiny_instances())
def test_there_is_a_schedule_exactly_when_one_exists(instance):
    best = optimum(instance)
    for solver in SHORT_RUNS:
        result = run(instance, solver)
        if best is None:
            assert result.status == "infeasible", solver
        else:
            assert check(instance, result.schedule) == [], solver
            assert result.lower_bound <= best <= result.makespan, solver


@pytest.mark.parametrize("solver", slow_except("hybrid", SEARCHES))
@pytest.mark.parametrize("name", OPTIMA)
def test_searches_come_near_the_optimum(solver, name):
    """Taking tasks as they come leaves 15% and more on these cases."""
    full_run = {"max_iterations": 300_000, "cp_sat": False} if solver == "hybrid" else {}
    makespan = solve(case(name), solver, threads=1, **full_run).makespan
    assert OPTIMA[name] <= makespan <= 1.08 * OPTIMA[name]


@every_heuristic
def test_one_pump_worker_serves_many_blocks_listed_in_any_order(solver):
    """Pumps cannot overlap, and each takes 10 minutes if both sprayers work under it."""
    tasks = [(f"p{block}", {"type": "pump"}) for block in range(12)]
    tasks += [
        (f"s{block}{worker}", {"minutes": {worker: 10}, "pump": f"p{block}"})
        for block in range(12)
        for worker in "AB"
    ]
    random.Random(0).shuffle(tasks)
    assert run(build(dict(tasks), pumpers=["P"]), solver).makespan == 120


@every_heuristic
def test_priorities_may_tie_two_pumps_together(solver):
    """Both pumps are open during b, so P and Q run them, although Q would do b faster."""
    day = build(
        {
            "outer": {"type": "pump"},
            "inner": {"type": "pump"},
            "a": {"minutes": {"A": 5}, "pump": "outer"},
            "b": {"minutes": {"A": 5, "Q": 1}, "pump": "inner", "after": ["a"]},
            "c": {"minutes": {"A": 5}, "pump": "outer", "after": ["b"]},
        },
        pumpers=["P", "Q"],
    )
    assert run(day, solver).makespan == 15


@every_heuristic
def test_an_instance_with_nothing_to_paint(solver):
    assert run(build({"p": {"type": "pump"}}, pumpers=["P"]), solver).makespan == 0


@every_heuristic
def test_the_longest_tasks_overflow_nothing(solver):
    """Neighbours in a ring of five need three turns, which the bound does not see."""
    ring = {
        f"t{n}": {"minutes": dict.fromkeys("ABC", MAX_MINUTES), "neighbors": [f"t{(n + 1) % 5}"]}
        for n in range(5)
    }
    assert run(build(ring), solver).makespan == 3 * MAX_MINUTES


@pytest.mark.parametrize("solver", SEARCHES)
def test_the_seed_decides_the_schedule(solver):
    day = generate(8, 40, seed=1)
    first, again, other = (run(day, solver, seed=seed).schedule for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("solver", SEARCHES)
def test_a_search_begins_from_its_start(solver):
    """`solve` would report the start itself, so the solver is called without it."""
    day, search = generate(8, 40, seed=1), get_solver(solver)
    start = run(day, "hybrid", max_iterations=200_000, without="mixing").schedule
    with_start, without = (RunContext(day, start=s, max_evaluations=50) for s in (start, None))
    for context in with_start, without:
        search.run(context, search.parse_parameters({}))
    assert with_start.makespan <= start.makespan < without.makespan


@every_heuristic
def test_even_no_time_gives_a_schedule(solver):
    assert run(generate(8, 40), solver, time_limit=1e-9).status == "feasible"


@pytest.mark.parametrize("solver", POPULATIONS)
def test_threads_do_not_change_the_result(solver):
    day = generate(8, 40, seed=1)
    one, three = (run(day, solver, threads=threads, population=250) for threads in (1, 3))
    assert (one.schedule, one.evaluations) == (three.schedule, three.evaluations)


@pytest.mark.parametrize("solver", SEARCHES)
@pytest.mark.parametrize("budget", [1, 37, 20_000])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_budget_of_evaluations_is_spent_exactly(solver, budget, threads):
    endless = {} if solver == "hybrid" else {"max_stall": 0}
    day = generate(8, 40, seed=1)
    result = solve(day, solver, max_evaluations=budget, threads=threads, **endless)
    assert (result.status, result.evaluations) == ("feasible", budget)


@pytest.mark.parametrize("solver", slow_except("h-ss", POPULATIONS))
def test_an_optimum_that_needs_a_mix_by_choice_is_reached(solver):
    """Mixing only where no pot is usable gives 325 at best."""
    assert solve(case("r04x010"), solver, threads=1).makespan == OPTIMA["r04x010"]


@pytest.mark.parametrize("solver", POPULATIONS)
def test_stopping_criteria(solver):
    day = generate(8, 40, seed=1)
    capped = run(day, solver, max_iterations=3, max_stall=0).iterations
    assert [point.iteration for point in capped] == [0, 1, 2, 3]
    makespans = [
        point.makespan for point in run(day, solver, max_iterations=None, max_stall=4).iterations
    ]
    assert makespans.count(makespans[-1]) == 1 + 4
    assert len(run(day, solver, max_iterations=0, max_stall=0).iterations) == 1
    with pytest.raises(InputError, match="never ends"):
        run(day, solver, max_iterations=None, max_stall=0)


def test_a_huge_day_with_no_time_gets_a_schedule_that_uses_the_crew():
    result = run(generate(600, 1800), "dispatch", time_limit=1e-9)
    assert len({row.worker for row in result.schedule.assignments}) > 300
    assert 0 < result.lower_bound < result.makespan
