"""Whatever a solver does, it is recorded, and the other runs go on."""

import logging
import os

import pytest
from engine import TINY, is_alive, log_lines, solver, specs_of

from paintsched import check
from paintsched.experiments.execution import local_executor, time_and_memory_limits
from paintsched.experiments.execution.runner import execute
from paintsched.experiments.store.files import read_runs
from paintsched.runtime.machine import available_cores

shared = pytest.mark.usefixtures("shared_workers")

FAULTS = {
    "hangs": ("timeout", "hard time limit of 0.5 s"),
    "segfaults": ("crash", "SIGSEGV"),
    "exits": ("crash", "exited with code 3"),
    "interrupts": ("crash", "interrupted"),
    "allocates": ("memory", "the limit is 250 MB"),
    "allocates_in_a_child": ("memory", "the limit is 250 MB"),
    "allocates_too_much": ("memory", "MemoryError"),
    "overlaps": ("wrong-schedule", "Eq. (13): w does a and b at once"),
    "raises": ("exception", "ZeroDivisionError"),
    "is_too_small": ("too-large", "no room"),
    "lacks_a_licence": ("unavailable", "no licence"),
    "refuses": ("refused", r"too large for this licence: \udcff.lic"),
}


@pytest.mark.parametrize("name", FAULTS)
@shared
def test_a_failure_is_stored_with_its_cause_and_its_last_good_schedule(name, tmp_path):
    """Each of these solvers first reports the 7 minutes of work after a pause of 7."""
    limits = {"hard_time_limit": 0.5} if name == "hangs" else {"memory_limit": 250}
    [run] = execute(specs_of(solver(name, **limits)), tmp_path)
    failure, words = FAULTS[name]
    assert (run.status, run.failure, run.lower_bound) == ("error", failure, None)
    assert words in run.message
    assert run.makespan == run.trace[-1].makespan == 14
    assert check(TINY, run.schedule) == []
    assert read_runs(tmp_path) == [run]


@shared
def test_failures_stop_nothing_else_and_keep_their_own_output(tmp_path):
    entries = solver("raises"), solver("segfaults"), solver("simple")
    runs = execute(specs_of(*entries, seeds=2), tmp_path, jobs=1)
    assert [run.status for run in runs] == ["error"] * 4 + ["optimal"] * 2
    assert runs[1].output.count("about to divide") == 1
    assert "return 1 / 0" in runs[1].output
    assert "in segfaults" in runs[3].output


@shared
def test_the_processes_that_a_solver_started_die_with_it(tmp_path):
    log = tmp_path / "log"
    execute(specs_of(solver("hangs", parameters={"log": str(log)}), hard_time_limit=1), tmp_path)
    [(daemon, worker)] = log_lines(log)
    assert not is_alive(daemon) and not is_alive(worker)


@shared
def test_a_solver_cannot_pass_the_checker_by_disabling_it(tmp_path):
    [run] = execute(specs_of(solver("shortens_the_tasks")), tmp_path)
    assert (run.failure, run.schedule) == ("wrong-schedule", None)


@shared
def test_noise_and_numpy_values_do_no_harm(tmp_path):
    [run] = execute(specs_of(solver("noisy")), tmp_path)
    assert (run.status, run.makespan) == ("feasible", 12)
    assert run.details == {"input": "", "sizes": [0, 1], "gap": None, "by": {"(1, 2)": "{3}"}}
    assert read_runs(tmp_path) == [run]


def test_runs_share_a_process_unless_their_threads_differ(tmp_path):
    entries = solver("simple", label="one"), solver("simple", label="two", threads=2)
    runs = execute(specs_of(*entries, seeds=3), tmp_path, jobs=1)
    assert [run.details["threads"] for run in runs] == ["1"] * 3 + ["2"] * 3
    pids = {run.details["pid"] for run in runs}
    assert len(pids) == 2
    assert not any(map(is_alive, pids))


def test_a_leak_is_not_charged_to_later_runs(tmp_path):
    """Four runs leak 320 MB together, but none comes near 250 MB by itself."""
    runs = execute(specs_of(solver("leaks"), seeds=4, memory_limit=250), tmp_path, jobs=1)
    assert [run.failure for run in runs] == [None] * 4


def test_warming_up_does_not_count_but_has_a_limit_of_its_own(tmp_path, monkeypatch):
    """The warm-up sleeps for 1 s."""
    specs = specs_of(solver("slow_start"), hard_time_limit=0.9)
    with monkeypatch.context() as patch:
        patch.setattr(time_and_memory_limits, "WARM_UP_SECONDS", 0.2)
        [run] = execute(specs, tmp_path)
    assert (run.failure, run.message) == ("timeout", "killed after 0.2 s of imports and warm-up")
    assert execute(specs, tmp_path)[0].status == "optimal"


@shared
def test_untimed_work_within_a_run_does_not_count_against_the_hard_limit(tmp_path):
    """The solver sleeps for 1 s with its clock stopped."""
    [run] = execute(specs_of(solver("compiles"), hard_time_limit=0.9), tmp_path)
    assert run.status == "optimal" and run.seconds < 0.9


@shared
def test_a_budget_of_evaluations_is_kept_and_stored(tmp_path):
    [run] = execute(specs_of(solver("counts"), max_evaluations=250), tmp_path)
    assert run.evaluations == run.max_evaluations == 250 and run.cpu_seconds > 0
    assert read_runs(tmp_path) == [run]


def test_a_worker_does_not_get_a_notebooks_plotting_backend(tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "module://absent_backend")
    assert execute(specs_of(solver("simple")), tmp_path)[0].details["backend"] == "Agg"


@shared
def test_a_worker_with_another_version_of_the_solver_refuses(tmp_path):
    """A cluster's machines may have older installs. Their runs must not get the new key."""
    [spec] = specs_of(solver("simple"))
    object.__setattr__(spec.setup, "solver_version", "2")
    [run] = execute([spec], tmp_path)
    assert run.failure == "refused" and "not 2" in run.message


@shared
def test_a_warning_when_jobs_times_threads_exceeds_the_cores(tmp_path, caplog):
    specs = specs_of(solver("simple"), seeds=2, threads=available_cores())
    with caplog.at_level(logging.WARNING):
        execute(specs, tmp_path / "default")
        assert not caplog.text
        execute(specs, tmp_path / "forced", jobs=2)
    assert f"jobs × threads is 2 × {available_cores()}" in caplog.text


@shared
def test_a_failure_shows_only_its_own_output(tmp_path):
    _, failed = execute(specs_of(solver("chatty"), seeds=2), tmp_path, jobs=1)
    assert failed.output.endswith("ZeroDivisionError: division by zero\n")
    assert "\0" not in failed.output and len(failed.output) <= 4000


@shared
def test_forked_processes_share_their_memory_and_send_no_messages(tmp_path):
    [run] = execute(specs_of(solver("forks"), memory_limit=400), tmp_path)
    assert (run.failure, run.makespan) == (None, 107)


@shared
def test_the_default_memory_limit_is_a_share_of_the_quota(tmp_path, monkeypatch):
    monkeypatch.setattr(local_executor, "available_memory", lambda: 10 * 2**20)
    assert "the limit is 9 MB" in execute(specs_of(solver("simple")), tmp_path)[0].message


@shared
def test_a_timed_run_with_little_cpu_gets_one_warning(tmp_path, caplog):
    runs = execute(specs_of(solver("waits"), time_limit=0.25, seeds=2), tmp_path, jobs=1)
    assert [run.lacked_cpu for run in runs] == [True, True]
    assert caplog.text.count("s of CPU in") == 1


def test_python_may_print_as_it_starts(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome'); print('no newline', end='')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    assert execute(specs_of(solver("simple")), tmp_path)[0].status == "optimal"
