from made_up_runs import compared, csv_records, made_up, records

from paintsched.experiments.reporting import write_report
from paintsched.experiments.reporting.analysis.bounds import labels_with_bounds
from paintsched.experiments.reporting.tables.bounds import bound_table, bounds_by_instance_table
from paintsched.result import TracePoint

STATIC = TracePoint(0, None, 70)
PROOF = {"status": "optimal", "lower_bound": 100, "trace": (STATIC, TracePoint(0.4, 100, 100))}
BOUND_ONLY = made_up(label="bound", makespan=None, lower_bound=90, trace=(STATIC,), bound_only=True)
RUNS = [
    made_up(label="heuristic", lower_bound=70, trace=(STATIC,)),
    BOUND_ONLY,
    made_up(label="exact", **PROOF),
    made_up(label="exact", seed=1, makespan=120, lower_bound=90, trace=(STATIC,)),
]


def test_proofs_and_gaps_of_the_solvers_that_have_bounds_of_their_own():
    comparison = compared(RUNS)
    labels = labels_with_bounds(comparison)
    names = "Solver", "Proved optimal %", "Proved optimal seconds", "Gap left %", "Bound gap %"
    assert [[row[name] for name in names] for row in records(bound_table(comparison, labels))] == [
        ["exact", "50", "0.40", "12.50", "5.00"],
        ["bound", "–", "–", "–", "10.00"],
    ]
    exact, _ = records(bounds_by_instance_table(comparison, labels))
    assert (exact["Proved"], exact["Seconds to proof"], exact["Bound"]) == ("1", "–", "95.0")


def test_a_run_that_gives_only_a_bound_is_no_failure_and_loses_no_test(tmp_path):
    write_report(RUNS, tmp_path)
    compared_labels = {row["Solver"] for row in csv_records(tmp_path / "tables/ranks.csv")}
    assert compared_labels == {"heuristic", "exact"}
    assert not (tmp_path / "tables/unscored.csv").exists()
    assert {"cactus", "bounds-by-time"} < {path.stem for path in tmp_path.glob("figures/*.png")}


def test_a_report_on_bounds_alone_and_on_one_that_failed(tmp_path):
    failed = made_up(label="bound", seed=1, makespan=None, bound_only=True, failure="crash")
    assert "Proofs and lower bounds" in write_report([BOUND_ONLY, failed], tmp_path)
    assert csv_records(tmp_path / "tables/references.csv")[0]["Lower bound"] == "90"
    assert [row["Seeds"] for row in csv_records(tmp_path / "tables/unscored.csv")] == ["1"]
