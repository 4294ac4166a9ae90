"""Compiling a solver off the clock, by running it once on a small instance."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache

from paintsched import Instance, generate
from paintsched.context import running_context

_log = logging.getLogger(__name__)


@cache
def warm_up_instance(*, with_breaks: bool = False) -> Instance:
    instance = generate(workers=4, tasks=14, blocks=2)
    parameters = instance.parameters.model_copy(update={"breaks": ((60, 70),) * with_breaks})
    return instance.model_copy(update={"parameters": parameters})


@contextmanager
def compiling(name: str) -> Iterator[None]:
    """Stop the clock of any running solver, and tell the user if the code is not in the cache."""
    context = running_context()
    with context.untimed() if context else nullcontext():
        from numba.core import event

        class Announcer(event.Listener):  # type: ignore[misc]
            announced = False

            def on_start(self, _: object) -> None:
                if not self.announced:
                    _log.info("compiling %s on first use; this is not timed", name)
                self.announced = True

            def on_end(self, _: object) -> None:
                """Only the start is announced."""

        with event.install_listener("numba:compile", Announcer()):
            yield
