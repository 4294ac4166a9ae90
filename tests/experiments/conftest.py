"""Worker processes for tests that are not about when those start and end."""

import pytest

from paintsched.experiments.execution import runner, supervisor


class LastingPool(supervisor.WorkerPool):
    """Its workers outlast a command, and each serves all the solvers of one file."""

    def close_idle(self):
        """They are closed when the tests end."""

    def _take(self, setup):
        with self._lock:
            for worker in self._idle:
                source, threads = worker._serves
                if threads == setup.threads and code_of(source) == code_of(setup.source):
                    self._idle.remove(worker)
                    return worker
        return supervisor._SupervisedWorker(setup)


def code_of(source):
    return getattr(source, "modules", "installed")


@pytest.fixture(scope="session")
def lasting_pool():
    yield (pool := LastingPool())
    supervisor.WorkerPool.close_idle(pool)


@pytest.fixture
def shared_workers(lasting_pool, monkeypatch):
    monkeypatch.setattr(runner, "WorkerPool", lambda: lasting_pool)
