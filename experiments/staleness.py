"""Keeping apart runs that share a name but not its meaning."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Sequence

from .store.digests import digest
from .store.run import Run

_log = logging.getLogger(__name__)


def current_runs(batches: Iterable[Sequence[Run]]) -> list[Run]:
    """The runs of `batches`, newest batch first, that no newer batch repeats or contradicts."""
    meanings: dict[str, set[str]] = {}
    current: dict[tuple[str, str, int], Run] = {}
    stale: defaultdict[str, set[str]] = defaultdict(set)
    for batch in batches:
        accepted: defaultdict[str, set[str]] = defaultdict(set)
        for run in batch:
            claims = _claims(run)
            changed = [name for name, now in claims.items() if now not in meanings.get(name, {now})]
            if changed:
                stale[changed[0]].add(run.key)
                continue
            current.setdefault((run.instance, run.label, run.seed), run)
            for name, meaning in claims.items():
                accepted[name].add(meaning)
        meanings = accepted | meanings
    in_use = {run.key for run in current.values()}
    for name, keys in stale.items():
        if count := len(keys - in_use):
            _log.warning("warning: left out %d older runs, as %s has changed since", count, name)
    return list(current.values())


def _claims(run: Run) -> dict[str, str]:
    """What the run takes its names to mean."""
    setup = run.solver, run.solver_version, dict(run.parameters), run.time_limit, run.threads
    return {
        f"instance {run.instance!r}": run.instance_digest,
        f"the setup of {run.label!r}": digest(setup),
        # A renamed instance would otherwise count twice in the statistics.
        f"the name of instance {run.instance_digest}": run.instance,
    }
