"""A real Dask scheduler with two workers, all on loopback."""

import json
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import pytest
from engine import SOLVERS, TINY, is_alive, log_lines, solver, specs_of, wait_until
from support import case

from paintsched import InputError, write_instance
from paintsched.experiments.execution import dask_executor
from paintsched.experiments.execution.runner import execute

distributed = pytest.importorskip("distributed")

pytestmark = pytest.mark.usefixtures("shared_workers")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    """The tests share it, and each first replaces the processes that another has killed."""

    def __init__(self, home):
        self.home, self.scheduler, self.workers = home, None, []

    def with_workers(self, count):
        if self.scheduler is None or self.scheduler.poll() is not None:
            self.close()
            (self.home / "scheduler.json").unlink(missing_ok=True)
            self.scheduler = self._start("scheduler", "--port", "0")
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) > count:
            stop(self.workers.pop())
        while len(self.workers) < count:
            options = "--nthreads", "2", "--no-nanny", "--local-directory", "."
            self.workers.append(self._start("worker", *options))
        self.address = json.loads(wait_until(self._announcement))["address"]
        with distributed.Client(self.address, set_as_default=False) as client:
            wait_until(lambda: len(client.nthreads()) == count)
        return self.address

    def close(self):
        for process in filter(None, [self.scheduler, *self.workers]):
            stop(process)

    def _start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--scheduler-file", "scheduler.json"]
        return subprocess.Popen(command + LOOPBACK, cwd=self.home, stderr=subprocess.DEVNULL)

    def _announcement(self):
        text = "".join(file.read_text() for file in self.home.glob("scheduler.json"))
        return text.rstrip().endswith("}") and text


def stop(process):
    process.kill()
    process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with closing(Cluster(tmp_path_factory.mktemp("cluster"))) as cluster:
        yield cluster


def outcomes(runs):
    return [(run.key, run.status, run.makespan, run.schedule) for run in runs]


def test_one_job_and_a_cluster_agree(cluster, tmp_path):
    """The solver's files are gone before the runs start, so the workers cannot have read them."""
    helper, copy = shutil.copy(SOLVERS, tmp_path / "helper.py"), tmp_path / "mine.py"
    copy.write_text("from helper import segfaults, steady")
    searches = {"solver": "iss", "parameters": {"max_iterations": 2}}
    specs = specs_of({"solver": f"{copy}:steady", "seeds": 3}, f"{copy}:segfaults")
    specs += specs_of(searches, instances=[case("r05x014"), case("r06x018")], seeds=2)
    copy.unlink()
    helper.unlink()
    one = execute(specs, tmp_path / "one", jobs=1)
    dask_runs = execute(specs, tmp_path / "dask", scheduler=cluster.with_workers(2), jobs=1)
    assert outcomes(one) == outcomes(dask_runs)
    assert [run.failure for run in dask_runs] == [None] * 3 + ["crash"] + [None] * 4
    assert not any(run.loaded_files for run in dask_runs)
    assert not list(cluster.home.rglob("runs"))


def test_the_run_of_a_killed_worker_moves_to_the_other(cluster, tmp_path):
    address = cluster.with_workers(2)
    log, lock = tmp_path / "log", tmp_path / "lock"
    lock.touch()
    parameters = {"log": str(log), "lock": str(lock), "stall": 2}
    specs = specs_of(solver("steady", parameters=parameters), seeds=8)
    with ThreadPoolExecutor() as background:
        try:
            running = background.submit(execute, specs, tmp_path / "dask", scheduler=address)
            stalled = wait_until(lambda: dict(log_lines(log)).get(2))
            ancestors = [parent.pid for parent in psutil.Process(stalled).parents()]
            stop(next(worker for worker in cluster.workers if worker.pid in ancestors))
            wait_until(lambda: not is_alive(stalled))
        finally:
            lock.unlink()
    assert [seed for seed, _ in log_lines(log)].count(2) == 2
    wait_until(lambda: not any(is_alive(pid) for _, pid in log_lines(log)))
    assert outcomes(running.result()) == outcomes(execute(specs, tmp_path / "local", jobs=2))


def test_a_worker_that_joins_late_gets_runs_of_several_threads(cluster, tmp_path):
    """Dask sends both runs to the one worker. Whichever starts fills it, and then waits."""
    address, log, lock = cluster.with_workers(1), tmp_path / "log", tmp_path / "lock"
    lock.touch()
    parameters = {"log": str(log), "lock": str(lock), "stall": 0}
    specs = specs_of(solver("steady", parameters=parameters, grid={"note": ["a", "b"]}), threads=2)
    with ThreadPoolExecutor() as background:
        try:
            running = background.submit(execute, specs, tmp_path / "dask", scheduler=address)
            wait_until(lambda: log_lines(log))
            cluster.with_workers(2)
            wait_until(lambda: len(log_lines(log)) == 2)
        finally:
            lock.unlink()
    assert [run.failure for run in running.result()] == [None, None]


@pytest.mark.slow
def test_runs_end_with_their_client_and_a_client_with_its_scheduler(cluster, tmp_path):
    address = cluster.with_workers(2)
    write_instance(TINY, tmp_path / "tiny.json")

    def start(log):
        command = [sys.executable, "-m", "paintsched", "bench", "tiny.json", "--out", "out"]
        command += ["--solver", f"{SOLVERS}:hangs", "--param", f"log={log}"]
        client = subprocess.Popen(
            [*command, "--scheduler", address], cwd=tmp_path, stderr=subprocess.PIPE, text=True
        )
        return client, wait_until(lambda: log_lines(log))[0]

    client, processes = start(tmp_path / "first")
    client.kill()
    client.communicate()
    wait_until(lambda: not any(map(is_alive, processes)))

    client, processes = start(tmp_path / "second")
    stop(cluster.scheduler)
    _, errors = client.communicate(timeout=120)
    assert client.returncode == 2
    assert "the connection was lost" in errors and "Traceback" not in errors
    assert not list(tmp_path.glob("out/*/*.tmp")) and not (tmp_path / "out" / "runs").exists()


def test_an_address_without_a_scheduler_is_bad_input(tmp_path, monkeypatch):
    monkeypatch.setattr(dask_executor, "_CONNECT_SECONDS", 0.1)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = "tcp://{}:{}".format(*unused.getsockname())
        with pytest.raises(InputError, match="cannot connect"):
            execute(specs_of(solver("simple")), tmp_path, scheduler=address)
