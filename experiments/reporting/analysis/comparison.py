"""Runs scored against their references, and grouped by instance and label."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, stdev

from paintsched import InputError

from ...store.run import Run
from .conditions import find_machines, machine_notes
from .measures import Measure, common_measure
from .references import Reference
from .references import percent_above as percent_above
from .statistics import Interval, mean_interval


def mean(values: Iterable[float]) -> float:
    """The mean of the values that are not NaN; NaN if there is none."""
    numbers = [value for value in values if not math.isnan(value)]
    return fmean(numbers) if numbers else math.nan


def is_scored(run: Run) -> bool:
    """A failed run is not scored, even if it left a schedule: it broke a limit or a rule."""
    return run.status != "error" and run.makespan is not None


@dataclass(frozen=True)
class Sample:
    """The runs of one label on one instance. Its statistics cover the scored runs, or are NaN."""

    runs: Sequence[Run]
    reference: Reference

    @cached_property
    def scored(self) -> list[Run]:
        return [run for run in self.runs if is_scored(run)]

    @cached_property
    def makespans(self) -> list[int]:
        return [run.makespan for run in self.scored if run.makespan is not None]

    @cached_property
    def values(self) -> list[float]:
        """What the scored runs are judged by: makespans, costs, or an indicator of their fronts."""
        return [self.reference.value_of(run) for run in self.scored]

    @property
    def unscored(self) -> int:
        return len(self.runs) - len(self.scored)

    @property
    def best(self) -> float:
        return self.reference.measure.best(self.values, default=math.nan)

    @property
    def mean(self) -> float:
        return mean(self.values)

    @property
    def deviation(self) -> float:
        return stdev(self.values) if len(self.values) > 1 else math.nan

    @property
    def seconds(self) -> float:
        """The mean over all runs, since one that ends without a schedule takes time too."""
        return mean(run.seconds for run in self.runs)

    @property
    def gap(self) -> float:
        return self.gap_of(self.mean)

    def gap_of(self, value: float) -> float:
        return self.reference.gap_of(value)

    @property
    def gap_to_bound(self) -> float:
        """The GAP to the optimum lies between `gap` and this."""
        bound = self.reference.lower_bound
        return math.nan if bound is None else percent_above(self.mean, bound)


class Comparison:
    """Labels side by side on instances. A label need not have been run on every instance.

    baselines: the labels of other people's runs, against which the others are compared.
    """

    def __init__(
        self,
        runs: Sequence[Run],
        references: Mapping[str, Reference],
        baselines: Collection[str] = (),
    ) -> None:
        self.runs = runs
        self.baselines = baselines
        self.references = references
        self.sizes = {run.instance: (run.workers, run.tasks) for run in runs}
        self.instances = sorted(self.sizes, key=natural_order)
        self.measure = common_measure(references[name].measure for name in self.instances)
        self.labels = list(dict.fromkeys(run.label for run in runs))
        self.seeds = len({run.seed for run in runs})
        self.budgets = {run.label: run.max_evaluations for run in runs}
        grouped = defaultdict(list)
        for run in runs:
            if run.max_evaluations != self.budgets[run.label]:
                raise InputError(
                    f"the runs of {run.label!r} differ in max_evaluations, so they cannot be "
                    "averaged; give each budget its own label"
                )
            grouped[run.instance, run.label].append(run)
        self._samples = {key: Sample(own, references[key[0]]) for key, own in grouped.items()}

    def sample(self, instance: str, label: str) -> Sample:
        return self._samples.get((instance, label)) or Sample((), self.references[instance])

    def samples(self, label: str) -> list[Sample]:
        """The label's samples on the instances that it was run on."""
        return [
            self._samples[key] for name in self.instances if (key := (name, label)) in self._samples
        ]

    def on_shared_instances(self, labels: Sequence[str]) -> "Comparison":
        """These labels, in this order, on the instances that every one of them was run on."""
        names = [n for n in self.instances if all(self.sample(n, each).runs for each in labels)]
        runs = [run for each in labels for name in names for run in self.sample(name, each).runs]
        return Comparison(runs, self.references)

    def on_instances(self, names: Iterable[str]) -> "Comparison":
        runs = [run for n in names for each in self.labels for run in self.sample(n, each).runs]
        return Comparison(runs, self.references, self.baselines)

    def measured_by(self, measure: Measure) -> "Comparison":
        """The same fronts, judged by another indicator."""
        references = {name: self.references[name].measured_by(measure) for name in self.instances}
        return Comparison(self.runs, references, self.baselines)

    def size(self, instance: str) -> str:
        return "{}×{}".format(*self.sizes[instance])

    def scores(self, label: str) -> list[float]:
        """A mean GAP per instance: infinite with no scored run, and NaN where it was not run."""
        samples = (self.sample(instance, label) for instance in self.instances)
        return [math.inf if each.runs and not each.scored else each.gap for each in samples]

    def mean_gap(self, label: str) -> float:
        return mean(sample.gap for sample in self.samples(label))

    def mean_gap_to_bound(self, label: str) -> float:
        """NaN unless it covers the same instances as `mean_gap`."""
        gaps = [sample.gap_to_bound for sample in self.samples(label) if sample.scored]
        return fmean(gaps) if gaps else math.nan

    def gap_interval(self, label: str) -> Interval:
        return mean_interval([sample.gap for sample in self.samples(label)], least=0)

    def mean_seconds(self, label: str) -> float:
        return mean(sample.seconds for sample in self.samples(label))

    def unscored(self, label: str) -> int:
        return sum(sample.unscored for sample in self.samples(label))

    @cached_property
    def ranking(self) -> list[str]:
        """The labels by the number of instances with a scored run, then by mean GAP."""

        def rank_key(label: str) -> tuple[int, float]:
            finite = [score for score in self.scores(label) if math.isfinite(score)]
            return -len(finite), round(fmean(finite or [0]), 9)

        return sorted(self.labels, key=rank_key)

    def best_labels(self, most: int) -> list[str]:
        """The head of the ranking. However good the baselines are, one other label is in it."""
        own = [label for label in self.ranking if label not in self.baselines][:1]
        kept = [*own, *(label for label in self.ranking if label not in own)][:most]
        return [label for label in self.ranking if label in kept]

    @cached_property
    def machine_notes(self) -> list[str]:
        """For every table that compares the labels, since it may be printed on its own."""
        return machine_notes(find_machines(self.runs))


def natural_order(text: str) -> list[str | int]:
    """A sort key that puts `day2` before `day10`."""
    parts = re.split(r"(\d{1,18})", text)
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]
