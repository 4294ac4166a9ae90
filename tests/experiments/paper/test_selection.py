from collections import Counter

import pytest

from paintsched import bundled_names, read_instance, read_profile
from paintsched.bundled import data_path
from paintsched.experiments.paper.parts import PARTS
from paintsched.experiments.paper.parts.sensitivity import variant_of, with_variants
from paintsched.experiments.paper.selection import ReproduceOptions, distinct, left_out, select_runs
from paintsched.experiments.store.digests import instance_digest


@pytest.fixture(scope="module")
def whole():
    return select_runs(ReproduceOptions())


def keys(specs):
    return {spec.key for spec in specs}


def test_the_tables_cover_the_28_instances_and_table_2_has_all_four_heuristics(whole):
    names = {spec.instance.name for spec in whole["table1"] + whole["table2"]}
    assert sorted(names) == bundled_names()
    assert sum(spec.setup.time_limit is None for spec in whole["table2"]) == 14 * 4 * 3


def test_every_reported_figure_has_three_seeds_behind_it(whole):
    """`dispatch` makes no random choice, and Table 1 takes only proofs from `cp-sat`."""
    counts = Counter((spec.instance.name, spec.setup.label) for spec in distinct(whole))
    assert {label for (_, label), seeds in counts.items() if seeds < 3} == {"dispatch", "cp-sat"}


def test_the_grid_is_the_papers(whole):
    """d1 from 20 to 50 and d2 from 5 to 45, in steps of 5, on ten instances with 50 tasks."""
    specs = [spec for spec in whole["grid"] if spec.setup.grid]
    assert {tuple(spec.setup.grid.values()) for spec in specs} == {
        (d1, d2) for d1 in range(20, 51, 5) for d2 in range(5, 46, 5)
    }
    assert (len(specs), {len(spec.instance.tasks) for spec in specs}) == (63 * 10 * 3, {50})


def test_no_instance_is_one_that_solvers_are_tuned_on(whole):
    assert max(spec.instance.meta["seed"] for spec in distinct(whole)) < 1000


def test_parts_share_runs_and_agree_on_what_labels_mean(whole):
    assert keys(whole["operators"]) <= keys(whole["convergence"])
    assert len(keys(whole["convergence"]) & keys(whole["table2"])) == 3 * 3
    assert keys(distinct(whole)) == keys(spec for specs in whole.values() for spec in specs)


def test_paper_limits_change_only_the_cold_mip_and_a_backend_only_table_1(whole):
    options = ReproduceOptions(["table1", "exact"], paper_limits=True, backend="gurobi")
    before = keys(whole["table1"] + whole["exact"])
    changed = [spec.setup for spec in distinct(select_runs(options)) if spec.key not in before]
    assert Counter(
        (s.solver, s.time_limit, s.parameters["warm_start"], s.parameters["backend"])
        for s in changed
    ) == {("mip", 7200, False, "gurobi"): 14 * 3, ("mip", 20, True, "gurobi"): 14 * 3}


def test_quick_says_what_it_left_out():
    options = ReproduceOptions(["table1"], quick=True)
    kept, skipped = left_out(options, select_runs(options))
    assert kept.startswith("table1 kept 4 of 14 instances, 1 of 10 seeds")
    assert skipped == "not run: " + ", ".join(list(PARTS)[1:])


def test_the_bundled_profile_gives_the_same_instances_back(whole):
    again = select_runs(ReproduceOptions(["case", "weights"], profile=data_path("profile.toml")))
    assert again["case"][0].instance == read_instance("sp205")
    assert keys(again["weights"]) == keys(whole["weights"])


def test_another_profile_changes_every_instance_but_not_its_size(tmp_path):
    text = data_path("profile.toml").read_text().replace("paints = 4", "paints = 2")
    (tmp_path / "yard.toml").write_text(text)
    ours, theirs = (
        distinct(select_runs(ReproduceOptions(list(PARTS), quick=True, profile=profile)))
        for profile in (None, tmp_path / "yard.toml")
    )
    assert [spec.instance.size for spec in ours] == [spec.instance.size for spec in theirs]
    assert not keys(ours) & keys(theirs)


def test_each_variant_changes_one_assumption():
    variants = with_variants(read_instance("sp205"), read_profile())
    base, narrow, broad, delayed = variants
    skills = [sum(len(worker.skills) for worker in each.workers) for each in (narrow, base, broad)]
    assert skills[0] < skills[1] < skills[2]
    assert all(each.tasks == base.tasks for each in variants)
    assert (delayed.parameters.share_delay_minutes, delayed.workers) == (10, base.workers)
    assert (
        len(set(map(instance_digest, variants))) == len({variant_of(v.name) for v in variants}) == 4
    )
