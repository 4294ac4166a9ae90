import tomllib

import pytest
from hypothesis import given, settings, strategies
from support import ROOT, serial_schedule

from paintsched import (
    InputError,
    bundled_names,
    check,
    generate,
    read_instance,
    read_profile,
    write_instance,
    write_profile,
)
from paintsched.generator import regenerate
from paintsched.indexed import IndexedInstance
from paintsched.instance_features import features

# Workers, tasks and blocks. The paper fixes 12×35, 12×40, and sp205's workers and blocks.
# From sp204 on, blocks have the dozen areas of a real one; smaller days have cut-down blocks.
SIZES = {
    "sp101": (3, 6, 1),
    "sp102": (3, 8, 1),
    "sp103": (4, 10, 2),
    "sp104": (4, 12, 2),
    "sp105": (5, 14, 2),
    "sp106": (5, 16, 2),
    "sp107": (6, 18, 2),
    "sp108": (7, 20, 2),
    "sp109": (8, 22, 3),
    "sp110": (8, 24, 3),
    "sp111": (9, 27, 3),
    "sp112": (10, 30, 3),
    "sp113": (11, 32, 4),
    "sp114": (12, 35, 4),
    "sp201": (12, 40, 4),
    "sp202": (12, 50, 4),
    "sp203": (13, 60, 5),
    "sp204": (14, 75, 5),
    "sp205": (15, 105, 7),
    "sp206": (16, 105, 7),
    "sp207": (18, 110, 7),
    "sp208": (20, 120, 8),
    "sp209": (20, 135, 9),
    "sp210": (22, 140, 9),
    "sp211": (24, 150, 10),
    "sp212": (26, 165, 11),
    "sp213": (28, 180, 12),
    "sp214": (30, 200, 13),
}


def test_the_suite_is_what_is_bundled():
    assert list(bundled_names()) == list(SIZES)
    assert len(SIZES) == 28


@pytest.mark.parametrize("name", SIZES)
def test_bundled_instances_regenerate_byte_for_byte(name, tmp_path):
    """The seed of each is the number in its name."""
    workers, tasks, blocks = SIZES[name]
    instance = generate(workers, tasks, blocks=blocks, seed=int(name[2:]), name=name)
    assert regenerate(read_instance(name)) == instance
    write_instance(instance, tmp_path / "again.json")
    bundled = ROOT / "data" / "instances" / f"{name}.json"
    assert (tmp_path / "again.json").read_bytes() == bundled.read_bytes()


@settings(max_examples=60)
@given(strategies.integers(2, 12), strategies.integers(4, 70), strategies.integers(0, 10**6))
def test_every_instance_has_its_size_and_a_schedule(workers, tasks, seed):
    instance = generate(workers, tasks, seed=seed)
    assert (len(instance.workers), len(instance.tasks)) == (workers, tasks)
    assert check(instance, serial_schedule(IndexedInstance(instance))) == []


PROFILE = read_profile()
# What each factor of a profile's scale may change, and the feature that measures it.
FEATURES = {
    "skills": "skill_share",
    "pump_workers": "pump_worker_share",
    "priorities": "order_strength",
    "neighbors": "neighbors_per_task",
}
factors = strategies.sampled_from([0, 0.2, 0.5, 1, 1.5, 3, 1000])
scales = strategies.fixed_dictionaries(dict.fromkeys(FEATURES, factors))
sizes = strategies.tuples(strategies.integers(2, 12), strategies.integers(4, 40))
seeds = strategies.integers(0, 10**6)


def scaled(**scale):
    return PROFILE.model_copy(update={"scale": scale})


def parts(instance):
    """What each factor decides, as a set, and all the rest."""
    skills = {(w.id, *skill) for w in instance.workers for skill in w.skills.items()}
    sprayed = [task for task in instance.tasks if task.pump]
    return {
        "skills": {skill for skill in skills if skill[1] != "pump"},
        "pump_workers": {skill for skill in skills if skill[1] == "pump"},
        # An area that follows no other area follows the pre-spraying.
        "priorities": {(t.id, other) for t in sprayed for other in t.after if "pre" not in other},
        "neighbors": {(task.id, other) for task in sprayed for other in task.neighbors},
        "tasks": [task.model_dump(exclude={"after", "neighbors"}) for task in instance.tasks],
    }


@settings(max_examples=60)
@given(sizes, seeds, scales, strategies.sampled_from([*FEATURES]))
def test_a_greater_factor_adds_to_its_own_part_and_leaves_the_rest(size, seed, scale, key):
    lower = generate(*size, seed=seed, profile=scaled(**scale))
    higher = generate(*size, seed=seed, profile=scaled(**scale | {key: scale[key] + 0.7}))
    assert check(lower, serial_schedule(IndexedInstance(lower))) == []
    fewer, more = parts(lower), parts(higher)
    assert fewer.pop(key) <= more.pop(key)
    assert fewer == more


@pytest.mark.parametrize("key", FEATURES)
def test_a_factor_multiplies_its_count_and_moves_its_feature(key):
    days = [generate(60, 300, seed=3, profile=scaled(**{key: factor})) for factor in (0.5, 1, 1.5)]
    low, usual, high = (len(parts(day)[key]) for day in days)
    assert (low / usual, high / usual) == pytest.approx((0.5, 1.5), abs=0.1)
    low, usual, high = (features(day)[FEATURES[key]] for day in days)
    assert low < usual < high


def test_factors_of_one_change_nothing():
    for seed in range(10):
        plain = generate(2 + seed, 30, seed=seed)
        assert generate(2 + seed, 30, seed=seed, profile=scaled()).model_dump_json() == (
            plain.model_dump_json()
        )


def test_the_pot_life_changes_no_draw():
    short = PROFILE.model_copy(update={"parameters": {"pot_life_minutes": 200}})
    day = generate(8, 40, seed=2, profile=short)
    assert day.parameters.pot_life_minutes == 200
    assert parts(day) == parts(generate(8, 40, seed=2))


@pytest.mark.parametrize(("profile", "version"), [(PROFILE, 1), (scaled(skills=0.5), 2)])
def test_a_profile_is_written_in_the_earliest_version_that_holds_it(profile, version, tmp_path):
    write_profile(profile, path := tmp_path / "profile.toml")
    document = tomllib.loads(path.read_text())
    assert (document["version"], "scale" in document) == (version, version == 2)
    assert read_profile(path) == profile


def test_seeds_differ():
    assert generate(5, 20, seed=1).tasks != generate(5, 20, seed=2).tasks


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"workers": 1, "tasks": 10}, "workers must be"),
        ({"workers": 3, "tasks": 7, "blocks": 2}, "tasks must be 8"),
        ({"workers": 3, "tasks": 7, "blocks": 0}, "blocks must be"),
        ({"workers": 3, "tasks": 7, "seed": -1}, "seed must"),
    ],
)
def test_impossible_sizes_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        generate(**arguments)


@given(seed=strategies.integers(0, 10**6))
@settings(max_examples=10)
def test_wages_change_nothing_else(seed):
    paid = generate(6, 20, seed=seed, wages=True)
    assert regenerate(paid) == paid
    assert all(worker.wage > 0 for worker in paid.workers)
    unpaid = [worker.model_copy(update={"wage": None}) for worker in paid.workers]
    assert paid.model_copy(update={"workers": unpaid}) == generate(6, 20, seed=seed)


def test_a_profile_with_wages_a_deadline_and_an_objective(tmp_path):
    wages = {"base": 10, "per_skill": 2, "per_level": 3, "spread": 0}
    parameters = {"deadline": 500, "objective": "cost"}
    profile = read_profile().model_copy(update={"wages": wages, "parameters": parameters})
    write_profile(profile, file := tmp_path / "paid.toml")
    assert (tomllib.loads(file.read_text())["version"], read_profile(file)) == (3, profile)
    day = generate(6, 20, profile=file)
    assert (day.parameters.deadline, day.parameters.objective) == (500, "cost")
    for worker in day.workers:
        levels = [level for kind, level in worker.skills.items() if kind != "pump"]
        wage = 10 + 2 * len(worker.skills) + 3 * (sum(levels) / len(levels) - 1)
        assert worker.wage == pytest.approx(wage, abs=0.051)
