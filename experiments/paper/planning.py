"""From the options of `reproduce` to the runs of each part."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from paintsched import InputError, read_profile

from ..spec.experiment import Experiment, SolverEntry, read_experiment
from ..spec.run_specs import RunSpec, run_specs
from .evidence import COLD_MIP, PAPER_SECONDS
from .parts import PARTS, Cut, choose_parts
from .variants import regenerated

PLAN_FOLDER = Path(__file__).with_name("plans")


@dataclass(frozen=True)
class Request:
    """The options that decide what is run. parts: as the user named them, if at all."""

    parts: Sequence[str] = ()
    quick: bool = False
    paper_limits: bool = False
    backend: str | None = None
    profile: Path | None = None

    @property
    def command(self) -> str:
        """The command that asks for the same, without this machine's folders."""
        words = ["paintsched", "reproduce", *self.parts]
        words += ["--quick"] * self.quick + ["--paper-limits"] * self.paper_limits
        words += ["--backend", self.backend] if self.backend else []
        words += ["--profile", self.profile.name] if self.profile else []
        return shlex.join(words)


def plan_parts(request: Request) -> dict[str, list[RunSpec]]:
    if request.quick and request.paper_limits:
        raise InputError("--quick shortens the time limits and --paper-limits lengthens them")
    return {name: _plan_part(name, request) for name in choose_parts(request.parts, request.quick)}


def distinct(planned: Mapping[str, Sequence[RunSpec]]) -> list[RunSpec]:
    """The plans of all parts, with those that parts share listed once."""
    plans = (plan for own in planned.values() for plan in own)
    return list({(p.instance.name, p.setup.label, p.seed): p for p in plans}.values())


def _plan_part(name: str, request: Request) -> list[RunSpec]:
    files = (PLAN_FOLDER / f"{stem}.toml" for stem in (name, *PARTS[name].more_plans))
    experiments = (_adapted(read_experiment(file), name, request) for file in files)
    return [plan for experiment in experiments for plan in run_specs(experiment)]


def _adapted(experiment: Experiment, name: str, request: Request) -> Experiment:
    part, profile = PARTS[name], read_profile(request.profile)
    instances = list(experiment.instances)
    entries = [_as_asked(entry, request) for entry in experiment.solvers]
    if request.quick:
        instances = [instances[place] for place in part.quick.instances]
        entries = [_shortened(entry, experiment, part.quick) for entry in entries]
    if request.profile:
        instances = [regenerated(instance, profile) for instance in instances]
    varied = tuple(each for instance in instances for each in part.vary(instance, profile))
    return experiment.model_copy(update={"instances": varied, "solvers": tuple(entries)})


def _as_asked(entry: SolverEntry, request: Request) -> SolverEntry:
    if entry.label == COLD_MIP and request.paper_limits:
        entry = entry.model_copy(update={"time_limit": PAPER_SECONDS})
    if entry.label == COLD_MIP and request.backend:
        parameters = {**entry.parameters, "backend": request.backend}
        entry = entry.model_copy(update={"parameters": parameters})
    return entry


def _shortened(entry: SolverEntry, experiment: Experiment, cut: Cut) -> SolverEntry:
    settings = experiment.settings_of(entry)
    limit = settings.time_limit and min(settings.time_limit, float(cut.seconds))
    return entry.model_copy(update={"seeds": settings.seeds[: cut.seeds], "time_limit": limit})


def left_out(request: Request, planned: Mapping[str, Sequence[RunSpec]]) -> list[str]:
    """In words, how `planned` falls short of the whole reproduction."""
    lines = []
    for name, plans in planned.items() if request.quick else ():
        ours, whole = _extent(plans), _extent(_plan_part(name, replace(request, quick=False)))
        cuts = [
            f"{ours[what]:g} of {whole[what]:g} {what}"
            for what in whole
            if ours[what] < whole[what]
        ]
        lines.append(f"{name} kept {', '.join(cuts)}")
    if skipped := [name for name in PARTS if name not in planned]:
        lines.append(f"not run: {', '.join(skipped)}")
    return lines


def _extent(plans: Sequence[RunSpec]) -> dict[str, float]:
    return {
        "instances": len({plan.instance.name for plan in plans}),
        "seeds": len({plan.seed for plan in plans}),
        "seconds of time limit": max(plan.setup.time_limit or 0 for plan in plans),
    }
