"""Small solvers for the tests of the engine: one that behaves, and many that do not."""

import ctypes
import os
import random
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

from paintsched import Assignment, InputError, Schedule, Solver, SolverParameters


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


def _after_a_good_schedule(misbehave):
    def function(instance, options, context):
        context.report_schedule(one_by_one(instance, 7))
        return misbehave(instance, options, context)

    return Solver(misbehave.__name__, function, Options)


@_after_a_good_schedule
def hangs(instance, options, context):
    """Leaves a daemon in a session of its own, then sleeps in C with the interpreter locked."""
    if options.log:
        sleeper = [sys.executable, "-c", "import time; time.sleep(300)"]
        starter = f"import subprocess as s; print(s.Popen({sleeper}, start_new_session=True).pid)"
        with subprocess.Popen([sys.executable, "-c", starter], stdout=subprocess.PIPE) as parent:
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
def interrupts(instance, options, context):
    raise KeyboardInterrupt


def shortens_the_tasks(instance, options, context):
    for task in instance.tasks:
        task.minutes.update(dict.fromkeys(task.minutes, 1))
    return one_by_one(instance, 100)


def noisy(instance, options, context):
    import numpy as np

    os.write(1, b"\xff noise from C\n" * 200_000)
    context.details.update(input=sys.stdin.read(), sizes=np.arange(2), gap=np.inf, by={(1, 2): {3}})
    context.report_schedule(one_by_one(instance, np.int64(5)))
    context.report_iteration(np.int64(0))


def simple(instance, options, context):
    context.details.update(pid=os.getpid(), threads=os.environ["OMP_NUM_THREADS"])
    return one_by_one(instance)


_LEAK = []


def leaks(instance, options, context):
    _LEAK.append(b"x" * 80 * 2**20)
    time.sleep(0.1)
    return one_by_one(instance)


slow_start = Solver("slow-start", simple, warm_up=lambda options: time.sleep(1.5))
