import pytest

from paintsched import bundled_names, read_instance, read_profile
from paintsched.bundled import data_path
from paintsched.experiments.paper.parts import PARTS
from paintsched.experiments.paper.planning import Request, distinct, left_out, plan_parts
from paintsched.experiments.paper.variants import regenerated, variant_of, with_variants
from paintsched.experiments.store.digests import instance_digest


@pytest.fixture(scope="module")
def whole():
    return plan_parts(Request())


def keys(plans):
    return {plan.key for plan in plans}


def test_the_tables_cover_the_28_instances_and_table_2_has_ten_seeds(whole):
    names = {plan.instance.name for plan in whole["table1"] + whole["table2"]}
    assert sorted(names) == bundled_names()
    assert sum(plan.setup.time_limit is None for plan in whole["table2"]) == 14 * 3 * 10


def test_the_grid_is_the_papers(whole):
    """d1 from 20 to 50 and d2 from 5 to 45, in steps of 5, on ten instances with 50 tasks."""
    plans = [plan for plan in whole["grid"] if plan.setup.grid]
    assert {tuple(plan.setup.grid.values()) for plan in plans} == {
        (d1, d2) for d1 in range(20, 51, 5) for d2 in range(5, 46, 5)
    }
    assert (len(plans), {len(plan.instance.tasks) for plan in plans}) == (630, {50})


def test_no_instance_is_one_that_solvers_are_tuned_on(whole):
    assert max(plan.instance.meta["seed"] for plan in distinct(whole)) < 1000


def test_parts_share_runs_and_agree_on_what_labels_mean(whole):
    assert keys(whole["convergence"] + whole["operators"]) <= keys(whole["table2"])
    assert keys(distinct(whole)) == keys(plan for plans in whole.values() for plan in plans)


def test_paper_limits_change_only_the_cold_mip(whole):
    plans = plan_parts(Request(["table1"], paper_limits=True, backend="gurobi"))["table1"]
    before = keys(whole["table1"])
    changed = [plan.setup for plan in plans if plan.key not in before]
    assert len(changed) == 14
    for setup in changed:
        assert (setup.solver, setup.time_limit) == ("mip", 7200)
        assert setup.parameters == {"warm_start": False, "backend": "gurobi"}


def test_quick_says_what_it_left_out():
    request = Request(["table1"], quick=True)
    kept, skipped = left_out(request, plan_parts(request))
    assert kept.startswith("table1 kept 4 of 14 instances, 3 of 10 seeds")
    assert skipped == "not run: " + ", ".join(list(PARTS)[1:])


def test_the_bundled_profile_gives_the_bundled_instance_back():
    assert regenerated(read_instance("sp205"), read_profile()) == read_instance("sp205")


def test_another_profile_changes_every_instance_but_not_its_size(tmp_path):
    text = data_path("profile.toml").read_text().replace("paints = 4", "paints = 2")
    (tmp_path / "yard.toml").write_text(text)
    ours, theirs = (
        distinct(plan_parts(Request(list(PARTS), quick=True, profile=profile)))
        for profile in (None, tmp_path / "yard.toml")
    )
    assert [plan.instance.size for plan in ours] == [plan.instance.size for plan in theirs]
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
