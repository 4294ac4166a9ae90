import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_runs import compared, csv_records, made_up

from paintsched import InputError
from paintsched.experiments.reporting import write_report
from paintsched.experiments.reporting.analysis.groups import group_instances


def groups(values, by="x", kind="features"):
    runs = [
        made_up(f"day{n}", **{kind: {} if x is None else {"x": x}}) for n, x in enumerate(values)
    ]
    found = group_instances(compared(runs), by).groups
    return {title: len(group.instances) for title, group in found.items()}


@pytest.mark.parametrize(
    ("values", "by", "expected"),
    [
        (["b10", "b9", None, "b9"], "x", {"b9": 2, "b10": 1, "(none)": 1}),
        ([True, False], "x", {"False": 1, "True": 1}),
        ([10, 9, 9.0], "x", {"9": 2, "10": 1}),
        (range(1, 19), "x", {"1 to 6": 6, "7 to 12": 6, "13 to 18": 6}),
        (range(1, 19), "x=10,3,99", {"1 to 3": 3, "4 to 10": 7, "11 to 18": 8}),
        ([0.12341, 0.12342], "x", {"0.12341": 1, "0.12342": 1}),
    ],
)
def test_groups_by_value_and_by_range(values, by, expected):
    assert list(groups(values, by).items()) == list(expected.items())


@given(st.lists(st.integers(0, 12) | st.floats(0, 1e4), min_size=1, max_size=30))
def test_every_instance_is_in_one_group_and_different_values_give_several(values):
    found = groups(values)
    assert (sum(found.values()), len(found) > 1) == (len(values), len(set(values)) > 1)


@pytest.mark.parametrize(
    ("by", "message"), [("taks", "did you mean 'tasks'"), ("tasks=a", "numbers"), ("x=1", "ranges")]
)
def test_mistakes_are_named(by, message):
    with pytest.raises(InputError, match=message):
        groups(["text"], by, "tags")


def test_a_report_shows_where_each_solver_wins_although_the_pooled_test_shows_nothing(tmp_path):
    runs = [
        made_up(f"{crew}{n}", label, 100 if label == best else 101 + n, tags={"../crew": crew})
        for crew, best in (("ample", "a"), ("scarce", "b"))
        for n in range(6)
        for label in "ab"
    ]
    write_report(runs, tmp_path, by="../crew")
    assert csv_records(tmp_path / "tables/pairs.csv")[0]["Finding"] == "not significant"
    tests = csv_records(tmp_path / "tables/groups-1-pairs.csv")
    assert [(row["Group"], row["Finding"]) for row in tests] == [
        ("ample", "a is better"),
        ("scarce", "b is better"),
    ]
    means = csv_records(tmp_path / "tables/groups-1.csv")
    assert [(row["Solver"], float(row["GAP % mean"])) for row in means[2:]] == [
        ("b", 0),
        ("a", 3.5),
    ]
    assert (tmp_path / "figures/groups-1.png").exists()
    assert csv_records(tmp_path / "runs.csv")[0]["../crew"] == "ample"
