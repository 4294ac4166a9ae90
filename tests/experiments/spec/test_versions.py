"""Which changes to a solver, or to those that it uses, make its stored runs stale."""

from dataclasses import replace

import pytest
from engine import TINY, specs_of
from public_api import entry_points
from pydantic import create_model

from paintsched import InputError, Result, Solver, solve
from paintsched.experiments.execution.runner import execute
from paintsched.experiments.store.files import finished_runs, read_runs, write_roster, write_run


@pytest.fixture
def change(monkeypatch):
    """Replace fields of an installed solver."""

    def apply(name, **fields):
        [point] = entry_points().select(group="paintsched.solvers", name=name)
        monkeypatch.setattr(f"{point.module}.{point.attr}", replace(point.load(), **fields))
        return point.load()

    return apply


def key_of(solver, **parameters):
    return specs_of({"solver": solver, "parameters": parameters})[0].key


def store(folder, specs, **fields):
    write_roster(folder, specs)
    for spec in specs:
        result = Result(spec.instance.name, spec.setup.solver, "unknown", None, 7, 0.1)
        write_run(folder, replace(spec.record(result), **fields))


def with_default(parameters, default):
    return create_model("Extended", __base__=parameters, extra=(int, default))


def test_a_new_version_reaches_all_that_use_it_even_in_a_circle(change):
    change("h-ss", uses=["s-ga"])
    change("s-ga", uses=["h-ss", "iss"])
    solvers = "h-ss", "s-ga", Solver("mine", print, uses="h-ss"), "dispatch"
    before = list(map(key_of, solvers))
    change("iss", version="new")
    assert [key_of(solver) in before for solver in solvers] == [False, False, False, True]


def test_using_a_solver_at_its_released_version_changes_no_key(change):
    change("s-ga", version="2", uses=())
    before = key_of("h-ss")
    change("h-ss", uses=["s-ga"])
    assert key_of("h-ss") == before


def test_using_an_unknown_solver_is_refused():
    with pytest.raises(InputError, match="mine: uses: unknown solver 'isss'"):
        key_of(Solver("mine", print, uses=["isss"]))


@pytest.mark.parametrize("version", ["2", "later"])
def test_an_added_parameter_counts_only_away_from_its_default(change, version, tmp_path):
    parameters = change("iss", version=version).parameters
    before = key_of("iss")
    store(tmp_path, specs_of("iss", seeds=[0]))
    change("iss", parameters=with_default(parameters, 1))
    assert key_of("iss") == key_of("iss", extra=1) == before != key_of("iss", extra=2)
    store(tmp_path, specs_of("iss", seeds=[1]))
    assert len(finished_runs(tmp_path, specs_of("iss", seeds=2))) == len(read_runs(tmp_path)) == 2

    change("iss", parameters=with_default(parameters, 2))
    assert finished_runs(tmp_path, specs_of("iss", seeds=[1])) == {}


def test_a_changed_default_of_a_released_parameter_changes_the_key(change):
    before, parameters = key_of("iss"), change("iss").parameters
    change("iss", parameters=create_model("Changed", __base__=parameters, population=(int, 7)))
    assert key_of("iss") != before == key_of("iss", population=200)


def test_a_run_is_stale_once_a_solver_that_it_called_has_a_new_version(change, tmp_path):
    def calls_on_one_seed(instance, context):
        if context.seed:
            return solve(instance, "cp-sat", warm_start=False).schedule
        return None

    specs = specs_of(calls_on_one_seed, instances=["sp101"], seeds=2)
    runs = execute(specs, tmp_path, jobs=1)
    assert [list(run.used_solvers) for run in runs] == [[], ["cp-sat"]]
    assert len(finished_runs(tmp_path, specs)) == 2
    change("cp-sat", version="new")
    assert [run.seed for run in finished_runs(tmp_path, specs).values()] == [0]


def test_a_released_run_that_was_left_to_cp_sat_is_stale_with_it(change, tmp_path):
    change("cp-sat", version="new")
    store(tmp_path, specs_of("iss", seeds=[0]))
    store(tmp_path, specs_of("iss", seeds=[1]), details={"note": "a deadlock; used cp-sat"})
    assert [run.seed for run in finished_runs(tmp_path, specs_of("iss", seeds=2)).values()] == [0]


@pytest.mark.parametrize("bound_only", [True, lambda parameters: True])
def test_a_solver_may_give_only_a_bound(bound_only, tmp_path):
    solver = Solver("bound", lambda _, context: context.report_bound(7), bound_only=bound_only)
    result = solve(TINY, solver)
    assert (result.status, result.lower_bound, result.bound_only) == ("unknown", 7, True)
    assert not solve(TINY, replace(solver, bound_only=False)).bound_only
    store(tmp_path, specs := specs_of(solver))
    assert [run.bound_only for run in finished_runs(tmp_path, specs).values()] == [True]
