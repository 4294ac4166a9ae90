"""Generated families of instances, and the tags and features that their runs carry."""

import pytest
from engine import solver, specs_of

from paintsched import InputError, Result, generate, read_profile, write_profile
from paintsched.experiments.execution.runner import execute
from paintsched.experiments.spec.experiment import read_experiment
from paintsched.experiments.store.digests import instance_digest
from paintsched.experiments.store.files import read_runs, write_run
from paintsched.instance_features import features

SIZE = {"workers": 6, "tasks": 12}


def test_a_file_draws_seeds_from_profiles_and_tags_them(tmp_path):
    scarce = read_profile().model_copy(update={"scale": {"skills": 0.5}})
    write_profile(scarce, tmp_path / "scarce.toml")
    (tmp_path / "trial.toml").write_text("""
        solvers = ["dispatch"]
        instances = [
            { workers = 6, tasks = 12, seeds = 2 },
            { workers = 6, tasks = 12, seed = [1, 2], profile = "scarce.toml", tags = { n = 2 } },
            { workers = 6, tasks = 12, seed = 1, profile = { name = "x", scale.skills = 0.5 } },
            { workers = 6, tasks = 12, seed = [7, 8], name = "mine" },
            { path = "sp10[12]", tags = { set = "small" } },
            "sp101",
        ]""")
    days = read_experiment(tmp_path / "trial.toml").instances
    assert [day.name for day in days] == [
        *("g6x12-0", "g6x12-1", "scarce-g6x12-1", "scarce-g6x12-2", "x-g6x12-1"),
        *("mine-7", "mine-8", "sp101", "sp102"),
    ]
    assert days[1] == generate(6, 12, seed=1)
    drawn = instance_digest(generate(6, 12, seed=1, profile=scarce))
    assert instance_digest(days[1]) != drawn == instance_digest(days[2]) == instance_digest(days[4])
    tags = [day.meta.get("tags") for day in days]
    assert tags == [None, None, *[{"n": 2}] * 2, None, None, None, *[{"set": "small"}] * 2]


def test_runs_carry_features_and_their_latest_tags_without_being_made_again(tmp_path):
    [spec] = specs_of(solver("raises"), instances=[SIZE | {"tags": {"crew": "a"}}])
    write_run(tmp_path, spec.record(Result("", "", "unknown", None, None, 0.0)))
    retagged = specs_of(solver("raises"), instances=[SIZE | {"tags": {"crew": "b", "old": True}}])
    [run] = execute(retagged, tmp_path)
    assert (run.status, run.tags) == ("unknown", {"crew": "b", "old": True})
    assert run.features == features(generate(**SIZE)) and read_runs(tmp_path) == [run]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"seed": []}, "at least one seed"),
        ({"seed": [1, 1]}, "none twice"),
        ({"seed": 1, "seeds": 2}, "not both"),
        ({"seeds": 10**9}, "their number from 1"),
        ({"profile": "absent.toml"}, "absent.toml"),
        ({"profile": {"scale": {"skils": 2}}}, "did you mean 'skills'"),
        ({"profile": 3}, "a file or a table"),
        ({"tags": {"a": [1]}}, "tags, a"),
    ],
    ids=str,
)
def test_a_mistake_is_named(keys, words):
    with pytest.raises(InputError, match=words):
        specs_of("dispatch", instances=[SIZE | keys])
