"""What scripts and notebooks pass in: numpy values, paths and names. And what they are shown."""

import json
from dataclasses import asdict, astuple
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pytest
from support import CASES, case, serial_schedule

import paintsched
from paintsched import Assignment, Instance, RunContext, Schedule, Solver, SolverParameters, solve

DAY = case("r04x010")


def serial(instance, context):
    return serial_schedule(context.indexed)


def test_an_instance_of_numpy_values_is_its_plain_twin():
    """A float32 counts as the decimal that it prints as, or Eq. (1) could round up a minute."""

    def instance(whole, number, text, array):
        return Instance(
            name=text("day"),
            meta={whole(1): array([0.1, 2])},
            parameters={"efficiency": array([1, 0.9, 0.8, 0.7, 0.6]), "mixing_minutes": whole(5)},
            workers=[{"id": whole(7), "skills": {text("cabin"): whole(3)}}],
            tasks=[
                {"id": whole(1), "type": text("cabin"), "area": number(12.3)},
                {"id": text("b"), "minutes": {whole(7): whole(4)}, "after": array([1])},
            ],
        )

    twin = instance(np.int16, np.float32, np.str_, lambda items: np.array(items, np.float32))
    assert twin == instance(int, float, str, list)
    assert json.loads(twin.model_dump_json())["meta"] == {"1": [0.1, 2]}
    with pytest.raises(ValueError, match="should be a number"):
        paintsched.Task(id="a", area=np.True_)


def test_generate_and_the_context_take_numpy_integers_and_paths(tmp_path):
    paintsched.write_profile(paintsched.read_profile(), file := tmp_path / "yard.toml")
    workers, tasks, blocks, seed = np.array([4, 12, 2, 5], np.int8)
    drawn = paintsched.generate(workers, tasks, blocks=blocks, seed=seed, profile=file)
    assert drawn == paintsched.generate(4, 12, blocks=2, seed=5)
    assert type(RunContext("sp101", seed=seed).seed) is int


def test_a_solver_gets_and_gives_plain_values():
    class Mixed(SolverParameters):
        size: Literal[1, 2] = 1
        file: str = ""
        weights: list[float] = []  # noqa: RUF012

    def from_arrays(instance, parameters, context):
        context.count_evaluations(np.int64(1))
        rows = serial_schedule(context.indexed).assignments
        columns = map(np.array, zip(*map(astuple, rows), strict=True))
        context.report_schedule(Schedule(map(Assignment, *columns)))
        context.report_iteration(np.int64(0))
        context.details.update(dict(parameters), counts={np.int64(1): np.arange(2)})

    one, two = np.arange(1, 3)
    arguments = {"seed": one, "threads": one, "time_limit": np.float32(60), "max_evaluations": two}
    parameters = {"size": two, "file": Path("a"), "weights": np.ones(1)}
    result = solve(DAY, Solver("arrays", from_arrays, Mixed), **arguments, **parameters)
    written = json.loads(json.dumps(asdict(result)))
    assert written["details"] == {"size": 2, "file": "a", "weights": [1], "counts": {"1": [0, 1]}}
    assert written["schedule"]["assignments"][0]["mixes"] is False


def test_a_parameter_that_takes_an_array_keeps_it():
    class AnyTable(SolverParameters):
        table: Any = None

    table = np.eye(2)
    assert Solver("any", serial, AnyTable).parse_parameters({"table": table}).table is table


@pytest.mark.parametrize("source", ["sp101", CASES / "r04x010.json"])
def test_a_name_or_a_path_goes_wherever_an_instance_does(source, tmp_path):
    result, instance = solve(source, serial), paintsched.read_instance(source)
    assert paintsched.check(source, result.schedule) == []
    assert paintsched.fit(source) == paintsched.fit([source]) == paintsched.fit([instance])
    paintsched.write_gantt(source, result, file := tmp_path / "chart.html")
    assert f"{instance.name}: makespan {result.makespan}" in file.read_text("utf-8")


def test_reprs_fit_on_a_line():
    instance = paintsched.read_instance("sp205")
    result, fitted = solve(instance, serial), paintsched.fit(instance)
    assert repr(instance) == str(instance) == "<Instance 'sp205': 15 workers, 105 tasks>"
    assert repr(result).startswith(
        f"<Result of serial on sp205: feasible, makespan {result.makespan}"
    )
    samples = fitted.times["cabin"], fitted.ranges["skills"], fitted.densities["neighbors"]
    for shown in (result, result.schedule, Solver("a", serial), fitted, fitted.profile, *samples):
        assert len(repr(shown)) < 100


def test_a_schedule_as_a_frame():
    rows = Assignment("a", "A", 0, 5, mixes=True), Assignment("b", "A", 5, 9)
    frame = Schedule(rows).to_frame()
    assert frame.to_dict("records") == [asdict(row) for row in rows]
    assert list(Schedule(()).to_frame()) == list(frame)
