"""The library's log, options, LP relaxation and node counts."""

import pytest
from support import OPTIMA, build, case, serial_schedule

from paintsched import InputError, solve, write_instance
from paintsched.indexed import IndexedInstance
from paintsched.mip import build_model, solve_model

# The best split of three tasks of 2 is 4 + 2. The static bound and the LP share them evenly.
SPLIT = build({name: {"minutes": {"A": 2, "B": 2}} for name in "abc"})
DAY, OPTIMUM = case("r04x010"), OPTIMA["r04x010"]
COLD = {"warm_start": False, "threads": 1}
BANNERS = {"highs": "HiGHS", "gurobi": "Gurobi", "cp-sat": "CP-SAT"}


@pytest.mark.parametrize("backend", BANNERS)
def test_the_log_goes_to_standard_error_only_if_it_is_asked_for(capfd, backend):
    solve(SPLIT, "mip", backend=backend, **COLD)
    assert capfd.readouterr() == ("", "")
    solve(SPLIT, "mip", backend=backend, log=True, **COLD)
    out, err = capfd.readouterr()
    assert (out, BANNERS[backend] in err) == ("", True)
    solve_model(build_model(SPLIT), backend, log=True, threads=1)
    assert BANNERS[backend] in capfd.readouterr().err


@pytest.mark.parametrize(
    "text", ["symmetry_level=1, use_phase_saving=False", '{"symmetry_level": 1}']
)
def test_options_from_the_command_line_reach_the_library(cli, tmp_path, text):
    write_instance(SPLIT, path := tmp_path / "split.json")
    parameters = "--param", "log=true", "--param", f"options={text}"
    outcome = cli("solve", path, "--solver", "cp-sat", "--threads", 1, *parameters)
    assert (outcome.code, "symmetry_level: 1" in outcome.err) == (0, True)


@pytest.mark.parametrize(
    ("backend", "options"),
    [
        ("highs", {"mip_rel_gap": 0.9}),
        ("highs", {"mip_max_improving_sols": 1}),
        ("highs", {"mip_max_nodes": 0, "presolve": "off"}),
        ("highs", {"objective_target": 5000}),
        ("gurobi", {"MIPGap": 0.9}),
        ("gurobi", {"solution_limit": 1}),
        ("gurobi", {"BestObjStop": 5000}),
        ("cp-sat", {"relative_gap_limit": 0.9}),
        ("cp-sat", {"stop_after_first_solution": True, "search_branching": "FIXED_SEARCH"}),
        ("cp-sat", {"stop_after_presolve": True}),
    ],
)
def test_an_option_that_ends_the_search_early_proves_nothing(backend, options):
    start = serial_schedule(IndexedInstance(DAY))
    given = {"backend": backend, "options": options, "start": start, "threads": 1}
    results = [solve(DAY, "mip-disjunctive", **given), solve_model(build_model(DAY), **given)]
    if backend == "cp-sat":
        results.append(solve(DAY, "cp-sat", options=options, start=start, threads=1))
    for result in results:
        assert result.lower_bound <= OPTIMUM <= (result.makespan or OPTIMUM)
        assert (result.status == "optimal") == (result.makespan == result.lower_bound)
    assert results[0].status == "feasible"


@pytest.mark.parametrize(
    ("backend", "options", "cause"),
    [
        ("highs", {"mip_rel_gapp": 0.1}, "no option 'mip_rel_gapp'"),
        ("highs", {"mip_rel_gap": "wide"}, "'wide' for mip_rel_gap"),
        ("highs", {"objective_bound": 1}, "objective_bound changes the problem"),
        ("highs", {"dual_feasibility_tolerance": 0.5}, "may be at most"),
        ("highs", {"threads": 4}, "set threads"),
        ("gurobi", {"MIPGapp": 0.1}, "no parameter 'MIPGapp'"),
        ("gurobi", {"MIPFocus": 7}, "7 for MIPFocus"),
        ("gurobi", {"cut_off": 1}, "Cutoff changes the problem"),
        ("gurobi", {"OptimalityTol": 0.01}, "may be at most"),
        ("cp-sat", {"copy_from": 1}, "no parameter 'copy_from'"),
        ("cp-sat", {"search_branching": "ANY"}, "'ANY' for search_branching"),
        ("cp-sat", {"symmetry_level": "high"}, "'high' for symmetry_level"),
        ("cp-sat", {"fix_variables_to_their_hinted_value": True}, "changes the problem"),
        ("cp-sat", "symmetry_level", "NAME=VALUE"),
    ],
)
def test_an_unknown_or_unsound_option_is_refused_by_name(backend, options, cause):
    with pytest.raises(InputError, match=cause):
        solve(SPLIT, "mip", backend=backend, options=options)


def test_a_gurobi_env_file_can_stop_the_search_but_not_cut_off_solutions(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gurobi.env").write_text("Cutoff 1\n")
    assert solve_model(build_model(SPLIT), "gurobi").makespan == 4
    (tmp_path / "gurobi.env").write_text("SolutionLimit 1\n")
    result = solve_model(build_model(DAY), "gurobi", threads=1)
    assert result.status == "feasible"
    assert result.lower_bound <= OPTIMUM <= result.makespan


@pytest.mark.parametrize("backend", ["highs", "gurobi"])
def test_the_lp_relaxation_gives_its_bound_and_no_schedule(backend):
    result = solve(SPLIT, "mip-disjunctive", backend=backend, relax=True, **COLD)
    assert (result.status, result.schedule, result.bound_only) == ("unknown", None, True)
    assert (result.lower_bound, result.details["lp_bound"]) == (3, pytest.approx(3))
    assert 3 <= solve(SPLIT, "mip", backend=backend, relax=True).details["lp_bound"] <= 4
    result = solve_model(build_model(SPLIT), backend, relax=True)
    assert (result.status, result.schedule, result.lower_bound) == ("unknown", None, 2)


def test_the_lp_is_solved_even_if_the_start_is_optimal():
    result = solve(build({"a": {"minutes": {"A": 5}}}), "mip", relax=True)
    assert (result.status, result.details["lp_bound"]) == ("optimal", pytest.approx(5))


def test_cp_sat_has_no_lp_relaxation():
    with pytest.raises(InputError, match="relax needs an LP solver"):
        solve(SPLIT, "mip", backend="cp-sat", relax=True)


@pytest.mark.parametrize("method", ["simplex", "ipm", "pdlp"])
def test_choosing_an_lp_method_does_not_relax_the_model(method):
    result = solve(SPLIT, "mip-disjunctive", options={"solver": method}, **COLD)
    assert (result.status, result.makespan) == ("optimal", 4)


@pytest.mark.parametrize("backend", BANNERS)
def test_nodes_are_counted(backend):
    assert solve("sp102", "mip-disjunctive", backend=backend, **COLD).details["nodes"] > 0
