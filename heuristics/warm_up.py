"""Compiling a solver before its clock starts, by running it once on a small instance."""

from collections.abc import Callable
from functools import cache

from paintsched import Instance, RunContext, generate

from .compiling import announcing_compilation


@cache
def practice_instance() -> Instance:
    return generate(workers=4, tasks=14, blocks=2)


def practice(solver: str, run: Callable[[RunContext], None]) -> None:
    with announcing_compilation(solver):
        run(RunContext(practice_instance()))
