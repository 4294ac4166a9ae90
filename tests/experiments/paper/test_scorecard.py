"""Each rule is tried on made-up runs that bear the claim out, and on runs that do not."""

import math
import re

import pytest
from made_up_runs import made_up, records, runs_of
from support import ROOT

from paintsched.experiments.paper.parts.operators import early_less_late, last_useful_iteration
from paintsched.experiments.paper.scorecard import CLAIMS, scorecard_table
from paintsched.result import IterationPoint

YES, NO, OPEN = "reproduced", "contradicted", "inconclusive"


def verdicts(where, part, outcome):
    runs = runs_of(part, outcome)
    return [c.judge(runs)[1] for c in CLAIMS if c.where == where and part in c.parts]


def in_turn(bound=1000, **excesses):
    """Each solver is over 1,000 by its excesses, in turn over the instances."""

    def outcome(spec, number):
        own = excesses.get(spec.setup.solver.replace("-", "_"), [0])
        return {"makespan": 1000 + own[number % len(own)], "lower_bound": bound}

    return outcome


@pytest.mark.parametrize(
    ("outcome", "expected"),
    [
        (in_turn(iss=[0, 0, 0, 18]), [YES, YES, YES]),
        (in_turn(iss=[0, 24]), [OPEN, OPEN, NO]),
        (in_turn(iss=[14, 18]), [NO, NO, YES]),
        (in_turn(bound=990), [OPEN, YES, YES]),
        (in_turn(bound=900), [OPEN, OPEN, OPEN]),
    ],
)
def test_the_claims_of_table_1_hold_only_wherever_the_optimum_may_be(outcome, expected):
    assert verdicts("Table 1", "fresh-small", outcome) == expected


@pytest.mark.parametrize(
    ("h_ss", "s_ga", "expected"),
    [
        ([0, 30], [2, 60], [YES, YES, YES]),
        ([-10, 10], [150, 160], [NO, NO, NO]),
        ([1, 3], [-20, 40, 40, 40, 0], [OPEN, NO, OPEN]),
        # The paper's mean is inside the interval, but that is no proof of it.
        ([-80, 110], [31], [NO, OPEN, YES]),
    ],
)
def test_the_claims_of_table_2(h_ss, s_ga, expected):
    assert verdicts("Table 2", "fresh-large", in_turn(0, h_ss=h_ss, s_ga=s_ga)) == expected


@pytest.mark.parametrize("part", ["fresh-large", "convergence"])
@pytest.mark.parametrize(("h_ss", "expected"), [((4, 6), YES), ((1, 2), NO), ((1, 5), OPEN)])
def test_the_claims_of_fig_6_need_both_baselines(part, h_ss, expected):
    """Each solver gains a minute an iteration, so the quickest also starts best; then it stalls."""

    def outcome(spec, number):
        last = {"iss": 3, "h-ss": h_ss[(number + spec.seed) % 2], "s-ga": 7}[spec.setup.label]
        points = (IterationPoint(n, n, 500 + max(0, last - n)) for n in range(9))
        return {"makespan": 500, "iterations": tuple(points)}

    assert verdicts("Fig. 6", part, outcome) == [expected] * 2


@pytest.mark.parametrize(("d1", "expected"), [(25, YES), (50, NO)])
def test_a_setting_is_set_against_the_best_of_the_other_instances(d1, expected):
    """On each instance one more setting is lucky, which is of no use on the others."""

    def outcome(spec, number):
        grid = spec.setup.grid
        is_lucky = grid == {"d1": 20 + 5 * (number % 5), "d2": 5 + 5 * (number // 5)}
        return {"makespan": 390 if is_lucky else 400 if grid == {"d1": d1, "d2": 40} else 420}

    assert verdicts("Fig. 8", "grid", outcome) == [expected]


def test_the_measures_of_an_operator_leave_out_the_final_stall():
    counts = {"relinking": [3, 7, 1, 0, 0, 0], "personnel_search": [0] * 6}
    run = made_up(details={"best_improvements": counts})
    assert [last_useful_iteration(run, operator) for operator in counts] == [3, 0]
    assert early_less_late(run, "relinking") == 3 - 1


@pytest.mark.parametrize("holds", [True, False])
def test_the_claims_of_fig_9(holds):
    early, late = ([5, 1, 0, 0], [0, 2, 2, 2])[:: 1 if holds else -1]
    counts = {"relinking": early, "critical_path_search": early}
    counts |= {"sequence_combination": late, "personnel_search": late}
    found = verdicts("Fig. 9", "operators", lambda *_: {"details": {"best_improvements": counts}})
    assert found == [YES if holds else NO] * 3


def test_a_claim_has_no_verdict_while_its_runs_are_missing_or_one_has_failed():
    def outcome(spec, number):
        return {"failure": "crash"} if (number, spec.seed) == (0, 0) else {}

    rows = records(scorecard_table({"table2": runs_of("table2", outcome)}))
    assert {row["Verdict"] for row in rows} == {"no verdict: runs missing", "not testable"}
    assert rows[4]["Verdict on named"] == "no verdict: runs failed"


def test_the_rules_are_those_of_the_plan():
    plan = (ROOT / "results/PLAN.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| ((?:Table|Fig.|Section) [\d.]+) \|.*\|(.*)\|$", plan, re.MULTILINE)
    for claim, (where, rule) in zip(CLAIMS, rows, strict=True):
        assert (claim.where, claim.measure is None) == (where, not rule.strip())
        ends = [end for end in claim.borne_out_by if 1e-9 < end < 100 and math.isfinite(end)]
        stated = [float(each) for each in re.findall(r"([\d.]+)(?:%| points)", rule)]
        assert ends == stated
