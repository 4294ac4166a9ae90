"""Algorithm 3: the good solutions RS1 and the diverse solutions RS2."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from ..decoding.solution import Solution, by_cost
from ..population.sequences import distance


def reference_subsets(
    population: Sequence[Solution],
    sizes: tuple[int, int],
    distances: tuple[float, float],
    new_solutions: Callable[[int], Iterable[Solution]],
    for_rs2: Sequence[Solution] = (),
) -> tuple[list[Solution], list[Solution]]:
    """Take solutions best first, if they are far enough from all that were taken before.

    As in the paper, a solution that RS1 turns down is not offered to RS2. If there are solutions
    `for_rs2`, it is chosen from them alone.
    """
    remaining = iter(sorted(population, key=by_cost))
    good = _take(remaining, sizes[0], distances[0], others=[])
    if for_rs2:
        remaining = iter(sorted(for_rs2, key=by_cost))
    diverse = _take(remaining, sizes[1], distances[1], others=good)
    return good, [*diverse, *new_solutions(sizes[1] - len(diverse))]


def _take(
    remaining: Iterator[Solution], size: int, least_distance: float, others: list[Solution]
) -> list[Solution]:
    taken: list[Solution] = []
    while len(taken) < size and (solution := next(remaining, None)) is not None:
        if all(distance(solution, other) >= least_distance for other in others + taken):
            taken.append(solution)
    return taken
