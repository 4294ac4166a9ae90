"""Building a MIP and solving it in a process of its own, which can be stopped at any moment.

Neither Pyomo's compiler nor HiGHS's presolve and first LP can be interrupted, and on a large model
they take minutes. This is a plain subprocess because the workers of a cluster cannot have
`multiprocessing` children. The job goes in on standard input, and findings come out as pickles.
"""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any

from paintsched import InputError, RunContext
from paintsched.context import SolverError

from ..findings import Report
from ..problem import Problem
from .search import search

_POLL_SECONDS = 0.02


def search_apart(
    solver: str, backend: str, problem: Problem, context: RunContext, report: Report
) -> None:
    if context.should_stop():
        return
    settings = {"seed": context.seed, "threads": context.threads}
    job = solver, backend, problem.indexed.instance, problem.horizon, context.best, settings
    messages: SimpleQueue[Any] = SimpleQueue()
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,  # Ctrl-C is for this process to act on.
    ) as child:
        talk = threading.Thread(target=_talk, args=(job, child.stdin, child.stdout, messages))
        talk.start()
        try:
            _listen(messages, context, report)
        finally:
            child.kill()
            talk.join()


def _talk(job: object, inlet: IO[bytes], outlet: IO[bytes], messages: SimpleQueue[Any]) -> None:
    with suppress(OSError, EOFError, pickle.UnpicklingError):
        pickle.dump(job, inlet)
        inlet.flush()
        while True:
            messages.put(pickle.load(outlet))
    messages.put(SolverError("the solver's process died, perhaps for lack of memory"))


def _listen(messages: SimpleQueue[Any], context: RunContext, report: Report) -> None:
    while not (context.should_stop() and messages.empty()):
        try:
            message = messages.get(timeout=_POLL_SECONDS)
        except Empty:
            continue
        if message is None:
            return
        if isinstance(message, Exception):
            raise message
        report(message)


def _serve() -> None:
    # Whatever a library prints must not get among the pickles.
    outlet = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    solver, backend, instance, horizon, start, settings = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_exit_with_parent, daemon=True).start()

    def send(message: object) -> None:
        outlet.write(pickle.dumps(message))
        outlet.flush()

    context = RunContext(instance, **settings)
    if start is not None:
        context.report_schedule(start)
    try:
        search(solver, backend, Problem(context.indexed, horizon), context, send)
        send(None)
    except (InputError, SolverError) as error:
        send(error)
    except Exception as error:
        send(SolverError(f"{type(error).__name__}: {error}"))


def _exit_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    _serve()
