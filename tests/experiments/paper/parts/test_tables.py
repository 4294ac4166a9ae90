"""What the parts show, on made-up runs."""

import random
from collections import Counter
from dataclasses import replace
from itertools import combinations

import pytest
from made_up_runs import made_up, records, runs_of

from paintsched.experiments.paper.part_runs import failed_unexpectedly
from paintsched.experiments.paper.parts import PARTS
from paintsched.experiments.paper.parts.grids import _noise
from paintsched.experiments.paper.parts.readings import READINGS
from paintsched.experiments.reporting.analysis.grids import find_grids
from paintsched.experiments.reporting.render import ReportTable
from paintsched.result import TracePoint


def tables(part, outcome):
    items = PARTS[part].results(runs_of(part, outcome))
    return {item.name: records(item) for item in items if isinstance(item, ReportTable)}


def test_table_1_has_the_papers_shape():
    def outcome(spec, number):
        if spec.setup.label == "mip highs":
            return {"makespan": 220 if number else None, "seconds": 600}
        if spec.setup.solver == "iss":
            return {"makespan": 201 + spec.seed}
        proof = (TracePoint(0.5, 200, 200),)
        return {"makespan": 200, "lower_bound": 200, "status": "optimal", "trace": proof}

    first, second, *_, means, paper = tables("table1", outcome)["table1"]
    assert " ".join(first.values()) == "sp101 3×6 – 600.0 – 200 0.5 0.0 202.0 1.0 1.0"
    assert (second["MIP (HiGHS) U"], second["MIP (HiGHS) GAP"]) == ("220¶", "10.0")
    assert (means["MIP (HiGHS) GAP"], means["ISS GAP"], paper["ISS GAP"]) == ("10.0†", "1.0", "0.6")


def test_table_2_stars_the_least_mean_and_the_wide_one_gives_gaps_as_ranges():
    def outcome(spec, _):
        return {"makespan": 1000 if spec.setup.solver == "iss" else 800, "lower_bound": 500}

    shown = tables("table2", outcome)
    first, *_, paper = shown["table2"]
    assert " ".join(first.values()) == "sp201 12×40 1000.0 25.0 800.0* 0.0 800.0* 0.0"
    assert " ".join(paper.values()).split() == ["Paper", "0.0", "1.5", "3.1"]
    assert shown["table2-wide"][0]["ISS GAP %"] == "25.0–100.0"


def test_at_equal_time_an_instance_has_no_say_in_its_own_size():
    """The narrowest beam wins on sp201 alone, and the middle one from sp208 on."""

    def outcome(spec, number):
        best = 2 if number == 0 else 24 if number < 7 else 8
        return {"makespan": 100 if spec.setup.grid.get("beam_width") == best else 110}

    shown = tables("equal-time", outcome)
    widths = [row["ISS beam_width"] for row in shown["equal-time-sizes"]]
    assert (widths[0], widths[-1]) == ("24", "8")
    assert [shown["table2-equal-time"][n]["ISS U"] for n in (0, 13)] == ["110.0", "100.0"]


def test_the_readings_are_balanced_and_labelled_by_what_they_change():
    runs = [run for run in runs_of("readings", lambda *_: {}).runs if run.solver == "iss"]
    names = "loss", "sequences", "injection", "local_search", "survivors"
    design = {
        run.label: [run.parameters[name] != run.default_parameters[name] for name in names]
        for run in runs
    }
    for label, changed in design.items():
        assert [letter in label for letter in READINGS] == changed
    for four in combinations(range(5), 4):
        assert set(Counter(tuple(row[n] for n in four) for row in design.values()).values()) == {1}
    assert len(design) == 16


def test_a_reading_that_helps_gives_the_papers_ranking_and_alone_has_an_effect():
    def outcome(spec, _):
        if spec.setup.solver == "iss":
            return {"makespan": 90 if spec.setup.parameters["survivors"] == "all" else 100}
        return {"makespan": 95 if spec.setup.solver == "h-ss" else 99}

    shown = tables("readings", outcome)
    for row in shown["readings"]:
        expected = "yes" if "O" in row["Readings"] else "no"
        assert (row["Paper's ranking"], row["Shown to lead"]) == (expected, expected)
    assert [row["Makespan % mean"] for row in shown["readings-effects"]] == [
        *["0.00"] * 4,
        "-10.00",
    ]


def test_a_flip_shows_by_family_and_by_size():
    def outcome(spec, _):
        flips = "pot life" in spec.instance.name or len(spec.instance.tasks) > 120
        return {"makespan": 100 if spec.setup.solver != "h-ss" else 98 if flips else 102}

    for rows in (
        tables("sensitivity", outcome)["sensitivity"],
        tables("fresh-large", outcome)["sizes"][:3],
    ):
        assert [row["Lead over H-SS ahead"] for row in rows] == [*["ISS"] * (len(rows) - 1), "H-SS"]
        assert {row["Lead over S-GA ahead"] for row in rows} == {"–"}


def test_the_noise_of_a_grid_is_the_standard_error_of_a_score():
    """30 runs with a deviation of 10 in 1,000 give 0.01 / √30. Seed 1 is worse for all alike."""
    rng = random.Random(0)
    part = runs_of(
        "grid", lambda spec, _: {"makespan": round(rng.gauss(1000 + 20 * (spec.seed == 1), 10))}
    )
    (grid,) = find_grids(part.runs)
    assert _noise(part.comparison, grid, 1000) == pytest.approx(0.01 / 30**0.5, rel=0.15)


def test_a_mip_too_large_is_a_finding_and_any_other_failure_is_unexpected():
    """The kind of failure decides, whatever its message says."""
    too_large = made_up(label="mip", failure="too-large")
    assert not failed_unexpectedly(too_large)
    for failure in ("unavailable", "refused", "wrong-schedule"):
        assert failed_unexpectedly(replace(too_large, failure=failure, message="too large"))
    assert failed_unexpectedly(replace(too_large, solver="iss"))


@pytest.mark.parametrize("part", PARTS)
def test_a_part_whose_runs_all_failed_is_still_shown(part):
    assert tables(part, lambda *_: {"makespan": None, "failure": "crash"})


# The most tasks at which each proves the optimum of 100, and at which it has a schedule.
REACH = {"mip": (8, 10), "mip-disjunctive": (18, 200), "cp-sat": (200, 200)}


def exact(spec, _):
    solver, tasks = spec.setup.solver, len(spec.instance.tasks)
    if solver not in REACH:
        return {"makespan": 100 if solver == "hybrid" else 105}
    details = {
        "variables": tasks**2,
        "root_bound": 70,
        "root_solved": tasks < 14,
        "model_bound": 80,
    }
    if tasks <= REACH[solver][0]:
        trace = TracePoint(0.1, 100, 80), TracePoint(0.4, 100, 100)
        return {"status": "optimal", "lower_bound": 100, "trace": trace, "details": details}
    if solver == "mip" and tasks > 50:
        return {"makespan": None, "failure": "too-large"}
    makespan = None if tasks > REACH[solver][1] else 102 if tasks < 35 else 160
    return {"makespan": makespan, "lower_bound": 80, "details": details}


def test_the_table_of_exact_methods_follows_from_the_runs():
    rows = {(row["Instance"], row["Solver"]): row for row in tables("exact", exact)["exact"]}
    names = "Model variables", "Bound root", "Result proof s", "Result gap left %", "Exact GAP %"
    assert [rows["sp101", "mip"][name] for name in names] == ["36", "70", "0.4", "0.0", "0.0"]
    assert [rows["sp114", "mip-disjunctive"][n] for n in names] == [
        "1225",
        "70¶",
        "–",
        "50.0",
        "60.0",
    ]
    assert rows["sp214", "mip"]["Result status"] == "too-large"
