import numba
import numpy as np
import pytest
from support import build

from paintsched import RunContext, generate, solve
from paintsched.heuristics.decoding.solution import new_solution
from paintsched.heuristics.iss.adp import Weights, _Candidates, _keep_best, adp
from paintsched.heuristics.iss.block_search import block_search
from paintsched.heuristics.iss.combination import combine
from paintsched.heuristics.iss.critical_path import critical_path
from paintsched.heuristics.iss.personnel_search import personnel_search
from paintsched.heuristics.iss.relinking import relink, walk
from paintsched.heuristics.iss.subsets import reference_subsets
from paintsched.heuristics.jit.rng import new_rng
from paintsched.heuristics.population.sequences import distance, order_crossover, random_cuts
from paintsched.heuristics.search import begin_search

PAPER_WEIGHTS = Weights(0.6, 0.3, 0.1)
A, B, C = range(3)


def search_of(tasks):
    return begin_search(RunContext(build(tasks)))


def makespan(solution):
    return int(solution.cost[0])


def costing(cost, order, workers):
    solution = new_solution(order, workers)
    solution.cost[0] = cost
    return solution


@pytest.mark.parametrize(("width", "workers", "expected"), [(1, [A, A], 9), (2, [B, A], 5)])
def test_algorithm_2_looks_further_with_a_wider_beam(width, workers, expected):
    """x takes A 4 minutes or B 5; y takes A 5 or B 20.

    Stage 1 has U = (4, 0) and (0, 5). Each dominates on one worker, so the smaller maximum and
    loss decide for (4, 0). With one plan kept, stage 2 has (9, 0) and (4, 20), and ends at 9.
    With two, it also has (5, 5), which is the best.
    """
    search = search_of({"x": {"minutes": {"A": 4, "B": 5}}, "y": {"minutes": {"A": 5, "B": 20}}})
    sequence = search.repaired(new_solution([0, 1], [B, B]))
    found = adp(search.problem, sequence, width, PAPER_WEIGHTS, search.halt)
    assert (found.workers.tolist(), makespan(found)) == (workers, expected)


@pytest.mark.parametrize(
    ("weights", "winner"),
    [(Weights(1, 0, 0), 0), (Weights(0, 1, 0), 1), (Weights(0, 0, 1), 2), (PAPER_WEIGHTS, 1)],
)
def test_equation_16_weighs_dominance_excess_and_loss(weights, winner):
    """U = (1, 1, 9) dominates, (5, 5, 5) ends first, and (2, 6, 6) has the least loss.

    The maxima span 4 and the losses 20. With the paper's weights, the second leads the first by
    0.6 × −1/3 + 0.3 × 4/4 + 0.1 × −10/20 = 0.05, and the third by 0.2 + 0.075 − 0.1 = 0.175.
    """
    completion = np.array([[1, 1, 9], [5, 5, 5], [2, 6, 6]])
    candidates = _Candidates(
        np.arange(3), np.arange(3), completion, completion.max(axis=1), np.array([20, 30, 10])
    )
    kept = np.zeros(1, np.int64)
    numba.njit(lambda *arguments: _keep_best(*arguments))(candidates, 3, weights, kept)
    assert kept[0] == winner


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
    good, diverse = reference_subsets(population[::-1], (2, 2), (2, 3), iter([new]))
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
    assert critical_path(search.problem, start, search.rng).tolist() == [0, 1, 2, 3]
    visited = walk(search, start, guide, lambda solution: solution)
    on_a = [[task for task in solution.order if task != 3] for solution in visited]
    assert on_a == [[0, 2, 1], [2, 0, 1], [2, 1, 0]]
    assert list(map(makespan, visited)) == [14, 12, 12]
    assert makespan(relink(search, start, start, guide, lambda solution: solution)) == 12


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
    paths = {tuple(critical_path(search.problem, solution, search.rng)) for _ in range(20)}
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
    paths = {tuple(critical_path(search.problem, solution, search.rng)) for _ in range(20)}
    assert paths == {(1, 3)}


def test_relinking_takes_no_step_that_leaves_the_pair_as_it_was():
    """The guide wants y before x, but y waits for x, so the walk has nowhere to go."""
    search = search_of({"x": {"minutes": {"A": 2}}, "y": {"minutes": {"A": 2}, "after": ["x"]}})
    start = search.repaired(new_solution([0, 1], [A, A]))
    assert walk(search, start, new_solution([1, 0], [A, A]), lambda solution: solution) == []


def test_algorithm_5_keeps_a_stretch_and_fills_in_the_rest():
    """Of 0 1 2 3 4 5, the stretch 2 3 stays. The rest come in the order of 5 3 1 4 2 0: 5 1 4 0."""
    first, second = new_solution(range(6), [A] * 6), new_solution([5, 3, 1, 4, 2, 0], [B] * 6)
    assert order_crossover(first, second, 2, 4).order.tolist() == [5, 1, 2, 3, 4, 0]
    expected = order_crossover(first, second, *random_cuts(new_rng(7), 6))
    child = combine(new_rng(7), first, second, lambda solution: solution)
    assert np.array_equal(child.order, expected.order)


def test_block_search_brings_the_task_with_a_tail_forward():
    """With z first, `tail` runs from 2 to 12."""
    search = search_of(LATE_TAIL)
    start = search.repaired(new_solution([0, 1, 2, 3], [A, A, A, B]))
    assert makespan(block_search(search.problem, start, search.rng, search.halt)) == 12


@pytest.mark.parametrize(("three_opt", "expected"), [(False, 5), (True, 1)])
def test_personnel_search_needs_3_opt_for_a_ring(three_opt, expected):
    """Each task takes its worker 5 minutes, the next worker 1, and the third 9."""
    search = search_of(
        {
            "a": {"minutes": {"A": 5, "B": 1, "C": 9}},
            "b": {"minutes": {"B": 5, "C": 1, "A": 9}},
            "c": {"minutes": {"C": 5, "A": 1, "B": 9}},
        }
    )
    start = search.repaired(new_solution([0, 1, 2], [A, B, C]))
    assert makespan(personnel_search(search.problem, start, three_opt, search.halt)) == expected


@pytest.mark.parametrize(
    "operator", ["relinking", "sequence_combination", "personnel_search", "critical_path_search"]
)
def test_improvements_are_counted_for_the_operators_in_use(operator):
    def counts(**switch):
        result = solve(generate(8, 40, seed=1), "iss", max_iterations=3, population=20, **switch)
        return result.details["improvements"][operator]

    assert counts(**{operator: False}) == [0, 0, 0]
    assert sum(counts()) > 0
