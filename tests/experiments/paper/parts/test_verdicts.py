"""Each rule is tried on made-up runs that bear the claim out, and on runs that do not."""

import random
from dataclasses import replace

import pytest
from made_up_runs import made_up, records, runs_of
from support import ROOT

from paintsched.experiments.paper.part_runs import failed_unexpectedly
from paintsched.experiments.paper.parts import PARTS
from paintsched.experiments.paper.parts.grids import _noise
from paintsched.experiments.paper.parts.operators import last_useful_iteration, late_share
from paintsched.experiments.reporting.analysis.grids import find_grids
from paintsched.result import IterationPoint


def verdicts(part, outcome):
    return [claim.holds for claim in PARTS[part].claims(runs_of(part, outcome))]


def small(excess, proved=14, **cold):
    """Optima of 1,000, of which the first few are proved; ISS is over by `excess` in turn."""

    def outcome(spec, number):
        if spec.setup.solver == "iss":
            return {"makespan": 1000 + excess[number % len(excess)]}
        if spec.setup.label == "mip cold":
            return {"makespan": None} | cold
        return {"makespan": 1000, "lower_bound": 1000 if number < proved else 900}

    return outcome


@pytest.mark.parametrize(
    ("outcome", "expected"),
    [
        (small([0, 0, 18]), [True, True, True]),
        (small([0, 0, 19]), [True, True, False]),
        (small([10]), [False, False, True]),
        (small([0] * 13 + [300]), [True, False, False]),
        (small([0], proved=5), [None, None, None]),
    ],
)
def test_the_gap_claims_of_table_1(outcome, expected):
    assert verdicts("table1", outcome)[:3] == expected


@pytest.mark.parametrize(
    ("cold", "expected"),
    [
        ({}, None),
        ({"time_limit": 7200}, None),
        ({"time_limit": 7200, "parameters": {"backend": "gurobi"}}, True),
        ({"time_limit": 7200, "parameters": {"backend": "gurobi"}, "failure": "refused"}, None),
        ({"status": "optimal", "makespan": 1000}, False),
    ],
)
def test_only_gurobi_with_the_papers_limit_can_confirm_the_mip_claim(cold, expected):
    assert verdicts("table1", small([0], **cold))[-1] is expected


def test_table_1_marks_gaps_without_a_proof_and_keeps_them_out_of_the_mean():
    outcome = small([10] * 13 + [50], proved=13, failure="too-large")
    (table,) = PARTS["table1"].results(runs_of("table1", outcome))
    *_, proved, unproved, means = records(table)
    assert [row["ISS GAP %"] for row in (proved, unproved, means)] == ["1.00", "5.00‡", "1.00"]
    notes = " ".join(table.notes)
    assert "(sp114 at least 900)" in notes
    assert "Optima proved by: mip on 13, cp-sat on 13." in notes
    assert "Cold MIP failed on sp101 (too-large)" in notes


def test_table_1_says_what_the_mips_owe_to_the_static_bound_and_to_their_start():
    def outcome(spec, _):
        if spec.setup.label == "mip cold":
            return {"makespan": None, "lower_bound": 150, "details": {"model_bound": 140}}
        details = {"model_bound": 160, "improved_on_start": False}
        return {"makespan": 200, "lower_bound": 160, "details": details}

    row = records(PARTS["table1"].results(runs_of("table1", outcome))[0])[0]
    cold, warm = (
        [row[f"{mip} MIP {name}"] for name in ("makespan", "bound", "gap %")]
        for mip in ("Cold", "Warm")
    )
    assert (cold, warm) == (["–", "150§", "–"], ["200¶", "160", "20.0"])


def test_a_mip_too_large_is_a_finding_and_any_other_failure_is_unexpected():
    """The kind of failure decides, whatever its message says."""
    too_large = made_up(label="mip", failure="too-large")
    assert not failed_unexpectedly(too_large)
    for failure in ("unavailable", "refused", "wrong-schedule"):
        assert failed_unexpectedly(replace(too_large, failure=failure, message="too large"))
    assert failed_unexpectedly(replace(too_large, solver="iss"))


def large(h_ss, s_ga):
    def outcome(spec, number):
        excesses = {"h-ss": h_ss, "s-ga": s_ga}.get(spec.setup.label, [0])
        return {"makespan": 1000 + excesses[number % len(excesses)]}

    return outcome


@pytest.mark.parametrize(
    ("outcome", "expected"),
    [
        (large([0, 30], [2, 60]), [True] * 7),
        (large([-10, 10], [150, 160]), [False, False, False, False, True, False, False]),
    ],
)
def test_the_claims_of_table_2(outcome, expected):
    assert verdicts("table2", outcome) == expected


def test_table_2_stars_the_least_mean_and_measures_against_it():
    table = PARTS["table2"].results(runs_of("table2", large([-200], [-200])))[0]
    row = records(table)[0]
    assert [row[f"{name} mean"] for name in ("ISS", "H-SS", "S-GA")] == [
        "1000.0",
        "800.0*",
        "800.0*",
    ]
    assert (row["ISS GAP %"], row["H-SS GAP %"]) == ("25.00", "0.00")


@pytest.mark.parametrize(("lengths", "holds"), [((25, 40, 70), True), ((40, 25, 70), False)])
def test_the_convergence_claims(lengths, holds):
    """Each solver gains a minute an iteration, so the quickest also starts best; then it stalls."""

    def outcome(spec, _):
        last = (
            dict(zip(("iss", "h-ss", "s-ga"), lengths, strict=True))[spec.setup.label] + spec.seed
        )
        points = (IterationPoint(n, n, 500 + max(0, last - n)) for n in range(100))
        return {"makespan": 500, "iterations": tuple(points)}

    assert verdicts("convergence", outcome) == [holds, None, holds]
    assert not any(
        c.least_effect for c in PARTS["convergence"].claims(runs_of("convergence", outcome))
    )


def test_overlapping_starts_are_too_small_to_tell():
    """Starts of 500 to 509 have an interval of about 2 either way, so 4 minutes would part two."""

    def outcome(spec, _):
        return {"iterations": (IterationPoint(0, 0, 500 + spec.seed),)}

    claim = PARTS["convergence"].claims(runs_of("convergence", outcome))[-1]
    assert (claim.is_too_small_to_tell, claim.least_effect) == (True, "a lead of 4 min")


@pytest.mark.parametrize(
    ("part", "best", "holds"),
    [
        ("grid", {"d1": 25, "d2": 40}, True),
        ("grid", {"d1": 50, "d2": 5}, False),
        ("grid", None, False),
        ("weights", {"alpha": 0.6, "beta": 0.3}, True),
    ],
)
def test_a_setting_must_stand_out_to_be_the_best(part, best, holds):
    def outcome(spec, _):
        return {"makespan": 400 if spec.setup.grid == best else 420}

    assert verdicts(part, outcome) == [holds]


def test_a_proof_under_any_seed_refutes_the_mip_claim():
    def outcome(spec, _):
        return {"status": "optimal" if spec.seed == 2 else "feasible"}

    assert verdicts("table1", outcome)[-1] is False


@pytest.mark.parametrize(("slope", "too_small"), [(0, True), (2, False)])
def test_a_grid_of_noise_is_too_small_to_tell_and_one_with_a_trend_is_not(slope, too_small):
    rng = random.Random(0)

    def outcome(spec, _):
        return {"makespan": 400 + slope * spec.setup.grid["d2"] + rng.randrange(9)}

    (claim,) = PARTS["grid"].claims(runs_of("grid", outcome))
    assert (claim.holds, claim.is_too_small_to_tell) == (False, too_small)


def test_the_noise_of_a_grid_is_the_standard_error_of_a_score():
    """30 runs with a deviation of 10 in 1,000 give 0.01 / √30. Seed 1 is worse for all alike."""
    rng = random.Random(0)
    part = runs_of(
        "grid", lambda spec, _: {"makespan": round(rng.gauss(1000 + 20 * (spec.seed == 1), 10))}
    )
    (grid,) = find_grids(part.runs)
    assert _noise(part.comparison, grid, 1000) == pytest.approx(0.01 / 30**0.5, rel=0.15)


@pytest.mark.parametrize(
    ("h_ss", "expected"),
    [([-40, 50], [True, True]), ([-5, 6], [True, False]), ([-20, -30], [False, False])],
)
def test_a_lag_is_too_small_to_tell_only_if_its_interval_holds_zero_and_the_claim(h_ss, expected):
    _, behind, how_far, *_ = PARTS["table2"].claims(runs_of("table2", large(h_ss, [0])))
    assert [claim.is_too_small_to_tell for claim in (behind, how_far)] == expected


def test_the_measures_of_an_operator():
    """The middle one of three iterations lies half in each half."""
    assert (late_share([3, 0, 1, 0]), late_share([0, 4, 0])) == (25, 50)
    assert (last_useful_iteration([3, 0, 1, 0]), last_useful_iteration([0, 0])) == (3, 0)


@pytest.mark.parametrize("holds", [True, False])
def test_the_operator_claims(holds):
    early, steady = ([5, 1, 0, 0], [2, 2, 2, 2])[:: 1 if holds else -1]
    counts = {"relinking": early, "critical_path_search": early}
    counts |= {"sequence_combination": steady, "personnel_search": steady}
    assert verdicts("operators", lambda *_: {"details": {"improvements": counts}}) == [holds] * 3


def test_sensitivity_notices_a_changed_order():
    def outcome(spec, _):
        makespan = {"iss": 100, "h-ss": 102, "s-ga": 104}[spec.setup.label]
        return {"makespan": 300 - makespan if "narrower" in spec.instance.name else makespan}

    (table,) = PARTS["sensitivity"].results(runs_of("sensitivity", outcome))
    assert [row["Same order"] for row in records(table)] == ["yes", "no", "yes", "yes"]
    assert records(table)[1]["Order"] == "S-GA, H-SS, ISS"


@pytest.mark.parametrize("part", PARTS)
def test_a_part_whose_runs_all_failed_is_shown_and_confirms_nothing(part):
    runs = runs_of(part, lambda *_: {"makespan": None, "failure": "crash"})
    assert PARTS[part].results(runs)
    assert all(claim.holds is None for claim in PARTS[part].claims(runs))


@pytest.mark.parametrize("part", PARTS)
def test_the_manual_states_every_rule(part):
    manual = (ROOT / "docs" / "reproducing.md").read_text(encoding="utf-8")
    assert f"`{part}`" in manual
    for claim in PARTS[part].claims(runs_of(part, lambda *_: {})):
        assert f"| {claim.statement} | {claim.paper} | {claim.rule} |" in manual
