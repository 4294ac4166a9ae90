from dataclasses import replace

import gurobipy
import highspy
import pytest
from support import build

from paintsched import Assignment, Schedule, write_instance, write_schedule

# The neighbours run in turn, under P's pump, and one of them mixes: 2 + 3 + 4. The names would
# break either format if they got into the file.
INSTANCE = build(
    {
        "pump\nEnd": {"type": "pump"},
        "a <= 1": {"minutes": {"A": 3}, "paint": "red", "pump": "pump\nEnd"},
        "b": {"minutes": {"B": 4}, "paint": "red", "pump": "pump\nEnd", "neighbors": ["a <= 1"]},
    },
    pumpers=["P"],
    mixing_minutes=2,
)


@pytest.fixture
def source(tmp_path):
    write_instance(INSTANCE, path := tmp_path / "instance.json")
    return path


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("name", ["mip", "mip-disjunctive"])
def test_both_libraries_read_the_file_and_find_the_optimum(cli, source, name, suffix):
    target = source.with_name(f"model.{suffix}")
    assert cli("export", source, target, "--solver", name).code == 0
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(target))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(9)
    with (
        gurobipy.Env(params={"OutputFlag": 0}) as environment,
        gurobipy.read(str(target), environment) as model,
    ):
        model.optimize()
        assert model.ObjVal == pytest.approx(9)


def test_a_start_sets_the_horizon_and_must_be_feasible(cli, source):
    rows = [
        Assignment("pump\nEnd", "P", 0, 20),
        Assignment("a <= 1", "A", 0, 5, True),
        Assignment("b", "B", 16, 20),
    ]
    start, target = source.with_name("start.json"), source.with_name("model.lp")
    write_schedule(INSTANCE, Schedule(rows), start)
    assert "horizon 20 minutes" in cli("export", source, target, "--start", start).out
    write_schedule(INSTANCE, Schedule([*rows[:2], Assignment("b", "B", 0, 4)]), start)
    outcome = cli("export", source, target, "--start", start)
    assert outcome.code == 2
    assert "Eq. (15)" in outcome.err
    quick = [
        Assignment("pump\nEnd", "P", 0, 2),
        replace(rows[1], end=1),
        Assignment("b", "B", 1, 2),
    ]
    write_schedule(INSTANCE, Schedule(quick, now=2), start)
    assert "Eq. (7)" in cli("export", source, target, "--start", start).err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["sp101", "model.txt"], "should end in .lp or .mps"),
        (["sp101", "model.lp", "--solver", "cp-sat"], "only mip and mip-disjunctive"),
        (["sp214", "model.lp"], "too large for mip"),
    ],
)
def test_bad_requests_write_nothing(cli, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    outcome = cli("export", *arguments)
    assert outcome.code == 2
    assert cause in outcome.err
    assert not list(tmp_path.iterdir())
