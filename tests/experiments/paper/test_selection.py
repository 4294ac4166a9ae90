from collections import Counter
from itertools import product

import numpy as np
import pytest
from support import ROOT

from paintsched import bundled_names, features, generate, read_instance, read_profile
from paintsched.bundled import confirmation_names, data_path
from paintsched.experiments.paper.parts import PARTS
from paintsched.experiments.paper.parts.sensitivity import with_families
from paintsched.experiments.paper.selection import ReproduceOptions, distinct, left_out, select_runs


@pytest.fixture(scope="module")
def whole():
    return select_runs(ReproduceOptions())


def keys(specs):
    return {spec.key for spec in specs}


def test_the_tables_cover_the_named_instances_and_the_confirmation_set(whole):
    def names(*parts):
        return sorted({spec.instance.name for part in parts for spec in whole[part]})

    assert names("table1", "table2") == bundled_names()
    assert names("fresh-small", "fresh-large") == confirmation_names()


def test_the_confirmation_set_is_drawn_as_the_plan_says():
    expected = {}
    for name, draw in product(bundled_names(), range(1, 6)):
        named, fresh = read_instance(name), f"fresh{name[2:]}-{draw}"
        size, seed = (len(named.workers), len(named.tasks)), 10_000 * draw + int(name[2:])
        expected[fresh] = generate(*size, blocks=named.meta["blocks"], seed=seed, name=fresh)
    assert {name: read_instance(name) for name in confirmation_names()} == expected


def test_the_manual_names_every_part():
    manual = (ROOT / "docs/reproducing.md").read_text(encoding="utf-8")
    assert all(f"| `{name}` |" in manual for name in PARTS)


def test_the_grid_is_the_papers(whole):
    """d1 from 20 to 50 and d2 from 5 to 45, in steps of 5, on ten instances with 50 tasks."""
    specs = [spec for spec in whole["grid"] if spec.setup.grid]
    assert {tuple(spec.setup.grid.values()) for spec in specs} == {
        (d1, d2) for d1 in range(20, 51, 5) for d2 in range(5, 46, 5)
    }
    assert (len(specs), {len(spec.instance.tasks) for spec in specs}) == (63 * 10 * 3, {50})


def test_parts_share_runs_and_agree_on_what_labels_mean(whole):
    assert keys(whole["operators"]) <= keys(whole["convergence"])
    assert len(keys(whole["convergence"]) & keys(whole["table2"])) == 3 * 3
    assert keys(distinct(whole)) == keys(spec for specs in whole.values() for spec in specs)


def test_paper_limits_and_a_backend_change_only_the_mips_of_table_1(whole):
    options = ReproduceOptions(["table1", "exact"], paper_limits=True, backend="gurobi")
    before = keys(whole["table1"] + whole["exact"])
    changed = [spec.setup for spec in distinct(select_runs(options)) if spec.key not in before]
    assert Counter(
        (s.solver, s.time_limit, s.parameters["warm_start"], s.parameters["backend"])
        for s in changed
    ) == {("mip", 7200, False, "gurobi"): 14}


def test_quick_says_what_it_left_out():
    options = ReproduceOptions(["table1"], quick=True)
    kept, skipped = left_out(options, select_runs(options))
    assert kept.startswith("table1 kept 4 of 14 instances, 1 of 3 seeds")
    assert skipped == "not asked for: " + ", ".join(list(PARTS)[1:])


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


def test_each_family_changes_one_thing():
    base, *families = map(features, with_families(read_instance("fresh203-1"), read_profile()))
    names = "skill_share", "pump_worker_share", "neighbors_per_task", "pot_life_minutes"
    changes = [[np.sign(family[name] - base[name]) for name in names] for family in families]
    assert np.array_equal(changes, np.diag([-1, -1, 1, -1]))
