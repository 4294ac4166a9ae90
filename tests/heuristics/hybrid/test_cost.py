"""`hybrid` for cost and for fronts. CP-SAT is off, so the annealer's own work is judged."""

from itertools import pairwise

import exhaustive
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import tiny_day, with_wages
from support import build

from paintsched import check, cost, generate, solve
from paintsched.heuristics.hybrid.cost import archive as archives
from paintsched.heuristics.hybrid.cost.shared_front import SharedFront


def annealed(day, moves=100_000, **settings):
    return solve(day, "hybrid", **{"threads": 1, "max_iterations": moves} | settings)


def paid(day, wages, **parameters):
    workers = [
        dict(worker) | {"wage": wage} for worker, wage in zip(day.workers, wages, strict=True)
    ]
    parameters = dict(day.parameters) | parameters
    return day.model_copy(update={"workers": workers, "parameters": parameters})


def points(result):
    return [(s.makespan, c) for s, c in zip(result.front, result.front_costs, strict=True)]


def painting_day(seed=1, **parameters):
    day = generate(8, 40, seed=seed)
    return paid(day, [20 + 2 * sum(w.skills.values()) for w in day.workers], **parameters)


def two_tasks():
    """A takes 1 a minute and B takes 3. Only together do they finish in 30 minutes."""
    tasks = {name: {"minutes": {"A": 30, "B": 20}} for name in "xy"}
    return paid(build(tasks), [60, 180])


@pytest.mark.parametrize(("deadline", "expected"), [(None, 60), (60, 60), (59, 90), (30, 90)])
def test_the_cheapest_schedule_within_the_deadline(deadline, expected):
    assert annealed(two_tasks(), objective="cost", deadline=deadline).cost == expected


def test_the_front_of_two_tasks():
    assert points(annealed(two_tasks(), objective="both")) == [(30, 90), (60, 60)]


def test_a_pump_opens_as_late_as_it_can():
    """y cannot start before 100. If x did not wait, the pump would be paid for 110 minutes."""
    tasks = {
        "pump": {"type": "pump"},
        "long": {"minutes": {"B": 100}},
        "x": {"minutes": {"A": 20}, "pump": "pump"},
        "y": {"minutes": {"B": 10}, "pump": "pump", "after": ["long"]},
    }
    day = build(tasks, pumpers="P")
    wages = [60 * ("pump" in worker.skills) for worker in day.workers]
    result = annealed(paid(day, wages), objective="cost")
    assert (result.cost, result.makespan) == (20, 110)


@pytest.mark.parametrize("breaks", [[], [[100, 110]]])
def test_a_task_waits_for_a_pot_if_that_saves_mixing(breaks):
    """The pot can be shared from minute 15, and mixing another would take only 10."""
    tasks = {name: {"minutes": {name.upper(): 20}, "paint": "red"} for name in "ab"}
    day = paid(build(tasks, share_delay_minutes=15, breaks=breaks), [60, 60])
    assert points(annealed(day, objective="both")) == [(30, 60), (35, 50)]


def test_of_the_cheapest_schedules_a_short_one_is_taken():
    day = paid(
        build({f"t{n}": {"minutes": dict.fromkeys("ABC", 10)} for n in range(12)}), [1, 1, 2]
    )
    result = annealed(day, objective="cost")
    assert (result.status, result.makespan) == ("optimal", 60)


@pytest.mark.parametrize("seed", range(12))
def test_no_front_beats_exhaustive_search(seed):
    day = with_wages(tiny_day(seed), seed, objective="both")
    result, exact = annealed(day, 20_000), exhaustive.front(day)
    assert result.status != "error"
    assert bool(result.front) == bool(exact)
    for makespan, amount in points(result):
        assert any(m <= makespan and float(c) <= amount for m, c in exact)


@pytest.mark.parametrize(
    "calendar",
    [{}, {"share_delay_minutes": 10, "pot_life_minutes": 90}, {"breaks": [[60, 75], [200, 260]]}],
)
def test_the_annealer_s_cost_is_the_checker_s(calendar, monkeypatch):
    """Every state of the archive must give a feasible schedule of just the cost that it claims."""
    fronts, report = [], SharedFront.report
    monkeypatch.setattr(SharedFront, "report", lambda own: (fronts.append(own), report(own)))
    day = painting_day(**calendar)
    if "breaks" in calendar:
        away = [dict(w) | {"absent": [[40 * n, 40 * n + 30]]} for n, w in enumerate(day.workers)]
        day = day.model_copy(update={"workers": away})
    result = annealed(day, objective="both")
    archive, unit = fronts[0]._archive, fronts[0]._indexed.rate_unit
    rows = archive.within(None)
    claimed = [(archive.makespans[row], float(int(archive.costs[row]) * unit)) for row in rows]
    assert len(claimed) > 5
    assert points(result) == claimed
    assert all(check(day, s) == [] for s in result.front)
    assert [cost(day, s) for s in result.front] == list(result.front_costs)


def test_a_later_deadline_is_cheaper_and_a_run_by_moves_repeats():
    day = painting_day()
    fastest = annealed(day)
    tight, loose, again = (
        annealed(day, objective="cost", deadline=int(factor * fastest.makespan), threads=2)
        for factor in (1.1, 2, 2)
    )
    assert tight.makespan <= 1.1 * fastest.makespan
    assert loose.lower_bound <= loose.cost < tight.cost < fastest.cost
    assert (again.cost, again.makespan) == (loose.cost, loose.makespan)


@pytest.mark.parametrize("objective", ["makespan", "cost", "both"])
def test_a_deadline_that_is_not_met_is_infeasible_only_with_a_proof(objective):
    day = painting_day()
    bound = solve(day, "dispatch").lower_bound
    for deadline, status in ((bound - 1, "infeasible"), (bound, "unknown")):
        result = annealed(day, 1000, objective=objective, deadline=deadline)
        assert (result.status, result.schedule, result.front) == (status, None, ())


def test_a_replan_for_cost_keeps_the_record_and_saves():
    day = painting_day(breaks=[[200, 230]])
    plan = annealed(day)
    replanned = annealed(day, start=plan.schedule, now=100, objective="cost")
    assert replanned.lower_bound <= replanned.cost < plan.cost
    assert all(change.before.start >= 100 or "pump" in change.task for change in replanned.changes)


def test_a_replan_for_cost_moves_no_task_without_a_saving():
    tasks = {f"t{n}": {"minutes": dict.fromkeys("ABC", 10)} for n in range(12)}
    day = paid(build(tasks), [30, 30, 60])
    plan = annealed(day).schedule
    changes = annealed(day, start=plan, now=1, objective="cost").changes
    assert [c.before.worker for c in changes if c.before.worker != c.after.worker] == ["C"] * 3


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30)), min_size=1, max_size=40))
def test_an_archive_holds_what_nothing_beats_and_keeps_its_ends_when_full(offered):
    def filled(capacity):
        def new(count):
            cells = np.zeros((count, 2), np.int64)
            numbers = np.zeros(1, np.int64), np.arange(count), np.zeros(count, np.int64)
            return archives.Archive(*numbers, np.zeros(count), cells)

        source, target = new(len(offered)), new(capacity)
        source.size[0], source.cells[:] = len(offered), offered
        source.makespans[:], source.costs[:] = source.cells.T
        archives.absorb(target, source)
        return [tuple(cells) for cells in target.cells[target.within(None)].tolist()]

    exact = sorted(
        {a for a in offered if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in offered)}
    )
    assert filled(50) == exact
    few = filled(4)
    assert (few[0], few[-1]) == (exact[0], exact[-1])
    assert all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(few))
