"""Reports on runs for cost and on fronts, from runs with chosen values."""

import math
from pathlib import Path

import pytest
from hypothesis import given, strategies
from made_up_runs import compared, csv_records, made_up, records

from paintsched import InputError, read_instance
from paintsched.experiments.reporting import read_known_values, runs_frame, write_report
from paintsched.experiments.reporting.analysis import histories
from paintsched.experiments.reporting.analysis.measures import ReferenceFront
from paintsched.experiments.reporting.analysis.references import find_references
from paintsched.experiments.reporting.compact import Compactor
from paintsched.experiments.reporting.tables.bounds import bounds_by_instance_table
from paintsched.experiments.reporting.tables.fronts import front_tables
from paintsched.experiments.reporting.tables.gaps import gap_table
from paintsched.experiments.store.digests import instance_digest
from paintsched.experiments.store.fronts import nondominated
from paintsched.experiments.store.run import FrontPoint
from paintsched.formats import with_objective
from paintsched.result import IterationPoint, TracePoint

# Normalised, these are (0, 1), (0.5, 0.5) and (1, 0).
WHOLE = [(100, 30.0), (150, 20.0), (200, 10.0)]


def for_cost(label, makespan, cost, instance="day", **fields):
    return made_up(instance, label, makespan, objective="cost", cost=cost, **fields)


def with_front(label, points, instance="day", **fields):
    front = tuple(FrontPoint(*point) for point in points)
    makespan, cost = points[0] if points else (None, None)
    return made_up(instance, label, makespan, objective="both", cost=cost, front=front, **fields)


def known(tmp_path, text, name="known.csv"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


def test_costs_are_ranked_and_bounded_by_cost_though_the_makespans_say_otherwise():
    comparison = compared([for_cost("fast", 10, 0.75), for_cost("cheap", 99, 0.5, cost_bound=0.4)])
    assert comparison.ranking == ["cheap", "fast"]
    fast, cheap = records(gap_table(comparison))
    assert (fast["Cost mean"], fast["GAP % mean"], cheap["GAP % to bound"]) == (
        "0.75",
        "50.00",
        "25.00",
    )
    [row] = records(bounds_by_instance_table(comparison, ["cheap"]))
    assert (row["Cost"], row["Bound"], row["Gap left %"]) == ("0.50", "0.40", "20.00")


def test_known_makespans_are_not_taken_for_costs_nor_past_a_deadline(tmp_path):
    file = known(tmp_path, "instance,lower,upper\nday,50,60\n")
    [reference] = find_references([for_cost("a", 70, 500.0)], file).values()
    assert (reference.best, reference.lower_bound, len(reference.warnings)) == (500, None, 1)
    [reference] = find_references([made_up(makespan=None, deadline=55)], file).values()
    assert (reference.best, reference.lower_bound) == (None, 50)


def test_the_bundled_best_makespan_is_not_that_of_the_day_with_a_deadline():
    digest = instance_digest(with_objective(read_instance("sp101"), None, 10_000))
    run = made_up("sp101", makespan=9_999, deadline=10_000, instance_digest=digest)
    assert find_references([run])["sp101"].best == 9_999


def test_progress_is_that_of_the_cost():
    run = for_cost(
        *("a", 50, 7.0),
        trace=(TracePoint(0.1, None, 40), TracePoint(0.2, 50, 40), TracePoint(0.5, 50, 40)),
        trace_costs=(None, 9.0, 7.0),
        trace_evaluations=(0, 3, 8),
        evaluations=10,
        iterations=tuple(IterationPoint(n, 0.3 * (n + 1), 50) for n in range(3)),
    )
    run = Compactor()(run)
    assert histories.by_time(run) == [(0.2, 9), (0.5, 7), (1, 7)]
    assert histories.by_evaluations(run) == [(3, 9), (8, 7), (10, 7)]
    assert histories.by_iteration(run) == [(0, 9), (1, 7), (2, 7)]
    assert histories.bound_by_time(run) == []


def test_the_indicators_of_fronts_worked_out_by_hand():
    """The ends cover 1.1² - 1, and the middle adds 0.5². Without it, it is 0.5 from either end."""
    runs = [with_front("whole", WHOLE), with_front("ends", WHOLE[::2]), with_front("none", [])]
    frame = runs_frame(map(Compactor(), runs))
    assert frame["hypervolume"].tolist() == pytest.approx([0.46, 0.21, math.nan], nan_ok=True)
    assert frame["igd_plus"].tolist() == pytest.approx([0, 0.5 / 3, math.nan], nan_ok=True)
    assert frame["gap"][:2].tolist() == pytest.approx([0, 100 * 0.25 / 0.46])


def test_a_reference_front_of_one_point_is_its_own_unit():
    front = ReferenceFront([(100, 50.0)])
    assert front.hypervolume([(110, 55.0)]) == pytest.approx(1)
    assert front.igd_plus([(130, 70.0)]) == pytest.approx(0.5)


POINTS = strategies.lists(strategies.tuples(*[strategies.integers(0, 9)] * 2), min_size=1)


@given(POINTS, POINTS)
def test_more_points_never_make_a_front_worse(some, more):
    fronts = {"some": nondominated(some), "all": nondominated(some + more)}
    assert all(any(m <= x and c <= y for m, c in fronts["some"]) for x, y in some)
    comparison = compared([with_front(*each) for each in fronts.items()])
    assert comparison.mean_gap("all") == 0 <= comparison.mean_gap("some")
    reference = comparison.references["day"].front
    assert (reference.igd_plus(fronts["some"]) == 0) == (fronts["some"] == fronts["all"])


def test_fronts_get_the_usual_tests_by_both_indicators():
    labels = {"ends": WHOLE[::2], "whole": WHOLE}
    runs = [with_front(*each, f"day{n}") for each in labels.items() for n in range(6)]
    assert "whole is better" in write_report(runs, None)
    tables = {table.name: records(table) for table in front_tables(compared(runs))}
    [pair] = tables["igd-pairs"]
    assert (pair["IGD+ difference mean"], pair["Finding"]) == ("-16.67", "whole is better")
    assert tables["fronts"][1]["Hypervolume GAP % 95% CI"] == "[54.35, 54.35]"
    best = [row[3].is_best for row in front_tables(compared(runs))[-2].rows[:2]]
    assert best == [False, True]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("day.csv", "200;10\n150;20,0\n160;25\n"),
        ("day_merged.csv", "makespan,cost\n150,20\n\n200,1e1\n"),
        ("all.csv", "name,deadline,makespan,cost\nday,170,150,20.00\nday,,200,10\nother,,1,1\n"),
    ],
)
@pytest.mark.parametrize("in_folder", [False, True])
def test_a_known_front_joins_the_reference_within_the_deadline(tmp_path, name, text, in_folder):
    known(tmp_path, "1;1\n", "day_D3.csv")
    file = known(tmp_path, text, name)
    values = read_known_values(tmp_path if in_folder else file)
    assert find_references([with_front("a", WHOLE[:1])], values)["day"].front.points == WHOLE
    [reference] = find_references([for_cost("a", 100, 30.0, deadline=170)], values).values()
    assert (reference.best, reference.kind) == (20, "best known")


def test_a_known_cost_that_was_rounded_down_does_not_undo_a_proof(tmp_path):
    file, exact = known(tmp_path, "100;33.33\n", "day.csv"), 100 / 3
    for run in (
        for_cost("a", 100, exact, cost_bound=exact, status="optimal"),
        with_front("a", [(100, exact)], status="optimal"),
    ):
        assert find_references([run], file)["day"].proved


def test_a_bound_of_nothing_on_the_cost_gives_no_gap():
    assert math.isnan(compared([for_cost("a", 9, 5.0, cost_bound=0.0)]).mean_gap_to_bound("a"))


@pytest.mark.parametrize("line", ["150;1,234", "150.5;20", "150;", "150;-3"])
def test_a_doubtful_point_of_a_known_front_is_refused(tmp_path, line):
    with pytest.raises(InputError, match="line 3"):
        read_known_values(known(tmp_path, f"100;30\n120;25\n{line}\n"))


def test_a_report_on_all_three_objectives_judges_each_by_its_own_and_says_so(tmp_path):
    runs = [
        *(made_up("one", "a", 100), made_up("one", "b", 110)),
        *(
            for_cost("a", 90, 10.0, "two", cost_bound=10.0, status="optimal"),
            for_cost("b", 9, 12.0, "two"),
        ),
        *(with_front("a", WHOLE, "three", status="optimal"), with_front("b", [], "three")),
    ]
    assert "differ in their objective" in write_report(runs, tmp_path)
    gaps = [row["gap"] for row in csv_records(tmp_path / "runs.csv")]
    assert gaps == ["0.0", "10.0", "0.0", "20.0", "0.0", ""]
    kinds = [row["Reference is"] for row in csv_records(Path(tmp_path, "tables/references.csv"))]
    assert kinds == ["best of the compared", "proved optimum", "proved optimum"]
