import math

import pytest
from made_up_runs import compared, made_up, records

from paintsched import InputError
from paintsched.experiments.reporting.render.table import UNSCORED_NOTE
from paintsched.experiments.reporting.tables.gaps import (
    gap_table,
    side_by_side_table,
    summary_table,
    unscored_table,
)


def test_best_mean_and_spread():
    (row,) = records(
        gap_table(compared([made_up(makespan=200 + 10 * n, seed=n) for n in range(3)]))
    )
    assert [row[f"Makespan {each}"] for each in ("best", "mean", "deviation")] == [
        "200",
        "210.0",
        "10.0",
    ]
    assert [row[f"GAP % {each}"] for each in ("best", "mean", "worst")] == ["0.00", "5.00", "10.00"]


def test_each_instance_counts_once_whatever_its_seeds():
    """The instances have gaps of 10% and 0, so 5%; the mean over runs would be 7.5%."""
    runs = [made_up("one", makespan=110, seed=seed) for seed in range(3)]
    runs += [made_up("two"), made_up("one", "b"), made_up("two", "b")]
    assert records(summary_table(compared(runs)))[1]["GAP % mean"] == "5.00"


def test_a_mean_without_some_runs_says_so():
    runs = [
        made_up(),
        made_up(seed=1, makespan=150, failure="crash"),
        made_up(seed=2, makespan=None),
    ]
    table = summary_table(compared(runs))
    (row,) = records(table)
    assert (row["Runs"], row["Failed"], row["No schedule"], row["GAP % mean"]) == (
        "3",
        "1",
        "1",
        "0.00†",
    )
    assert UNSCORED_NOTE in table.footnotes()
    listed = [
        (each["Outcome"], each["Last good makespan"]) for each in records(unscored_table(runs))
    ]
    assert listed == [("crash", "150"), ("unknown", "–")]


def test_skipping_the_hard_instance_does_not_win():
    runs = [made_up("easy", "quitter"), made_up("hard", "quitter", None)]
    runs += [made_up("easy", "steady", 120), made_up("hard", "steady")]
    assert compared(runs).ranking == ["steady", "quitter"]
    assert compared(runs).scores("quitter") == [0, math.inf]
    assert any("different instances" in note for note in summary_table(compared(runs)).notes)


def test_a_makespan_of_zero_has_no_gap():
    assert compared([made_up(makespan=0)]).scores("a") == [0]


def test_a_table_at_equal_evaluations_says_so_and_counts_the_runs_that_ended_early():
    runs = [made_up(label=f"a{n}", max_evaluations=5000, evaluations=n) for n in (5000, 800)]
    table = summary_table(compared(runs))
    assert table.caption.endswith("at equal evaluations (5,000 a run)")
    assert [row["Evaluations"] for row in records(table)] == ["5000", "800"]
    assert table.notes[-1].startswith("1 of 2 runs ended before their budget")


def test_unequal_budgets_are_named_and_never_averaged():
    budgeted = made_up(max_evaluations=5000, evaluations=5000)
    table = summary_table(compared([budgeted, made_up(label="b")]))
    assert "equal" not in table.caption
    assert table.notes[-1].endswith("not equal: 5,000 for a; none for b.")
    with pytest.raises(InputError, match="'a' differ in max_evaluations"):
        compared([budgeted, made_up("other")])


def test_the_best_of_each_instance_is_bold():
    makespans = {("one", "a"): 100, ("one", "b"): 110, ("two", "a"): 130, ("two", "b"): 120}
    table = gap_table(compared([made_up(*key, makespan) for key, makespan in makespans.items()]))
    bold = [[text for text, is_bold in row if is_bold] for row in table.shown_cells()]
    assert bold == [["100", "100.0", "0.00"], [], [], ["120", "120.0", "0.00"]]


def test_side_by_side_has_a_row_per_instance_and_ends_with_the_mean_gaps():
    """a has gaps of 0 and 25%, and b of 10% and 0, so b comes first with 5% against 12.5%."""
    makespans = {("one", "a"): 100, ("one", "b"): 110, ("two", "a"): 150, ("two", "b"): 120}
    table = side_by_side_table(compared([made_up(*key, each) for key, each in makespans.items()]))
    assert table.groups() == [("", 4), ("b", 3), ("a", 3)]
    assert [row["a GAP %"] for row in records(table)] == ["0.00", "25.00", "12.50"]
    bold = [[text for text, is_bold in row if is_bold] for row in table.shown_cells()]
    assert bold == [["100", "100.0", "0.00"], ["120", "120.0", "0.00"], ["5.00"]]


def test_the_gap_to_the_bound_stands_beside_the_gap_to_the_reference():
    comparison = compared([made_up(makespan=120), made_up(label="b", lower_bound=80)])
    for table in (summary_table, gap_table):
        (row,) = (row for row in records(table(comparison)) if row["Solver"] == "a")
        assert (row["GAP % mean"], row["GAP % to bound"]) == ("20.00", "50.00")
    first, _, last = records(side_by_side_table(comparison))
    assert (first["Bound"], last["a GAP %"], last["b GAP %"]) == ("80", "50.00", "25.00")


@pytest.mark.parametrize(("others", "is_noted"), [(101, True), (105, False)])
def test_a_mean_that_one_instance_makes_gets_its_median_and_maximum(others, is_noted):
    runs = [made_up(f"day{n}", "b") for n in range(6)]
    runs += [made_up(f"day{n}", makespan=others if n else 120) for n in range(6)]
    notes = " ".join(summary_table(compared(runs)).notes)
    assert ("from day0, with a GAP of 20.00%. The median is 1.00%" in notes) == is_noted
    assert ("median" in notes) == is_noted
