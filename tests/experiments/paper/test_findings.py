"""The page's findings, on made-up runs that bear the paper out and on runs that do not."""

import random
import re
from dataclasses import replace

import pytest
from made_up_runs import csv_records, runs_of

from paintsched.experiments.paper.findings import findings_and_groups
from paintsched.experiments.paper.parts import PARTS
from paintsched.experiments.paper.report import write_reproduction
from paintsched.experiments.paper.scorecard import scorecard_table
from paintsched.experiments.paper.selection import ReproduceOptions, select_runs
from paintsched.result import IterationPoint


def findings(outcome, *names):
    parts = {name: runs_of(name, outcome) for name in names}
    claims = {name: PARTS[name].claims(part) for name, part in parts.items()}
    return findings_and_groups(parts, claims)


def by_solver(**makespans):
    """Each solver's makespans in turn over the instances; 1,000 for all others."""

    def outcome(spec, number):
        own = makespans.get(spec.setup.solver.replace("-", "_"), [1000])
        return {"makespan": own[number % len(own)]}

    return outcome


@pytest.mark.parametrize(
    ("iss", "verdict", "figures"),
    [
        ([1000, 1000, 1000, 1007], "Holds", ("0.15%", "79%", "0.7%")),
        ([1000] * 13 + [1028], "Holds in part", ("0.20%", "93%", "2.8%")),
        ([1030], "Does not hold", ("3.00%", " 0%", "3.0%")),
    ],
)
def test_the_headline_follows_the_verdicts(iss, verdict, figures):
    outcome = by_solver(iss=iss)
    (finding,), _ = findings(lambda *run: outcome(*run) | {"lower_bound": 1000}, "table1")
    assert finding.headline.startswith(f"1. {verdict}: ISS comes close")
    assert all(figure in finding.text for figure in figures)


def test_a_baseline_that_wins_is_ahead_and_the_best_solver_is_the_one_to_use():
    (ranking, method), groups = findings(by_solver(h_ss=[936], s_ga=[1020], hybrid=[900]), "table2")
    assert "H-SS is 6.4% ahead and S-GA is 2.0% behind" in ranking.text
    assert "0 of 14" in ranking.text
    assert method.headline == "2. Use hybrid from 40 to 200 tasks."
    assert "0.0% for hybrid, 4.0% for H-SS" in method.text
    assert [claim.ours for claim in groups["1. Ranking"]][1] == "6.4% ahead [6.4, 6.4]"


def test_the_ranking_says_what_may_be_chance_and_how_long_the_baselines_run():
    def outcome(spec, number):
        if spec.setup.solver == "s-ga":
            return {"makespan": 1020} if spec.setup.time_limit else {"makespan": 980, "seconds": 3}
        return {"makespan": (980, 1010)[number % 2] if spec.setup.solver == "h-ss" else 1000}

    (ranking, _), _ = findings(outcome, "table2")
    own_lags = "H-SS is 0.5% ahead (its interval includes 0) and S-GA is 2.0% ahead, where"
    assert own_lags in ranking.text
    assert "1.0 and 3.0 times as long" in ranking.text
    assert ranking.text.endswith(
        "With 10 s for each, H-SS is 0.5% ahead (its interval includes 0) and S-GA is 2.0% behind."
    )


@pytest.mark.parametrize(("weakest", "hinges"), [(1100, True), (990, False)])
def test_the_ranking_hinges_on_effort_only_if_effort_can_turn_it(weakest, hinges):
    def outcome(spec, _):
        if spec.setup.solver == "h-ss":
            return {"makespan": weakest if spec.setup.grid["mutations"] == 3 else 950}
        return {"makespan": 1000}

    (finding,), _ = findings(outcome, "effort")
    assert ("hinges" in finding.headline) == hinges
    assert "ISS ends 5.3% above" in finding.text


@pytest.mark.parametrize(("savings", "doubt"), [([8, 8], ""), ([56, -40], ", which may be chance")])
def test_each_grid_is_summed_up_from_its_own_runs(savings, doubt):
    """The paper's d1 takes 408 minutes, others 500, and one setting saves 8 on average."""

    def outcome(spec, number):
        grid = spec.setup.grid
        if grid == {"d1": 50, "d2": 45}:
            return {"makespan": 408 - savings[number % 2]}
        return {"makespan": 408 if grid.get("d1") == 25 or grid.get("alpha") == 0.6 else 500}

    (finding,), _ = findings(outcome, "grid", "weights")
    assert re.fullmatch(
        r"The paper's setting of d1 and d2 ranks 2 of 63\. Against the best, d1 = 50 and d2 = 45, "
        rf"it is \d\.\d points of GAP behind{doubt}\. "
        r"The paper's setting of the weights of Eq\. \(16\) ranks 1 of 16\.",
        finding.text,
    )


def test_claims_without_a_finding_are_still_in_the_scorecard():
    written, groups = findings(lambda *_: {}, "grid", "case")
    assert not written
    assert {name: len(own) for name, own in groups.items() if own} == {
        "Parameters": 1,
        "Never testable": 2,
    }


def test_the_page_leads_with_findings_whose_links_lead_to_its_tables(tmp_path):
    options = ReproduceOptions(["table1", "table2"])
    small = runs_of("table1", lambda *_: {"lower_bound": 100})
    runs = [*small.runs, *runs_of("table2", by_solver(h_ss=[936, 950])).runs]
    write_reproduction(options, select_runs(options), runs, tmp_path)
    page = (tmp_path / "README.md").read_text(encoding="utf-8")
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.findall("^## (.*)", page, re.M)[:2] == ["Findings", "Scorecard"]
    links = re.findall(r"\]\(#(.*?)\)", page)
    assert len(links) == 3
    assert all(f'id="{link}"' in text for link in links for text in (page, html))
    rows = csv_records(tmp_path / "tables" / "scorecard.csv")
    assert len(rows) == 12
    assert not any(re.search(r"-\d", row["Ours [95% interval]"]) for row in rows)


def test_the_convergence_finding_names_what_held_and_the_part_that_iss_misses_most():
    def outcome(spec, _):
        last = {"iss": 20, "h-ss": 40, "s-ga": 60}[spec.setup.solver]
        points = (IterationPoint(n, n, 500 - min(n, last)) for n in range(100))
        makespan = {"iss without ADP": 1050, "iss without relinking": 1010}
        return {"makespan": makespan.get(spec.setup.label, 1000), "iterations": tuple(points)}

    (finding,), _ = findings(outcome, "convergence", "operators", "ablation")
    assert finding.headline.startswith("1. Holds in part")
    assert "converge in 20, 40 and 60 iterations" in finding.text
    assert "fewest iterations" in finding.text
    assert "better solution" not in finding.text
    assert "without ADP: 5.0 points of GAP behind" in finding.text


def test_a_variant_that_turns_the_order_is_counted():
    def outcome(spec, _):
        is_turned = spec.setup.solver == "s-ga" and "broader" in spec.instance.name
        return {"makespan": 900 if is_turned else 1000}

    (finding,), _ = findings(outcome, "effort", "sensitivity")
    assert finding.text.endswith(
        "is different in 1 of 3 variants, and ISS leads in 2. Of these rankings, 2 may be chance."
    )


def test_the_exact_method_that_proves_most_is_the_one_to_use_up_to_that_size():
    def outcome(spec, _):
        reach = {"mip-disjunctive": 14, "cp-sat": 27}.get(spec.setup.solver, 0)
        status = "optimal" if len(spec.instance.tasks) <= reach else "feasible"
        return {"status": status, "makespan": 900 if spec.setup.solver == "hybrid" else 1000}

    (_, method), _ = findings(outcome, "table2", "exact")
    assert method.headline == "2. Use cp-sat up to 27 tasks, and hybrid from 40 to 200 tasks."
    assert "by cp-sat up to 27 tasks and mip-disjunctive up to 14 tasks." in method.text


def test_a_run_with_two_labels_is_counted_once(tmp_path):
    options = ReproduceOptions(["table1"])
    runs = runs_of("table1", lambda *_: {"lower_bound": 100, "seconds": 60}).runs
    shared = [replace(run, key=f"{run.instance} {run.seed}") for run in runs]
    write_reproduction(options, select_runs(options), shared, tmp_path)
    page = (tmp_path / "README.md").read_text(encoding="utf-8")
    assert "Runs: 140, of which 0 failed. Their times add up to 140 minutes." in page


def test_the_scorecard_and_the_finding_give_the_effect_that_could_have_been_shown():
    noise = random.Random(0)
    (finding,), groups = findings(
        lambda *_: {"makespan": noise.randint(400, 420)}, "grid", "weights"
    )
    verdicts = [row[-1] for row in scorecard_table(groups).rows]
    assert finding.headline.startswith("1. Too small to tell")
    for claim, verdict in zip(groups["1. Parameters"], verdicts, strict=True):
        effect = f"could have shown {claim.least_effect}"
        assert re.search(r"shown \d\.\d points of GAP", effect)
        assert effect in verdict
        assert effect in finding.text
