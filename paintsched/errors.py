"""The errors that bad input raises, and the wording of their messages."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import NamedTuple

Location = tuple[str | int, ...]
_MOST_FAULTS_SHOWN = 50


class Fault(NamedTuple):
    """One thing wrong with a document, and the keys and indices that lead to it."""

    location: Location
    cause: str


class InputError(ValueError):
    """A file, name or parameter that cannot be used.

    Parameters
    ----------
    message : str
        Names the item and the cause.
    faults : iterable of Fault, optional
        Each wrong value's ``location`` in its document, and its ``cause``.

    Attributes
    ----------
    faults : tuple of Fault
        As given.
    """

    def __init__(self, message: str, faults: Iterable[Fault] = ()) -> None:
        super().__init__(message)
        self.faults = tuple(faults)


class ModelTooLargeError(InputError):
    """A solver declines an instance, because its model would be past a size limit."""


class MissingDependencyError(InputError):
    """An optional package or a licence is needed, and is not there."""


def listing(source: str, lines: Iterable[str]) -> str:
    """One message for all that is wrong with `source`, so that it can be mended in one go."""
    lines = list(lines)
    if len(lines) == 1:
        return f"{source}: {lines[0]}"
    shown = lines[:_MOST_FAULTS_SHOWN]
    if len(lines) > len(shown):
        shown.append(f"and {len(lines) - len(shown)} more")
    return f"{source}: {len(lines)} problems" + "".join(f"\n  {line}" for line in shown)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A hint to append to a message about an unknown word; empty when nothing is close."""
    close = get_close_matches(word[:100], list(known), n=1, cutoff=0.75)
    return f" (did you mean {close[0]!r}?)" if close else ""


def some(names: Iterable[str], most: int = 5) -> str:
    """The first few names, quoted, and how many more there are."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(f"{name!r:.60}" for name in names[:most]) + rest


@contextmanager
def without_notices() -> Iterator[None]:
    """For work whose notices would be repeated, or are of no concern to the user."""
    log = logging.getLogger("paintsched")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        yield
    finally:
        log.setLevel(level)
