"""Real commands, killed, interrupted, and two at once."""

import os
import signal
import subprocess
import sys
import time
from collections import Counter

import psutil
import pytest
from engine import SOLVERS, TINY, is_alive, log_lines, solver, specs_of, wait_until

from paintsched import write_instance
from paintsched.experiments.execution.runner import execute
from paintsched.experiments.store.files import read_runs


@pytest.fixture
def start(tmp_path):
    """Starts `bench` with one job and six seeds, in a process group of its own like a shell's."""
    started = []
    write_instance(TINY, tmp_path / "tiny.json")

    def start(name, *flags, **parameters):
        command = [sys.executable, "-m", "paintsched", "bench", "tiny.json", "--out", "out"]
        command += ["--solver", f"{SOLVERS}:{name}", "--seeds", "6", "--jobs", "1", *flags]
        command += [f"--param={key}={value}" for key, value in parameters.items()]
        options = {"cwd": tmp_path, "stderr": subprocess.PIPE, "text": True, "process_group": 0}
        # A test run in the background inherits an ignored SIGINT, and would pass that on.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        started.append(subprocess.Popen(command, **options))
        signal.signal(signal.SIGINT, before)
        return started[-1]

    yield start
    for runner in started:
        with runner:
            runner.kill()


def descendants(runner):
    return [child.pid for child in psutil.Process(runner.pid).children(recursive=True)]


def makespans(runs):
    return {run.seed: run.makespan for run in runs}


@pytest.fixture
def unbroken(tmp_path, shared_workers):
    return makespans(execute(specs_of(solver("steady"), seeds=6), tmp_path / "unbroken", jobs=2))


@pytest.mark.parametrize(
    "how", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM], ids=lambda how: how.name
)
def test_a_stopped_command_loses_and_repeats_no_finished_run(how, start, unbroken, tmp_path):
    """Seed 3 waits, with a poor schedule, so the signal finds exactly 0 to 2 done."""
    log, lock, out = tmp_path / "log", tmp_path / "lock", tmp_path / "out"
    lock.touch()
    parameters = {"log": str(log), "lock": str(lock), "stall": 3}
    runner = start("steady", **parameters)
    wait_until(lambda: len(log_lines(log)) == 4)
    processes = descendants(runner)
    os.killpg(runner.pid, how)
    _, errors = runner.communicate()
    wait_until(lambda: not any(map(is_alive, processes)))
    assert processes and "Traceback" not in errors
    assert runner.returncode == (-how if how == signal.SIGKILL else 130)
    assert ("stopped after 3 of 6 runs" in errors) == (how != signal.SIGKILL)
    assert sorted(makespans(read_runs(out))) == [0, 1, 2]

    lock.unlink()
    resumed = execute(specs_of(solver("steady", parameters=parameters), seeds=6), out, jobs=1)
    assert Counter(seed for seed, _ in log_lines(log)) == Counter([*range(6), 3])
    assert makespans(resumed) == unbroken
    assert len(set(unbroken.values())) == 6


def test_a_killed_runner_takes_along_a_hung_solver_and_its_daemon(start, tmp_path):
    runner = start("hangs", log=tmp_path / "log")
    [(daemon, worker)] = wait_until(lambda: log_lines(tmp_path / "log"))
    processes = descendants(runner)
    assert {daemon, worker} < set(processes)
    runner.kill()
    wait_until(lambda: not any(map(is_alive, processes)))


def test_a_run_goes_on_and_counts_while_its_command_is_suspended(start, tmp_path):
    """The command is stopped for longer than the hard limit."""
    log, lock = tmp_path / "log", tmp_path / "lock"
    lock.touch()
    runner = start("floods", "--hard-time-limit", "2", log=log, lock=lock, stall=0)
    wait_until(lambda: log_lines(log))
    runner.send_signal(signal.SIGSTOP)
    resume_at = time.monotonic() + 2.1
    lock.unlink()
    wait_until(lambda: len(log_lines(log)) == 2 and time.monotonic() > resume_at)
    runner.send_signal(signal.SIGCONT)
    wait_until(lambda: len(log_lines(log)) > 2)
    [first] = [run for run in read_runs(tmp_path / "out") if run.seed == 0]
    assert (first.failure, first.makespan) == (None, 7)


@pytest.mark.slow
def test_two_commands_share_a_folder(start, tmp_path, caplog):
    """Both wait in their first run, so both go on to write every file."""
    log, lock = tmp_path / "log", tmp_path / "lock"
    lock.touch()
    runners = [start("steady", log=log, lock=lock, stall=0) for _ in range(2)]
    wait_until(lambda: len(log_lines(log)) == 2)
    lock.unlink()
    assert [runner.wait() for runner in runners] == [0, 0]
    assert len(log_lines(log)) == 12
    assert sorted(run.seed for run in read_runs(tmp_path / "out")) == list(range(6))
    assert "damaged" not in caplog.text
    assert not list(tmp_path.rglob("*.tmp"))
