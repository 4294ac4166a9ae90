import pytest
from made_up_runs import csv_records, made_up

from paintsched.experiments.reporting import write_tuning_report

TRIALS = [
    made_up("train", "default", 110, grid={"x": None, "on": True}),
    made_up("train", "tuned", 100, grid={"x": 400, "on": False}),
    made_up("train", "broken", None, grid={"x": 2, "on": True}, failure="crash"),
]


def confirmation(gains):
    return [
        made_up(f"day{day}", label, 100 + max(0, sign * gain))
        for day, gain in enumerate(gains)
        for label, sign in (("default", 1), ("tuned", -1))
    ]


@pytest.mark.parametrize(
    ("gains", "words"),
    [
        ([1, 2, 3, 4, 5, 6], "the tuned setting is better (sign-flip test, p = 0.031)"),
        ([-1, -2, -3, -4, -5, -6], "the default is better"),
        ([1, 2, 0], "wins 2, ties 1 and loses 0"),
        ([], "Not confirmed"),
    ],
)
def test_the_finding_comes_from_the_other_instances_alone(tmp_path, gains, words):
    """Six wins of six have p = 2 / 64, whatever the search itself saw."""
    text = write_tuning_report(
        TRIALS, confirmation(gains), tmp_path, best="tuned", default="default"
    )
    assert words in " ".join(text.split())
    assert "where the default has 10.00%" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert len(csv_records(tmp_path / "runs.csv")) == 3 + 2 * len(gains)
    assert csv_records(tmp_path / "tables/trials.csv")[0]["Solver"] == "tuned"


def test_a_default_that_wins_needs_no_confirming(tmp_path):
    text = write_tuning_report(TRIALS[:1], [], tmp_path, best="default", default="default")
    assert "nothing to confirm" in text
