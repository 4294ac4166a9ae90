"""Files that a release wrote open whole. Expected values are read without paintsched."""

import json
import tomllib

import pytest

import paintsched
from paintsched.experiments.tuning.definition import define_tuning


def without_header(document):
    return {key: value for key, value in document.items() if key not in ("format", "version")}


def test_an_instance_has_every_value_of_its_file(release):
    instance = paintsched.read_instance(release / "day.json")
    expected = without_header(json.loads((release / "day.json").read_bytes()))
    assert instance.model_dump(mode="json", exclude_unset=True) == expected


@pytest.mark.parametrize("name", ["day.xlsx", "day-sheets"])
def test_spreadsheets_hold_the_same_instance(release, name):
    expected = paintsched.read_instance(release / "day.json")
    assert paintsched.read_instance(release / name) == expected


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_a_schedule_has_every_assignment_and_is_still_feasible(release, name):
    expected = json.loads((release / "plan.json").read_bytes())["assignments"]
    schedule = paintsched.read_schedule(release / name)
    assert len(schedule.assignments) == len(expected)
    assert set(schedule.assignments) == {paintsched.Assignment(**row) for row in expected}
    assert not paintsched.check(paintsched.read_instance(release / "day.json"), schedule)


def test_a_tuning_file_has_every_value_of_its_file(since_tuning):
    path = since_tuning / "tuning.toml"
    tuning = define_tuning([path], {})
    expected = without_header(tomllib.loads(path.read_text("utf-8")))
    for key in ("instances", "confirm"):
        assert list(getattr(tuning, key)) == [paintsched.generate(**i) for i in expected.pop(key)]
    assert tuning.model_dump(mode="json").items() >= expected.items()


def test_a_profile_has_every_value_of_its_file(release):
    profile = paintsched.read_profile(release / "profile.toml")
    expected = without_header(tomllib.loads((release / "profile.toml").read_text("utf-8")))
    assert profile.model_dump(mode="json", exclude_unset=True) == expected
