import multiprocessing
import signal
import time

from support import case, serial_schedule

from paintsched import solve
from paintsched.runtime import signals

DAY = case("r04x010")


def test_sigterm_asks_the_solver_to_stop_even_if_it_comes_twice():
    def terminated(instance, context):
        signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGTERM)
        return serial_schedule(context.indexed) if context.should_stop() else None

    result = solve(DAY, terminated)
    assert (result.status, result.interrupted) == ("feasible", True)
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


def test_sigterm_does_not_wait_long_for_a_solver_that_ignores_it(monkeypatch):
    monkeypatch.setattr(signals, "_GRACE_SECONDS", 0.05)

    def sleeps(instance, context):
        context.report_schedule(serial_schedule(context.indexed))
        signal.raise_signal(signal.SIGTERM)
        time.sleep(30)
        context.details["woke"] = True

    result = solve(DAY, sleeps)
    assert (result.status, result.interrupted, result.details) == ("feasible", True, {})


def test_a_solver_can_terminate_its_forked_workers():
    def forks(instance, context):
        worker = multiprocessing.get_context("fork").Process(target=time.sleep, args=[30])
        worker.start()
        worker.terminate()
        worker.join()
        context.details["code"] = worker.exitcode

    result = solve(DAY, forks)
    assert (result.details, result.interrupted) == ({"code": -signal.SIGTERM}, False)
