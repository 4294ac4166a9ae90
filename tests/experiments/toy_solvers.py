"""Small solvers for the tests of the engine: one that behaves, and many that do not."""

import ctypes
import multiprocessing
import os
import random
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import Literal

from pydantic import Field, model_validator

from paintsched import Assignment, InputError, Schedule, Solver, SolverParameters
from paintsched.errors import MissingDependencyError, ModelTooLargeError


class Options(SolverParameters):
    """log: a file that gains a line for each run. The seed `stall` waits while `lock` exists."""

    max_iterations: int = 3
    note: str = ""
    weights: tuple[int, ...] = ()
    patience: int | None = 5
    log: str = ""
    lock: str = ""
    stall: int = -1


def one_by_one(instance, pause=0):
    """The tasks in a row after a pause, which is feasible for instances without paint and pumps."""
    rows, now = [], pause
    for task in instance.tasks:
        worker, minutes = next(iter(task.minutes.items()))
        rows.append(Assignment(task.id, worker, now, now + minutes))
        now += minutes
    return Schedule(rows)


def _steady(instance, options, context):
    if options.log:
        with Path(options.log).open("a") as log:
            log.write(f"{context.seed} {os.getpid()}\n")
    context.report_schedule(one_by_one(instance, 10**6))
    while context.seed == options.stall and Path(options.lock).exists():
        if context.should_stop():
            return
        time.sleep(0.01)
    for iteration in range(options.max_iterations):
        # The global generator, on purpose: the engine has to seed it.
        context.report_schedule(one_by_one(instance, random.randrange(1, 10**5)))
        context.report_iteration(iteration)


steady = Solver("steady", _steady, Options)


class BowlParameters(Options):
    size: int = Field(50, ge=1)
    rate: float = Field(0.9, gt=0, le=1)
    shape: Literal["flat", "round", "broken"] = "flat"

    @model_validator(mode="after")
    def _not_both_at_their_least(self):
        if self.size == 1 and self.shape == "round":
            raise ValueError("a round shape needs a size above 1")
        return self


def _bowl(instance, options, context):
    """The best parameters are size=20, rate=0.3 and shape=round."""
    if options.log:
        with Path(options.log).open("a") as log:
            log.write(f"{options.size}\n")
        while options.lock and Path(options.lock).exists() and context.seed == options.stall:
            if len(Path(options.log).read_text().split()) < 14:
                break
            time.sleep(0.01)
    if options.shape == "broken":
        raise RuntimeError("broken")
    distance = abs(options.size - 20) + 50 * abs(options.rate - 0.3)
    return one_by_one(instance, 1 + round(distance) + 10 * (options.shape != "round"))


bowl = Solver("bowl", _bowl, BowlParameters)


def counts(instance, context):
    while not context.should_stop():
        context.count_evaluations()
    return one_by_one(instance, 1)


def compiles(instance, context):
    with context.untimed():
        time.sleep(1)
    return one_by_one(instance)


def _after_a_good_schedule(misbehave):
    def function(instance, options, context):
        context.report_schedule(one_by_one(instance, 7))
        return misbehave(instance, options, context)

    return Solver(misbehave.__name__, function, Options)


@_after_a_good_schedule
def hangs(instance, options, context):
    """Leaves a daemon in a session of its own, then sleeps in C with the interpreter locked."""
    if options.log:
        starter = ["sh", "-c", "sleep 300 & echo $!"]
        with subprocess.Popen(starter, stdout=subprocess.PIPE, start_new_session=True) as parent:
            daemon = int(parent.stdout.readline())
        Path(options.log).write_text(f"{daemon} {os.getpid()}\n")
    ctypes.PyDLL(None).sleep(300)


@_after_a_good_schedule
def segfaults(instance, options, context):
    ctypes.string_at(0)


@_after_a_good_schedule
def exits(instance, options, context):
    sys.exit(3)


@_after_a_good_schedule
def allocates(instance, options, context):
    blocks = [b"x" * 2**20 for _ in range(400)]
    time.sleep(len(blocks))


@_after_a_good_schedule
def allocates_in_a_child(instance, options, context):
    subprocess.run([sys.executable, "-c", "import time; x = b'x' * 400 * 2**20; time.sleep(300)"])


@_after_a_good_schedule
def allocates_too_much(instance, options, context):
    bytearray(2**60)


@_after_a_good_schedule
def overlaps(instance, options, context):
    rows = one_by_one(instance).assignments
    return Schedule([replace(row, start=0, end=row.end - row.start) for row in rows])


@_after_a_good_schedule
def raises(instance, options, context):
    print("about to divide")
    return 1 / 0


@_after_a_good_schedule
def refuses(instance, options, context):
    raise InputError("too large for this licence: \udcff.lic")


@_after_a_good_schedule
def is_too_small(instance, options, context):
    raise ModelTooLargeError("no room")


@_after_a_good_schedule
def lacks_a_licence(instance, options, context):
    raise MissingDependencyError("no licence")


@_after_a_good_schedule
def interrupts(instance, options, context):
    raise KeyboardInterrupt


def shortens_the_tasks(instance, options, context):
    """It also disables the checker in its own process."""
    context.indexed.faults = lambda _: []
    rows = one_by_one(instance, 100).assignments
    return Schedule([replace(row, end=row.start + 1) for row in rows])


def noisy(instance, options, context):
    import numpy as np

    os.write(1, b"\xff noise from C\n" * 200_000)
    context.details.update(input=sys.stdin.read(), sizes=np.arange(2), gap=np.inf, by={(1, 2): {3}})
    context.report_schedule(one_by_one(instance, np.int64(5)))
    context.report_iteration(np.int64(0))


def simple(instance, options, context):
    context.details.update(pid=os.getpid(), threads=os.environ["OMP_NUM_THREADS"])
    context.details["backend"] = os.environ["MPLBACKEND"]
    return one_by_one(instance)


def chatty(instance, context):
    print("iteration done\n" * 500)
    return 1 / 0 if context.seed else None


def forks(instance, context):
    """Its 100 MB would be 600 if each of the five forked processes were charged for them."""
    table = b"x" * 100 * 2**20
    fork = multiprocessing.get_context("fork").Process
    pool = [fork(target=time.sleep, args=[9]) for _ in range(4)]
    pool.append(fork(target=context.report_schedule, args=[one_by_one(instance)]))
    for process in pool:
        process.start()
    time.sleep(0.7)
    for process in pool:
        process.kill()
        process.join()
    return one_by_one(instance, len(table) // 2**20)


def waits(instance, context):
    while not context.should_stop():
        time.sleep(0.01)


def _floods(instance, options, context):
    """Once the lock is gone, it sends far more than a pipe holds, and then writes to its log."""
    _steady(instance, options, context)
    for pause in range(600, -1, -1):
        context.report_schedule(one_by_one(instance, pause))
    with Path(options.log).open("a") as log:
        log.write("0\n")


floods = Solver("floods", _floods, Options)


_LEAK = []


def leaks(instance, options, context):
    _LEAK.append(b"x" * 80 * 2**20)
    time.sleep(0.1)
    return one_by_one(instance)


slow_start = Solver("slow-start", simple, warm_up=lambda options: time.sleep(1))


class WorkerChoice(SolverParameters):
    workers: str = "A"
    dies: bool = False


def _each_worker(instance, options, context):
    """Gives the instance's only task to each of these workers in turn."""
    [task] = instance.tasks
    for worker in options.workers:
        context.report_schedule(Schedule([Assignment(task.id, worker, 0, task.minutes[worker])]))
    if options.dies:
        os._exit(3)


each_worker = Solver("each-worker", _each_worker, WorkerChoice, rules={"deadline", "objective"})
