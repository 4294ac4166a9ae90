import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up_runs import compared, made_up, records
from scipy import stats

from paintsched.experiments.reporting.analysis.statistics import (
    friedman,
    holm,
    mean_interval,
    paired_test,
    share_interval,
    sign_flip_test,
    worse_than_first,
)
from paintsched.experiments.reporting.tables.significance import significance_items


def test_six_wins_of_six():
    """Of 2**6 equally likely sign patterns, two are this extreme."""
    result = paired_test([0] * 6, [1, 2, 3, 4, 5, 6])
    assert (result.wins, result.p, result.wilcoxon_p) == (6, 2 / 64, 2 / 64)
    assert result.difference == (-3.5, -6, -1)


def test_ties_do_not_count_as_data():
    result = paired_test([0] * 9, [0, 0, 0, 0, 1, 2, 3, 4, 5])
    assert (result.wins, result.ties) == (5, 4)
    assert math.isnan(result.wilcoxon_p)
    assert (result.p, result.difference.high) == (2 / 32, 0)


def test_no_schedule_is_the_heaviest_loss():
    """The loss has rank 6 of 6, and 14 subsets of 1..6 sum to 6 or less: p = 2 × 14 / 64."""
    result = paired_test(
        [0, 0, 0, 0, 0, math.inf, math.inf, math.nan], [1, 2, 3, 4, 5, 0, math.inf, 0]
    )
    assert (result.wins, result.ties, result.losses) == (5, 1, 1)
    assert result.wilcoxon_p == pytest.approx(28 / 64)
    assert result.unscored == (1, 0)
    assert result.difference.mean == -3


def test_tied_differences_share_a_rank_and_keep_the_test_exact():
    """The sizes 1, 1, 1, 2, 2, 3 have the ranks 2, 2, 2, 4.5, 4.5, 6, and the one loss has rank 2.

    Four patterns of signs have a sum of 2 or less: no loss, or one of the three 2s.
    """
    assert paired_test([1, -1, -1, -2, -2, -3, 0], [0] * 7).wilcoxon_p == pytest.approx(2 * 4 / 64)


def test_the_noise_of_floats_neither_breaks_a_tie_nor_makes_a_win():
    """The case above, with sizes that straddle a point where rounding to 9 places parts them."""
    first = [1.0000000005 + 1e-13, -1.0000000005, -1.0000000005 + 1e-13, -2, -2, -3, 0.1 + 0.2]
    result = paired_test(first, [0] * 6 + [0.3])
    assert (result.ties, result.wilcoxon_p) == (1, pytest.approx(2 * 4 / 64))


@settings(max_examples=20, deadline=None)
@given(st.lists(st.integers(-3, 3).filter(bool), min_size=6, max_size=8))
def test_the_exact_p_is_that_of_listing_every_pattern_of_signs(differences):
    listed = stats.wilcoxon(differences, method=stats.PermutationMethod(n_resamples=math.inf))
    assert paired_test(differences, [0] * len(differences)).wilcoxon_p == pytest.approx(
        listed.pvalue
    )


def test_past_a_hundred_pairs_the_normal_approximation_allows_for_ties():
    """120 differences of one size share the rank 60.5, so z = (10 × 60.5 - 0.5) / (60.5 × √30)."""
    z = (10 * 60.5 - 0.5) / (60.5 * math.sqrt(30))
    assert paired_test([1] * 70 + [-1] * 50, [0] * 120).wilcoxon_p == pytest.approx(
        math.erfc(z / 2**0.5)
    )


def listed_p(differences):
    """SciPy's, from every pattern of signs."""
    options = {"permutation_type": "samples", "n_resamples": math.inf}
    return stats.permutation_test([np.array(differences, float)], np.mean, **options).pvalue


@settings(max_examples=20)
@given(st.lists(st.integers(-9, 9), min_size=6, max_size=9))
def test_the_interval_holds_just_the_means_that_the_sign_flip_test_keeps(differences):
    (_, low, high), p = sign_flip_test(differences)
    assert p == pytest.approx(listed_p(differences))
    for outside in (low - 1e-3, high + 1e-3):
        assert listed_p(np.subtract(differences, outside)) < 0.05
    if low < high:
        assert (
            min(listed_p(np.subtract(differences, at)) for at in (low + 1e-3, high - 1e-3)) > 0.05
        )


GAPS = st.one_of(st.sampled_from([0, 0.1 + 0.2, 0.3, 1e-4, math.inf]), st.floats(0, 30))


@given(st.lists(st.tuples(GAPS, GAPS), min_size=6, max_size=20), st.floats(0, 10))
def test_an_interval_never_disagrees_with_its_test_as_computed_or_as_shown(scores, lead):
    runs = [
        made_up(f"day{n}", label, None if math.isinf(gap) else round(1e6 + 1e4 * gap))
        for n, (a, b) in enumerate(scores)
        for label, gap in (("a", a), ("b", b + lead))
    ]
    (row,) = records(significance_items(compared(runs))[-1])
    if row["p"] == "–":
        assert (row["GAP difference 95% CI"], "better" in row["Finding"]) == ("–", False)
    else:
        low, high = json.loads(row["GAP difference 95% CI"])
        assert (float(row["p"]) < 0.05) == (not low <= 0 <= high) == ("better" in row["Finding"])
        assert (f"{row['First']} is better" in row["Finding"]) == (high < 0)


def test_many_pairs_get_drawn_patterns_and_about_students_interval():
    differences = np.random.default_rng(0).normal(0.3, 1, 60)
    (_, *ends), p = sign_flip_test(differences)
    student = stats.ttest_1samp(differences, 0)
    assert ends == pytest.approx(student.confidence_interval(), abs=0.01)
    assert p == pytest.approx(student.pvalue, abs=0.002)
    assert sign_flip_test(-differences[::-1]).p == p


def test_a_solver_that_wins_only_where_it_has_a_schedule_is_not_simply_better():
    runs = [*paired_runs(7, 1), made_up("hard", "slow"), made_up("hard", "fast", None)]
    (row,) = records(significance_items(compared(runs))[-1])
    assert (
        row["Finding"]
        == "fast is better where both have a schedule; only fast has no schedule on 1"
    )


def test_a_share_of_single_runs_has_about_the_interval_of_clopper_and_pearson():
    exact = stats.binomtest(30, 100).proportion_ci()
    found = share_interval([(1, 1)] * 30 + [(0, 1)] * 70)
    assert found == pytest.approx((30, 100 * exact.low, 100 * exact.high), abs=0.1)


@pytest.mark.parametrize("hits", [14, 11, 0])
def test_seeds_that_all_agree_do_not_narrow_a_shares_interval(hits):
    few, many = (share_interval([(n, n)] * hits + [(0, n)] * (14 - hits)) for n in (1, 50))
    assert many.low <= few.low <= few.mean <= few.high <= many.high
    assert few.high - few.low > 20


def test_intervals_of_differences_and_of_shares_cover_about_95_times_in_100():
    rng = np.random.default_rng(0)
    differences = [sign_flip_test(rng.laplace(1, 1, 10)).difference for _ in range(500)]
    shares = [
        share_interval([(hits, 10) for hits in rng.binomial(10, rng.beta(1.4, 0.6, 14))])
        for _ in range(300)
    ]
    assert 0.92 <= np.mean([low <= 1 <= high for _, low, high in differences]) <= 0.98
    assert 0.92 <= np.mean([low <= 70 <= high for _, low, high in shares]) <= 0.99


def test_no_row_is_worse_beside_an_interval_that_holds_zero():
    """The last row ranks last on nine instances of ten, but wins by far on the tenth."""
    scores = [[0] * 9 + [20], [1] * 9 + [21], [2] * 9 + [22], [3] * 9 + [0]]
    assert paired_test(scores[3], scores[0]).difference.low < 0
    assert 3 not in worse_than_first(scores)


def test_stepping_down_from_the_worst():
    """With one order on six instances, the rank sums of three rows differ by 12 = 4.9 × √6.

    That is past the studentised range's 3.31. The two rows left get the paired test's 2 / 64.
    """
    worse = worse_than_first([[1] * 6, [math.inf] * 6, [2] * 6])
    assert worse == pytest.approx({1: 0.00154, 2: 2 / 64}, abs=1e-5)
    assert worse_than_first([[1] * 5, [2] * 5, [3] * 5]) == {}


def test_a_win_on_one_instance_shows_nothing_however_many_rows_lose_it():
    assert worse_than_first([[0] * 10, *[[1] + [0] * 9] * 62]) == {}


def test_among_equals_picking_the_best_rarely_makes_another_look_worse():
    """Of twelve rows, eight are alike and four are far behind. At most 5% is promised."""
    rng, false_alarms = np.random.default_rng(0), 0
    for _ in range(100):
        scores = rng.exponential(size=(12, 10)) + np.repeat([0, 20], [8, 4])[:, None]
        worse = worse_than_first(sorted(scores.tolist(), key=sum))
        assert worse.keys() >= {8, 9, 10, 11}
        false_alarms += len(worse) > 4
    assert false_alarms <= 5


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


def test_symmetric_values_get_students_interval():
    """The mean of 1 to 6 has a standard error of √(3.5 / 6), and t(5) is 2.5706."""
    half = 2.5706 * math.sqrt(3.5 / 6)
    assert mean_interval(range(1, 7)) == pytest.approx((3.5, 3.5 - half, 3.5 + half), abs=1e-4)


def test_a_long_tail_widens_its_own_side_and_an_impossible_end_is_cut():
    gaps = [0, 0, 0, 0, 1, 5]
    student = stats.ttest_1samp(gaps, 0).confidence_interval()
    _, low, high = mean_interval(gaps)
    assert (low, high > student.high + 1) == (pytest.approx(student.low), True)
    assert mean_interval([-gap for gap in gaps]) == pytest.approx((-1, -high, -low))
    assert mean_interval(gaps, least=0).low == 0


@pytest.mark.parametrize("instances", [6, 14])
@pytest.mark.parametrize(
    ("draw", "true_mean"),
    [
        (lambda rng, n: rng.normal(5, 1, n), 5),
        (lambda rng, n: rng.exponential(2, n), 2),
        (lambda rng, n: rng.exponential(2, n) * (rng.random(n) < 0.5), 1),
    ],
    ids=["normal", "skewed", "half zeros"],
)
def test_intervals_cover_the_true_mean_about_95_times_in_100(instances, draw, true_mean):
    """The percentile bootstrap has 76 to 92 here. With 1,000 draws, chance moves a share by 1."""
    rng = np.random.default_rng(0)
    intervals = [mean_interval(draw(rng, instances)) for _ in range(1000)]
    assert 910 <= sum(low <= true_mean <= high for _, low, high in intervals) <= 985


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
