import pytest
from hypothesis import given, settings, strategies
from support import ROOT, serial_schedule

from paintsched import InputError, bundled_names, check, generate, write_instance
from paintsched.distributions.suite import SIZES, suite_instance
from paintsched.indexed import IndexedInstance


def test_the_suite_is_what_is_bundled():
    assert list(bundled_names()) == list(SIZES)
    assert len(SIZES) == 28


@pytest.mark.parametrize("name", SIZES)
def test_bundled_instances_regenerate_byte_for_byte(name, tmp_path):
    write_instance(suite_instance(name), tmp_path / "again.json")
    bundled = ROOT / "data" / "instances" / f"{name}.json"
    assert (tmp_path / "again.json").read_bytes() == bundled.read_bytes()


@settings(max_examples=60)
@given(strategies.integers(2, 12), strategies.integers(4, 70), strategies.integers(0, 10**6))
def test_every_instance_has_its_size_and_a_schedule(workers, tasks, seed):
    instance = generate(workers, tasks, seed=seed)
    assert (len(instance.workers), len(instance.tasks)) == (workers, tasks)
    assert check(instance, serial_schedule(IndexedInstance(instance))) == []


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
