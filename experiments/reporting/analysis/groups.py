"""Instances grouped by a tag, or by ranges of a feature."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from paintsched import InputError
from paintsched.errors import did_you_mean

from ...store.run import Run
from .comparison import Comparison, natural_order
from .statistics import MIN_SAMPLE

# A feature with many distinct values is split into a few ranges.
_MAX_VALUES, _MAX_RANGES = 6, 4
_NO_VALUE = "(none)"


@dataclass(frozen=True)
class Grouping:
    """groups: by their titles, in the order of their values. is_numeric: these are numbers."""

    name: str
    groups: Mapping[str, Comparison]
    is_numeric: bool


def group_instances(comparison: Comparison, by: str) -> Grouping:
    """`by` is a tag or a feature, or `FEATURE=A,B` for ranges up to A, up to B, and above."""
    properties: dict[str, dict[str, Any]] = {name: {} for name in comparison.instances}
    # The user's own runs come first, and their tags are the ones that count.
    for run in reversed(comparison.runs):
        properties[run.instance] |= instance_properties(run)
    known = dict.fromkeys(name for own in properties.values() for name in own)
    name, _, cuts = (by, "", "") if by in known else by.partition("=")
    if name not in known:
        raise InputError(
            f"--by: the instances have no tag or feature {name!r}{did_you_mean(name, known)}; "
            f"they have {', '.join(known)}"
        )
    values = {instance: own[name] for instance, own in properties.items() if name in own}
    is_numeric = all(type(value) in (int, float) for value in values.values())
    if cuts and not is_numeric:
        raise InputError(f"--by: {name} is not a number, so it has no ranges")
    if is_numeric:
        is_tag = any(name in run.tags for run in comparison.runs)
        members = _ranges(values, _parse_cuts(cuts) if cuts else _cuts(values, is_tag))
    else:
        titles = sorted(set(map(str, values.values())), key=natural_order)
        members = {title: [n for n in values if str(values[n]) == title] for title in titles}
    members[_NO_VALUE] = [instance for instance in properties if instance not in values]
    groups = {title: comparison.on_instances(own) for title, own in members.items() if own}
    return Grouping(name, groups, is_numeric and _NO_VALUE not in groups)


def instance_properties(run: Run) -> dict[str, Any]:
    # The store gives every feature back as a float, counts too.
    features = {
        n: int(v) if type(v) is float and v % 1 == 0 else v for n, v in run.features.items()
    }
    return {"workers": run.workers, "tasks": run.tasks, **features, **run.tags}


def _parse_cuts(text: str) -> list[float]:
    try:
        cuts = sorted(map(float, text.split(",")))
    except ValueError:
        cuts = [math.nan]
    if any(map(math.isnan, cuts)):
        raise InputError(f"--by: ranges need numbers, as in tasks=50,100; got {text!r}")
    return cuts


def _cuts(values: Mapping[str, float], is_tag: bool) -> list[float]:
    """A group for each value if there are few. Else ranges of equal size, large enough to test."""
    ordered, distinct = sorted(values.values()), sorted(set(values.values()))
    if len(distinct) <= _MAX_VALUES or (is_tag and 2 * len(distinct) <= len(ordered)):
        return distinct
    count = min(max(2, len(ordered) // MIN_SAMPLE), _MAX_RANGES)
    # A cut at the greatest value would leave an empty group.
    return [min(ordered[n * len(ordered) // count - 1], distinct[-2]) for n in range(1, count)]


def _ranges(values: Mapping[str, float], cuts: Sequence[float]) -> dict[str, list[str]]:
    """Each is titled by the least and the greatest value in it."""
    groups: list[list[str]] = [[] for _ in range(len(cuts) + 1)]
    for name in sorted(values, key=values.__getitem__):
        groups[bisect_left(cuts, values[name])].append(name)
    ends = [(values[own[0]], values[own[-1]]) for own in groups if own]
    digits = 3
    while any(f"{a:.{digits}g}" == f"{b:.{digits}g}" for (_, a), (b, _) in pairwise(ends)):
        digits += 1

    def text(value: float) -> str:
        return f"{value:.0f}" if value % 1 == 0 else f"{value:.{digits}g}"

    titles = (" to ".join(dict.fromkeys(map(text, pair))) for pair in ends)
    return dict(zip(titles, filter(None, groups), strict=True))
