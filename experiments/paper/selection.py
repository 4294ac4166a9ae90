"""From the options of `reproduce` to the runs of each part."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from paintsched import InputError, read_profile
from paintsched.generator import regenerate
from paintsched.registry import get_solver

from ..reporting.sources import PUBLISHED, archived_runs
from ..spec.experiment import Experiment, SolverEntry, read_experiment
from ..spec.run_specs import RunSpec, run_specs
from ..store.run import Run
from .part_runs import COLD_MIP, PAPER_SECONDS, WARM_MIP
from .parts import PARTS, Part, QuickSubset, choose_parts

PLAN_FOLDER = Path(__file__).with_name("plans")
_QUICK_SHARE_OF_STALL = 0.2

# The runs of each part, by its name.
Selection = dict[str, list[RunSpec]]


@dataclass(frozen=True)
class ReproduceOptions:
    """The options that decide what is run. parts: as the user named them, if at all."""

    parts: Sequence[str] = ()
    quick: bool = False
    paper_limits: bool = False
    backend: str | None = None
    profile: Path | None = None
    from_published: bool = False

    @property
    def command(self) -> str:
        """The command that asks for the same, without this machine's folders."""
        words = ["paintsched", "reproduce", *self.parts]
        words += ["--quick"] * self.quick + ["--paper-limits"] * self.paper_limits
        words += ["--backend", self.backend] if self.backend else []
        words += ["--profile", self.profile.name] if self.profile else []
        return shlex.join(words + ["--from-published"] * self.from_published)


def select_runs(options: ReproduceOptions) -> Selection:
    if options.quick and options.paper_limits:
        raise InputError("--quick shortens the time limits and --paper-limits lengthens them")
    changes_runs = options.quick or options.paper_limits or options.backend or options.profile
    if options.from_published and changes_runs:
        raise InputError(
            "--from-published takes the runs as they were made, so it cannot be combined with "
            "--quick, --paper-limits, --backend or --profile"
        )
    return {
        name: _specs_of_part(name, options) for name in choose_parts(options.parts, options.quick)
    }


def distinct(selected: Selection) -> list[RunSpec]:
    """The runs of all parts, with those that parts share listed once."""
    specs = (spec for own in selected.values() for spec in own)
    return list({(s.instance.name, s.setup.label, s.seed): s for s in specs}.values())


def published_runs(selected: Selection) -> tuple[Selection, list[Run]]:
    """The parts of which every run is published, and those runs."""
    digests = {spec.instance_digest for spec in distinct(selected)}
    runs = {(r.instance_digest, r.label, r.seed): r for r in archived_runs(PUBLISHED, digests)}

    def find(spec: RunSpec) -> Run | None:
        run = runs.get((spec.instance_digest, spec.setup.label, spec.seed))
        return run and replace(run, instance=spec.instance.name)

    complete = {name: specs for name, specs in selected.items() if all(map(find, specs))}
    if not complete:
        raise InputError(f"the published runs do not cover {', '.join(selected)}")
    return complete, [run for spec in distinct(complete) if (run := find(spec))]


def _specs_of_part(name: str, options: ReproduceOptions) -> list[RunSpec]:
    files = (PLAN_FOLDER / f"{stem}.toml" for stem in (name, *PARTS[name].more_plans))
    return [spec for file in files for spec in run_specs(_experiment(file, PARTS[name], options))]


def _experiment(file: Path, part: Part, options: ReproduceOptions) -> Experiment:
    """The experiment of a plan file, as the options change it."""
    experiment, profile = read_experiment(file), read_profile(options.profile)
    instances = list(experiment.instances)
    entries = [_with_mip_options(entry, options) for entry in experiment.solvers]
    if options.quick:
        instances = [instances[index] for index in part.quick.instances]
        entries = [_shortened(entry, experiment, part.quick) for entry in entries]
    if options.profile:
        instances = [regenerate(instance, profile) for instance in instances]
    varied = tuple(each for instance in instances for each in part.vary(instance, profile))
    return experiment.model_copy(update={"instances": varied, "solvers": tuple(entries)})


def _with_mip_options(entry: SolverEntry, options: ReproduceOptions) -> SolverEntry:
    if entry.label == COLD_MIP and options.paper_limits:
        entry = entry.model_copy(update={"time_limit": PAPER_SECONDS})
    if entry.label in (COLD_MIP, WARM_MIP) and options.backend:
        parameters = {**entry.parameters, "backend": options.backend}
        entry = entry.model_copy(update={"parameters": parameters})
    return entry


def _shortened(entry: SolverEntry, experiment: Experiment, subset: QuickSubset) -> SolverEntry:
    settings = experiment.settings_of(entry)
    limit = settings.time_limit and min(settings.time_limit, float(subset.seconds))
    parameters = entry.parameters
    stall = get_solver(entry.solver).parameters.model_fields.get("max_stall")
    if stall and "max_stall" not in parameters:
        parameters = {**parameters, "max_stall": round(_QUICK_SHARE_OF_STALL * stall.default)}
    seeds = settings.seeds[: subset.seeds]
    return entry.model_copy(update={"seeds": seeds, "time_limit": limit, "parameters": parameters})


def left_out(options: ReproduceOptions, selected: Selection) -> list[str]:
    """In words, how `selected` falls short of the whole reproduction."""
    lines = []
    for name, specs in selected.items() if options.quick else ():
        ours, whole = _extent(specs), _extent(_specs_of_part(name, replace(options, quick=False)))
        cuts = [f"{ours[key]:g} of {n:g} {key}" for key, n in whole.items() if ours[key] < n]
        lines.append(f"{name} kept {', '.join(cuts)}")
    asked_for = choose_parts(options.parts, options.quick)
    if unpublished := [name for name in asked_for if name not in selected]:
        lines.append(f"not wholly published: {', '.join(unpublished)}")
    if skipped := [name for name in PARTS if name not in asked_for]:
        lines.append(
            f"not {'asked for' if options.from_published else 'run'}: {', '.join(skipped)}"
        )
    return lines


def _extent(specs: Sequence[RunSpec]) -> dict[str, float]:
    stalls = (spec.setup.parameters.get("max_stall") for spec in specs)
    return {
        "instances": len({spec.instance.name for spec in specs}),
        "seeds": len({spec.seed for spec in specs}),
        "seconds of time limit": max(spec.setup.time_limit or 0 for spec in specs),
        "stalled iterations": min(filter(None, stalls), default=0),
    }
