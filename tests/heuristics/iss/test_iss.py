from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings, strategies
from support import build

from paintsched import RunContext, generate, solve
from paintsched.heuristics.decoding.solution import new_solution
from paintsched.heuristics.iss.adp import adp
from paintsched.heuristics.iss.block_search import block_search
from paintsched.heuristics.iss.combination import combine
from paintsched.heuristics.iss.critical_path import critical_path
from paintsched.heuristics.iss.personnel_search import EVERYONE, personnel_search
from paintsched.heuristics.iss.plans import dominance, layout_of
from paintsched.heuristics.iss.relinking import relink, walk
from paintsched.heuristics.iss.scoring import scoring_of
from paintsched.heuristics.iss.subsets import reference_subsets
from paintsched.heuristics.parameters import IssParameters
from paintsched.heuristics.population.sequences import distance, order_crossover, random_cuts
from paintsched.heuristics.search import begin_search
from paintsched.jit.arrays import NONE
from paintsched.jit.budget import Budget
from paintsched.jit.decorators import compiled
from paintsched.jit.rng import new_rng

A, B, C = range(3)


def search_of(tasks):
    return begin_search(RunContext(build(tasks)))


def makespan(solution):
    return int(solution.cost[0])


def costing(cost, order, workers):
    solution = new_solution(order, workers)
    solution.cost[0] = cost
    return solution


@compiled
def path_of(problem, solution, rng):
    """Only compiled code can call `critical_path`."""
    return critical_path(problem, solution, rng)


def unlimited():
    return Budget(np.zeros(1, np.int64), np.full(1, 10**9))


def assigned(search, order, width, inherited=None, inheritance=0, **weights):
    """What Algorithm 2 makes of an order."""
    nobody = [NONE] * search.context.indexed.task_count
    solution = search.repaired(new_solution(order, nobody))
    scoring = scoring_of(
        search.context.indexed, search.problem, IssParameters(**weights), inheritance
    )
    adp(search.problem, scoring, solution, np.array(inherited or nobody), width, search.halt)
    return solution


@pytest.mark.parametrize(("width", "workers", "expected"), [(1, [A, A], 9), (2, [B, A], 5)])
def test_algorithm_2_looks_further_with_a_wider_beam(width, workers, expected):
    """x takes A 4 minutes or B 5; y takes A 5 or B 20. Loss is left out.

    Stage 1 has U = (4, 0) and (0, 5). Each dominates on one worker, so the smaller maximum decides
    for (4, 0). With one plan kept, stage 2 has (9, 0) and (4, 20), and ends at 9. With two, it also
    has (5, 5), which is the best.
    """
    search = search_of({"x": {"minutes": {"A": 4, "B": 5}}, "y": {"minutes": {"A": 5, "B": 20}}})
    found = assigned(search, [0, 1], width, gamma=0)
    assert (found.workers.tolist(), makespan(found)) == (workers, expected)


@pytest.mark.parametrize(("term", "worker"), [("beta", A), ("gamma", B)])
def test_equation_16_weighs_excess_and_loss(term, worker):
    """A could do y from 0 to 40, and B from 10 to 41. A ends first, but is the scarcer worker,
    since only A can do z. So A's minutes have the higher price, and Loss prefers B."""
    tasks = {
        "x": {"minutes": {"B": 10}},
        "y": {"minutes": {"A": 40, "B": 31}},
        "z": {"minutes": {"A": 100}},
    }
    weights = {"alpha": 0, "beta": 0, "gamma": 0, term: 1}
    assert assigned(search_of(tasks), [0, 1, 2], 1, **weights).workers[1] == worker


@pytest.mark.parametrize(("loss", "worker"), [("priced", B), ("idle", A)])
def test_idle_time_alone_does_not_charge_work(loss, worker):
    """y is ready at 10. A has just finished x, and B would have been idle, but is far faster."""
    tasks = {"x": {"minutes": {"A": 10}}, "y": {"minutes": {"A": 90, "B": 5}, "after": ["x"]}}
    assert assigned(search_of(tasks), [0, 1], 1, alpha=0, beta=0, loss=loss).workers[1] == worker


def test_dominance_counts_the_workers_who_are_done_earlier():
    """Twenty workers take two vectors of 16, and the columns behind them must not count."""
    search = search_of({"x": {"minutes": {f"W{number}": 1 for number in range(20)}}})

    @compiled
    def counts(problem, order):
        layout = layout_of(problem, order)
        one, other = np.zeros((2, layout.columns), np.float32)
        one[0], one[19], one[layout.holding :], other[17] = 5, 5, 5, 5
        return dominance(layout, one, other)

    assert counts(search.problem, search.problem.work) == (1, 2)


def test_adp_mixes_by_choice_where_that_pays():
    """y could share x's pot, which then runs out during z. If y mixes, on a worker who has the
    time, z shares that pot and saves its own 10 minutes."""
    tasks = {
        "x": {"minutes": {"A": 20}, "paint": "red"},
        "y": {"minutes": {"B": 5}, "paint": "red", "after": ["x"]},
        "z": {"minutes": {"A": 30}, "paint": "red", "after": ["x"]},
    }
    search = begin_search(RunContext(build(tasks, pot_life_minutes=40)))
    assert makespan(search.repaired(new_solution([0, 1, 2], [A, B, A]))) == 70
    found = assigned(search, [0, 1, 2], 4)
    assert (found.must_mix.tolist(), makespan(found)) == ([False, True, False], 60)


@pytest.mark.parametrize(("inheritance", "worker"), [(0, A), (5, B)])
def test_only_iss_plus_prefers_the_inherited_worker(inheritance, worker):
    search = search_of({"x": {"minutes": {"A": 10, "B": 11}}})
    assert assigned(search, [0], 1, [B], inheritance).workers.tolist() == [worker]


@settings(max_examples=30)
@given(strategies.integers(0, 1000), strategies.randoms())
def test_a_beam_that_keeps_every_plan_finds_the_best_workers_for_the_order(seed, rng):
    day = generate(3, 6, blocks=1, seed=seed)
    search = begin_search(RunContext(day))
    indexed = search.context.indexed
    order = rng.sample(indexed.work, len(indexed.work))
    order = search.repaired(new_solution(order, [NONE] * 6)).order.tolist()
    every_choice = [
        search.repaired(new_solution(order, workers)) for workers in product(*indexed.minutes)
    ]
    best = min(makespan(one) for one in every_choice if one.order.tolist() == order)
    assert makespan(assigned(search, order, 1000)) <= best


def test_distance_adds_other_workers_and_inverted_pairs():
    """Task 1 has another worker. (0, 1, 2) against (2, 0, 1) inverts the pairs 0-2 and 1-2."""
    one, other = new_solution([0, 1, 2], [A, A, B]), new_solution([2, 0, 1], [A, B, B])
    assert distance(one, other) == distance(other, one) == 3


def test_algorithm_3_keeps_solutions_apart():
    """All have one order, so distances count workers. d1 = 2, d2 = 3, and both sizes are 2.

    RS1 takes 10, turns down 11 (1 from it), and takes 12 (2 from it). RS2 turns down 13 (1 from
    12), takes 14 (4 from both), and has to be filled with the new solution 99.
    """
    workers = {10: "AAAA", 11: "AAAB", 12: "AABB", 13: "ABBB", 14: "CCCC", 99: "AAAA"}
    *population, new = (
        costing(cost, range(4), ["ABC".index(name) for name in names])
        for cost, names in workers.items()
    )
    good, diverse = reference_subsets(population[::-1], (2, 2), (2, 3), lambda count: [new] * count)
    assert [list(map(makespan, subset)) for subset in (good, diverse)] == [[10, 12], [14, 99]]


# A does x, y and z, of 2 minutes each. B's `tail` of 10 minutes follows z.
LATE_TAIL = {
    **{name: {"minutes": {"A": 2}} for name in "xyz"},
    "tail": {"minutes": {"B": 10}, "after": ["z"]},
}


def test_algorithm_4_walks_the_critical_path_towards_the_guide():
    """The start x y z tail takes 16, and all of it is critical. The guide is z y x tail.

    Exchanging x and y gives 16, and y and z 14, so the walk goes to x z y. Then only x and z are
    the wrong way round: z x y takes 12. Last, z y x takes 12 too.
    """
    search = search_of(LATE_TAIL)
    start, guide = (
        search.repaired(new_solution(order, [A, A, A, B])) for order in ([0, 1, 2, 3], [2, 1, 0, 3])
    )
    assert path_of(search.problem, start, new_rng(0)).tolist() == [0, 1, 2, 3]

    def best_within(evaluations):
        budget = Budget(search.halt, np.full(1, evaluations))
        best = walk(search.problem, start, guide, False, new_rng(0), budget)
        return [task for task in best.order if task != 3], makespan(best), budget.left[0]

    assert best_within(2) == ([0, 2, 1], 14, 0)
    assert best_within(3) == ([2, 0, 1], 12, 0)
    assert best_within(100) == ([2, 0, 1], 12, 100 - 4)
    child = relink(search.problem, start, start, guide, False, new_rng(0), unlimited())
    assert makespan(child) == 12


def test_the_critical_path_prefers_the_larger_block():
    """Both x, by the worker, and y, by a priority, hold up z. Only x makes a block with it."""
    search = search_of(
        {
            "x": {"minutes": {"A": 3}},
            "y": {"minutes": {"B": 3}},
            "z": {"minutes": {"A": 3}, "after": ["y"]},
        }
    )
    solution = search.repaired(new_solution([0, 1, 2], [A, B, A]))
    paths = {tuple(path_of(search.problem, solution, new_rng(seed))) for seed in range(20)}
    assert paths == {(0, 2)}


def test_a_common_pump_does_not_make_a_task_critical():
    """y ends just as z starts, and has its pump. But only x, by its priority, holds up z."""
    tasks = {
        "p": {"type": "pump"},
        "x": {"minutes": {"A": 3}},
        "y": {"minutes": {"B": 3}, "pump": "p"},
        "z": {"minutes": {"C": 3}, "pump": "p", "after": ["x"]},
    }
    search = begin_search(RunContext(build(tasks, pumpers=["P"])))
    solution = search.repaired(new_solution([1, 2, 3], [3, A, B, C]))
    paths = {tuple(path_of(search.problem, solution, new_rng(seed))) for seed in range(20)}
    assert paths == {(1, 3)}


def test_relinking_takes_no_step_that_leaves_the_pair_as_it_was():
    """The guide wants y before x, but y waits for x, so the walk has nowhere to go."""
    search = search_of({"x": {"minutes": {"A": 2}}, "y": {"minutes": {"A": 2}, "after": ["x"]}})
    start = search.repaired(new_solution([0, 1], [A, A]))
    guide = new_solution([1, 0], [A, A])
    assert walk(search.problem, start, guide, False, new_rng(0), unlimited()).cost[0] == np.inf


def test_algorithm_5_keeps_a_stretch_and_fills_in_the_rest():
    """Of 0 1 2 3 4 5, the stretch 2 3 stays. The rest come in the order of 5 3 1 4 2 0: 5 1 4 0."""
    first, second = new_solution(range(6), [A] * 6), new_solution([5, 3, 1, 4, 2, 0], [B] * 6)
    assert order_crossover(first, second, 2, 4).order.tolist() == [5, 1, 2, 3, 4, 0]
    expected = order_crossover(first, second, *random_cuts(new_rng(7), 5))
    [child] = combine(first, second, 1, lambda solution, _: solution, new_rng(7), unlimited())
    assert np.array_equal(child.order, expected.order)


def test_block_search_brings_the_task_with_a_tail_forward():
    """With z first, `tail` runs from 2 to 12."""
    search = search_of(LATE_TAIL)
    start = search.repaired(new_solution([0, 1, 2, 3], [A, A, A, B]))
    assert makespan(block_search(search.problem, start, new_rng(0), unlimited())) == 12


@pytest.mark.parametrize(("only", "expected"), [(A, 5), (EVERYONE, 1)])
def test_personnel_search_needs_3_opt_for_a_ring(only, expected):
    """Each task takes its worker 5 minutes, the next worker 1, and the third 9."""
    search = search_of(
        {
            "a": {"minutes": {"A": 5, "B": 1, "C": 9}},
            "b": {"minutes": {"B": 5, "C": 1, "A": 9}},
            "c": {"minutes": {"C": 5, "A": 1, "B": 9}},
        }
    )
    start = search.repaired(new_solution([0, 1, 2], [A, B, C]))
    assert makespan(personnel_search(search.problem, start, only, unlimited())) == expected


@pytest.mark.parametrize(
    "operator", ["relinking", "sequence_combination", "personnel_search", "critical_path_search"]
)
def test_improvements_are_counted_for_the_operators_in_use(operator):
    def counts(**switch):
        result = solve(
            generate(8, 40, seed=1), "iss", max_iterations=3, population=20, rs1=5, rs2=3, **switch
        )
        return result.details["improvements"][operator]

    assert counts(**{operator: False}) == [0, 0, 0]
    assert sum(counts()) > 0


def short_run(**parameters):
    settings = {"max_stall": 3, "population": 8, "rs1": 2, "beam_width": 2} | parameters
    return solve(generate(8, 40, seed=1), "iss", diversify_after=0, **settings)


def test_improvements_of_the_best_are_counted_in_the_iterations_that_shorten_it():
    result = short_run()
    counts = np.sum([*result.details["best_improvements"].values()], axis=0)
    gains = -np.diff([point.makespan for point in result.iterations])
    assert counts.any()
    assert np.array_equal(counts > 0, gains > 0)
    assert (counts <= gains).all()


@pytest.mark.parametrize(
    "reading",
    [
        {"loss": "idle"},
        {"sequences": "random"},
        {"injection": "rs2"},
        {"local_search": "all"},
        {"survivors": "all"},
    ],
    ids=str,
)
def test_each_other_reading_is_another_search(reading):
    assert short_run(**reading).evaluations != short_run().evaluations


def test_injected_solutions_can_take_rs2_from_better_ones():
    good, second = costing(1, [0, 1], [A, A]), costing(2, [1, 0], [B, B])
    injected = [costing(9, [1, 0], [A, C]), costing(8, [0, 1], [C, C])]
    _, [diverse] = reference_subsets([good, second], (1, 1), (1, 1), lambda _: [], injected)
    assert diverse is injected[1]
