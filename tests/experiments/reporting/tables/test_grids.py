import pytest
from made_up_runs import compared, made_up, records

from paintsched.experiments.reporting.analysis.grids import find_grids, rank_settings
from paintsched.experiments.reporting.tables.grids import grid_answer, ranking_table

# On eight instances, x=1 and x=2 take turns to win, and x=3 is always far behind.
MAKESPANS = {1: [100, 101] * 4, 2: [102, 100] * 4, 3: [120] * 8}


def grid_runs(default=3, makespans=MAKESPANS):
    defaults = {} if default is None else {"x": default, "fixed": 0}
    fields = {"solver": "s", "default_parameters": defaults}
    return [
        made_up(
            f"day{day}",
            f"s x={x}",
            makespan,
            grid={"x": x},
            parameters={"x": x, "fixed": 1},
            **fields,
        )
        for x, own in makespans.items()
        for day, makespan in enumerate(own)
    ]


def ranked(runs):
    (grid,) = find_grids(runs)
    return rank_settings(compared(runs), grid)


def test_the_answer_has_the_best_its_equals_and_the_default():
    best, equals, default = grid_answer(ranked(grid_runs()))
    assert best.startswith("Best setting of s: x=1, with a mean GAP of 0.50% [")
    assert equals == "Not significantly worse (1 of 2 others): x=2."
    assert default.startswith("The default (x=3) ranks 3 of 3, 19.50 points [")
    assert "and is significantly worse" in default
    rows = records(ranking_table(ranked(grid_runs()), "t"))
    assert [(row["Setting"], row["Finding"]) for row in rows] == [
        ("x=1", "best"),
        ("x=2", "not significantly worse"),
        ("x=3 (default)", "worse"),
    ]


@pytest.mark.parametrize(
    ("default", "words"),
    [(1, "is the best."), (2, "is not significantly worse"), (9, "was not run"), (None, "record")],
)
def test_how_the_default_compares(default, words):
    assert words in list(grid_answer(ranked(grid_runs(default))))[-1]


@pytest.mark.parametrize(("budget", "best"), [(None, "s default"), (500, "s x=1")])
def test_a_default_outside_the_grid_counts_if_its_limits_are_the_same(budget, best):
    fields = {"solver": "s", "parameters": {"x": 9, "fixed": 1}, "max_evaluations": budget}
    outside = [made_up(f"day{day}", "s default", 90, **fields) for day in range(8)]
    assert ranked(grid_runs(9) + outside).labels[0] == best


def test_on_a_tie_the_default_stays():
    assert ranked(grid_runs(2, {1: [100], 2: [100]})).labels[0] == "s x=2"


def test_settings_are_compared_only_where_all_ran():
    """x=1 is ahead on the one instance that both ran, and too few to show anything."""
    ranking = ranked(grid_runs(1, {1: [100], 2: [110] + [100] * 20}))
    assert (ranking.labels[0], ranking.comparison.mean_gap("s x=2")) == ("s x=1", 10)
    assert "Too little data" in list(grid_answer(ranking))[1]


def test_a_setting_does_not_win_by_failing_where_it_is_hard():
    assert ranked(grid_runs(1, {1: [100, None], 2: [110, 100]})).labels[0] == "s x=2"
