import json

import pytest

from paintsched import bundled_names, check, check_bound, read_instance, read_schedule
from paintsched.bounds import lower_bound
from paintsched.bundled import confirmation_names, data_path
from paintsched.indexed import IndexedInstance


@pytest.mark.parametrize("name", bundled_names())
def test_each_bundled_instance_has_a_feasible_best_schedule(name):
    instance, path = read_instance(name), data_path("best", f"{name}.json")
    schedule, stated = read_schedule(path), json.loads(path.read_bytes())
    assert check(instance, schedule) == []
    assert lower_bound(IndexedInstance(instance)) <= stated["lower_bound"] <= schedule.makespan
    assert (stated["status"] == "optimal") == (stated["lower_bound"] == schedule.makespan)
    assert stated["solver"] and stated["meta"]


def test_each_fresh_instance_has_a_feasible_best_schedule_and_a_proof_or_a_lagrangian_bound():
    for name in confirmation_names():
        path = data_path("best", f"{name}.json")
        schedule, stated = read_schedule(path), json.loads(path.read_bytes())
        assert check(read_instance(name), schedule) == []
        assert stated["lower_bound"] <= schedule.makespan
        is_proved = stated["lower_bound"] == schedule.makespan
        assert (stated["status"] == "optimal") == is_proved
        assert is_proved or stated["meta"]["bound_solver"] == "lagrangian"


def bounds_with_no_optimum():
    """The larger certificates take seconds each."""
    for name in bundled_names():
        stated = json.loads(data_path("best", f"{name}.json").read_bytes())
        if stated["status"] != "optimal":
            marks = [] if name == "sp202" else [pytest.mark.slow]
            yield pytest.param(name, stated["lower_bound"], marks=marks, id=name)


@pytest.mark.parametrize(("name", "bound"), [*bounds_with_no_optimum()])
def test_each_bound_below_its_best_schedule_has_a_certificate(name, bound):
    assert check_bound(name, data_path("best", "certificates", f"{name}.json.gz")) == bound
