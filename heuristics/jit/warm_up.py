"""Compiling a solver before its clock starts, by running it once on a small instance."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from numba.core import event

from paintsched import Instance, generate

_log = logging.getLogger(__name__)


@cache
def warm_up_instance() -> Instance:
    return generate(workers=4, tasks=14, blocks=2)


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, solver: str) -> None:
        self._unannounced = [solver]

    def on_start(self, _: object) -> None:
        while self._unannounced:
            _log.info("compiling %s on first use; this is not timed", self._unannounced.pop())

    def on_end(self, _: object) -> None:
        """Only the start is announced."""


@contextmanager
def announcing_compilation(solver: str) -> Iterator[None]:
    """Tell the user why nothing happens, if the code inside is not in the cache."""
    with event.install_listener("numba:compile", _Announcer(solver)):
        yield
