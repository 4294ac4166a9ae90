"""A program written against a release keeps working."""

import json
import runpy
from pkgutil import resolve_name

import public_api

import paintsched
from paintsched.experiments import bench


def lines(path):
    return set(path.read_text("utf-8").splitlines())


def test_every_name_argument_position_and_flag_remains(release):
    assert lines(release / "surface.txt") - set(public_api.surface()) == set()


def test_optional_arguments_stay_optional_and_keep_their_defaults(release):
    assert lines(release / "defaults.txt") - set(public_api.defaults()) == set()


def test_arguments_added_since_are_optional(release):
    released = lines(release / "surface.txt")
    required = {
        f"{name}({argument.name})"
        for name, value in public_api.public_objects_and_members().items()
        for argument in public_api.arguments(value)
        if name in released and not public_api.is_optional(argument)
    }
    assert required - released == set()


def test_public_names_and_entry_points_are_importable_where_they_were_defined(release):
    current = public_api.public_objects()
    current |= {f"{point.group} {point.name}": point.load() for point in public_api.entry_points()}
    for name, location in json.loads((release / "modules.json").read_bytes()).items():
        assert resolve_name(location) is current[name], name


def test_every_solver_takes_its_released_parameters(release):
    """Defaults are part of a run's key, so they change only along with the solver's version."""
    solvers = public_api.installed_solvers()
    versions = json.loads((release / "versions.json").read_bytes())
    for name, values in json.loads((release / "parameters.json").read_bytes()).items():
        solver = solvers[name]
        assert solver.parse_parameters(values).model_dump(mode="json").items() >= values.items()
        if solver.version == versions[name]:
            assert solver.parse_parameters({}).model_dump(mode="json").items() >= values.items()


def test_a_users_solver_improves_on_its_first_schedule(release, plain_day):
    instance = paintsched.read_instance(plain_day)
    solver = runpy.run_path(str(release / "hill_climbing.py"))["solver"]
    result = paintsched.solve(instance, solver, seed=1, max_iterations=200, moves=2)
    assert not paintsched.check(instance, result.schedule)
    assert [point.iteration for point in result.iterations] == list(range(201))
    assert result.makespan < result.iterations[0].makespan


def test_a_users_genetic_algorithm_keeps_to_its_budget(since_tuning, plain_day):
    solver = f"{since_tuning / 'genetic_algorithm.py'}:ga"
    result = paintsched.solve(plain_day, solver, max_evaluations=400)
    assert not paintsched.check(plain_day, result.schedule)
    assert 400 <= result.evaluations <= 410


def test_bench_takes_the_settings_that_its_signature_does_not_name(release):
    limits = {"time_limit": 60, "threads": 1, "hard_time_limit": 600, "memory_limit": 4096}
    runs = bench(release / "day.json", "dispatch", title="Limits", seeds=[7], **limits)
    assert runs[["status", "seed", "time_limit"]].to_numpy().tolist() == [["feasible", 7, 60]]
