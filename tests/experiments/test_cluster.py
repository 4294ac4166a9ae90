"""A real Dask scheduler with two workers, all on loopback."""

import json
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from engine import SOLVERS, TINY, diary_lines, is_alive, plans, solver, wait_until
from support import case

from paintsched import InputError, write_instance
from paintsched.experiments import cluster
from paintsched.experiments.execution.runner import execute

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def dask(tmp_path):
    """The scheduler's address, and the processes: the scheduler, then the workers."""
    home, started = tmp_path / "cluster", []
    home.mkdir()

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        started.append(subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL))

    def announcement():
        text = "".join(file.read_text() for file in home.glob("scheduler.json"))
        return text.rstrip().endswith("}") and text

    try:
        start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        address = json.loads(wait_until(announcement))["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", ".")
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, started
    finally:
        for process in started:
            process.kill()
            process.wait()


def outcomes(runs):
    return [(run.key, run.status, run.makespan, run.schedule) for run in runs]


def test_one_job_two_jobs_and_a_cluster_agree(dask, tmp_path):
    """The solver's file is gone before the runs start, so the workers cannot have read it."""
    copy = shutil.copy(SOLVERS, tmp_path / "mine.py")
    searches = {"solver": "iss", "parameters": {"max_iterations": 2}}
    planned = plans({"solver": f"{copy}:steady", "seeds": 3}, f"{copy}:segfaults")
    planned += plans(searches, instances=[case("r05x014"), case("r06x018")], seeds=2)
    copy.unlink()
    one = execute(planned, tmp_path / "one", jobs=1)
    two = execute(planned, tmp_path / "two", jobs=2)
    far = execute(planned, tmp_path / "far", scheduler=dask[0])
    assert outcomes(one) == outcomes(two) == outcomes(far)
    assert [run.failure for run in far] == [None] * 3 + ["crash"] + [None] * 4
    assert not list((tmp_path / "cluster").rglob("runs"))


def test_the_run_of_a_killed_worker_moves_to_the_other(dask, tmp_path):
    address, (_, *workers) = dask
    diary, gate = tmp_path / "diary", tmp_path / "gate"
    gate.touch()
    parameters = {"diary": str(diary), "gate": str(gate), "stall": 2}
    planned = plans(solver("steady", parameters=parameters), seeds=8)
    with ThreadPoolExecutor() as background:
        try:
            running = background.submit(execute, planned, tmp_path / "far", scheduler=address)
            stalled = wait_until(lambda: dict(diary_lines(diary)).get(2))
            ancestors = [parent.pid for parent in psutil.Process(stalled).parents()]
            next(worker for worker in workers if worker.pid in ancestors).kill()
            wait_until(lambda: not is_alive(stalled))
        finally:
            gate.unlink()
    assert [seed for seed, _ in diary_lines(diary)].count(2) == 2
    wait_until(lambda: not any(is_alive(pid) for _, pid in diary_lines(diary)))
    assert outcomes(running.result()) == outcomes(execute(planned, tmp_path / "near"))


def test_runs_end_with_their_client_and_a_client_with_its_scheduler(dask, tmp_path):
    address, (scheduler, *_) = dask
    write_instance(TINY, tmp_path / "tiny.json")

    def start(diary):
        command = [sys.executable, "-m", "paintsched", "bench", "tiny.json", "--out", "out"]
        command += ["--solver", f"{SOLVERS}:hangs", "--param", f"diary={diary}"]
        client = subprocess.Popen(
            [*command, "--scheduler", address], cwd=tmp_path, stderr=subprocess.PIPE, text=True
        )
        return client, wait_until(lambda: diary_lines(diary))[0]

    client, processes = start(tmp_path / "first")
    client.kill()
    client.communicate()
    wait_until(lambda: not any(map(is_alive, processes)))

    client, processes = start(tmp_path / "second")
    scheduler.kill()
    _, errors = client.communicate(timeout=120)
    assert client.returncode == 2
    assert "the connection was lost" in errors and "Traceback" not in errors
    assert not list(tmp_path.glob("out/*/*.tmp")) and not (tmp_path / "out" / "runs").exists()


def test_an_address_without_a_scheduler_is_bad_input(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = "tcp://{}:{}".format(*deaf.getsockname())
        with pytest.raises(InputError, match="cannot connect"):
            execute(plans(solver("tells")), tmp_path, scheduler=address)
