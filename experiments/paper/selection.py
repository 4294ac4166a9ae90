"""From the options of `reproduce` to the runs of each part."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from paintsched import InputError, read_profile
from paintsched.generator import regenerate
from paintsched.registry import get_solver

from ..reporting.archive import is_result_only
from ..reporting.sources import PUBLISHED, archived_runs
from ..spec.experiment import Experiment, SolverEntry, read_experiment
from ..spec.run_specs import RunSpec, run_specs
from ..store.run import Run
from .parts import PARTS, Part, QuickSubset, choose_parts

PLAN_FOLDER = Path(__file__).with_name("plans")
_QUICK_SHARE_OF_STALL = 0.2
_PAPER_SECONDS = 7200.0

# The runs of each part, by its name.
Selection = dict[str, list[RunSpec]]
# An instance's name, a label and a seed.
RunName = tuple[str, str, int]


@dataclass(frozen=True)
class ReproduceOptions:
    """The options that decide what is run. parts: as the user named them, if at all."""

    parts: Sequence[str] = ()
    quick: bool = False
    paper_limits: bool = False
    backend: str | None = None
    profile: Path | None = None
    from_published: bool = False
    complete_published: bool = False

    @property
    def command(self) -> str:
        """The command that asks for the same, without this machine's folders."""
        words = ["paintsched", "reproduce", *self.parts]
        words += ["--quick"] * self.quick + ["--paper-limits"] * self.paper_limits
        words += ["--backend", self.backend] if self.backend else []
        words += ["--profile", self.profile.name] if self.profile else []
        words += ["--from-published"] * self.from_published
        return shlex.join(words + ["--complete-published"] * self.complete_published)


def select_runs(options: ReproduceOptions) -> Selection:
    if options.quick and options.paper_limits:
        raise InputError("--quick shortens the time limits and --paper-limits lengthens them")
    changes_runs = options.quick or options.paper_limits or options.backend or options.profile
    if options.from_published and (changes_runs or options.complete_published):
        raise InputError(
            "--from-published takes the runs as they were made, so it cannot be combined with "
            "--quick, --paper-limits, --backend, --profile or --complete-published"
        )
    return {
        name: _specs_of_part(name, options) for name in choose_parts(options.parts, options.quick)
    }


def name_of(spec: RunSpec) -> RunName:
    return spec.instance.name, spec.setup.label, spec.seed


def distinct(selected: Selection) -> list[RunSpec]:
    """The runs of all parts, with those that parts share listed once."""
    return list({name_of(spec): spec for own in selected.values() for spec in own}.values())


def published_runs(selected: Selection, same_setup: bool) -> dict[RunName, Run]:
    """Those of the runs that are published.

    same_setup: leave out those that the installed solvers would now make in another way.
    """
    specs = distinct(selected)
    archived = archived_runs(PUBLISHED, {spec.instance_digest for spec in specs})
    runs = {(run.instance_digest, run.label, run.seed): run for run in archived}
    return {
        name_of(spec): replace(run, instance=spec.instance.name)
        for spec in specs
        if (run := runs.get((spec.instance_digest, spec.setup.label, spec.seed)))
        and (run.key == spec.key or not same_setup)
    }


def missing_runs(selected: Selection, runs: Mapping[RunName, Run]) -> Selection:
    """Each part's runs that are not among `runs`, or lack a trace that the part needs."""

    def is_missing(part: Part, run: Run | None) -> bool:
        return run is None or (part.needs_traces and is_result_only(run))

    return {
        name: [spec for spec in specs if is_missing(PARTS[name], runs.get(name_of(spec)))]
        for name, specs in selected.items()
    }


def _specs_of_part(name: str, options: ReproduceOptions) -> list[RunSpec]:
    return run_specs(_experiment(PLAN_FOLDER / f"{name}.toml", PARTS[name], options))


def _experiment(file: Path, part: Part, options: ReproduceOptions) -> Experiment:
    """The experiment of a plan file, as the options change it."""
    experiment, profile = read_experiment(file), read_profile(options.profile)
    instances = list(experiment.instances)
    entries = _with_mip_options(experiment.solvers, options)
    if options.quick:
        instances = [instances[index] for index in part.quick.instances]
        entries = [_shortened(entry, experiment, part.quick) for entry in entries]
    if options.profile:
        instances = [regenerate(instance, profile) for instance in instances]
    varied = tuple(each for instance in instances for each in part.vary(instance, profile))
    return experiment.model_copy(update={"instances": varied, "solvers": tuple(entries)})


def _with_mip_options(
    entries: Sequence[SolverEntry], options: ReproduceOptions
) -> list[SolverEntry]:
    """The options are for Table 1's MIPs, which alone name their backend."""
    changed = {}
    for number, entry in enumerate(entries):
        update: dict[str, object] = {}
        if "backend" in entry.parameters and options.paper_limits:
            update["time_limit"] = _PAPER_SECONDS
        if "backend" in entry.parameters and options.backend:
            update["label"] = f"mip {options.backend}"
            update["parameters"] = {**entry.parameters, "backend": options.backend}
        # With one backend for both MIPs, one is left.
        changed[update.get("label", number)] = entry.model_copy(update=update)
    return list(changed.values())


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
    if skipped := [name for name in PARTS if name not in selected]:
        lines.append(f"not asked for: {', '.join(skipped)}")
    return lines


def _extent(specs: Sequence[RunSpec]) -> dict[str, float]:
    stalls = (spec.setup.parameters.get("max_stall") for spec in specs)
    return {
        "instances": len({spec.instance.name for spec in specs}),
        "seeds": len({spec.seed for spec in specs}),
        "seconds of time limit": max(spec.setup.time_limit or 0 for spec in specs),
        "stalled iterations": min(filter(None, stalls), default=0),
    }
