import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_runs import compared, made_up, records

from paintsched.experiments.reporting.analysis.statistics import (
    friedman,
    holm,
    mean_interval,
    paired_test,
)
from paintsched.experiments.reporting.tables.significance import significance_items


def test_six_wins_of_six():
    """Of 2**6 equally likely sign patterns, two are this extreme."""
    result = paired_test([0] * 6, [1, 2, 3, 4, 5, 6])
    assert (result.wins, result.p, result.first_is_better) == (6, pytest.approx(2 / 64), True)
    assert result.difference.mean == -3.5


def test_ties_do_not_count_as_data():
    result = paired_test([0] * 9, [0, 0, 0, 0, 1, 2, 3, 4, 5])
    assert (result.wins, result.ties) == (5, 4)
    assert math.isnan(result.p)


def test_no_schedule_is_the_heaviest_loss():
    """The loss has rank 6 of 6, and 14 subsets of 1..6 sum to 6 or less: p = 2 × 14 / 64."""
    result = paired_test(
        [0, 0, 0, 0, 0, math.inf, math.inf, math.nan], [1, 2, 3, 4, 5, 0, math.inf, 0]
    )
    assert (result.wins, result.ties, result.losses) == (5, 1, 1)
    assert result.p == pytest.approx(28 / 64)
    assert result.difference.mean == -3


def test_holm():
    """In rising order the factors are 4, 3 and 2, and no value may fall below the one before."""
    *adjusted, untested = holm([0.04, 0.01, 0.03, math.nan])
    assert adjusted == pytest.approx([0.09, 0.04, 0.09])
    assert math.isnan(untested)


@given(st.lists(st.floats(0, 1), min_size=1))
def test_holm_lies_between_no_correction_and_bonferroni(p_values):
    for p, adjusted in zip(p_values, holm(p_values), strict=True):
        assert p <= adjusted <= min(1, p * len(p_values))


def test_friedman_with_one_order_throughout():
    """The statistic is n(k - 1) = 12, and with two degrees of freedom p = exp(-12 / 2)."""
    ranks = friedman([[1] * 6, [math.inf] * 6, [2] * 6])
    assert (ranks.means, ranks.p) == ([1, 3, 2], pytest.approx(math.exp(-6)))


def test_friedman_with_nothing_but_ties():
    assert friedman([[0] * 6] * 3).p == 1


def test_the_interval_is_close_to_the_normal_one():
    """Fifty 0s and fifty 1s have a standard error of 0.05."""
    assert mean_interval([0, 1] * 50) == pytest.approx((0.5, 0.5 - 0.098, 0.5 + 0.098), abs=0.011)
    assert mean_interval([2] * 6) == (2, 2, 2)
    assert math.isnan(mean_interval([1, 2, 3, 4, 5]).low)


def paired_runs(instances, seeds):
    return [
        made_up(f"day{day}", label, 100 + (1 + day) * (label == "slow"), seed)
        for day in range(instances)
        for label in ("slow", "fast")
        for seed in range(seeds)
    ]


def test_many_seeds_do_not_stand_in_for_instances():
    statement, _, pairs = significance_items(compared(paired_runs(2, 50)))
    assert statement.startswith("Too little data")
    assert records(pairs)[0]["Finding"] == "too little data"


def test_the_finding_names_the_better_solver():
    _, pairs = significance_items(compared(paired_runs(6, 1)))
    assert records(pairs)[0]["Finding"] == "fast is better"


def test_six_wins_that_no_correction_lets_through_are_too_little_data():
    """Six instances give p = 1/32 at best, and three tests make that 3/32."""
    runs = paired_runs(6, 1) + [made_up(f"day{day}", "slowest", 200 + day) for day in range(6)]
    *_, pairs = significance_items(compared(runs))
    assert {(row["Holm p"], row["Finding"]) for row in records(pairs)} == {
        ("0.09375", "too little data")
    }
