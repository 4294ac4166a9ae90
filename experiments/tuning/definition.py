"""What to tune, over which ranges, on which instances, and on which to confirm the winner."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any

from pydantic import Field, model_validator

from paintsched import InputError, Instance
from paintsched.errors import some
from paintsched.solving import Seed
from paintsched.validation.documents import Whole, validate

from ..programs.command import command_as_solver
from ..spec.experiment import Definition, SolverOrName, gather_content
from ..store.digests import instance_digest

TUNING_FORMAT = "paintsched-tuning"
_HELD_OUT_EVERY = 3


class Tuning(Definition):
    """The keys of a tuning file.

    confirm: None until `define_tuning` has held instances out.
    trials: the settings to try, of which the first is the default.
    parallel_trials: how many are proposed at once. It does not depend on the machine, since it
        changes which settings are proposed.
    """

    solver: SolverOrName
    ranges: Annotated[Mapping[str, Any], Field(min_length=1)]
    parameters: Mapping[str, Any] = {}
    confirm: tuple[Instance, ...] | None = None
    trials: Annotated[Whole, Field(ge=1, le=100_000)] = 50
    parallel_trials: Annotated[Whole, Field(ge=1)] = 4
    sampler_seed: Seed = 0

    @model_validator(mode="before")
    @classmethod
    def _take_a_command(cls, keys: object) -> object:
        return command_as_solver(keys)


def define_tuning(sources: Iterable[object], given: Mapping[str, object]) -> Tuning:
    """From instances, or a TOML file among `sources`, and keys that replace the file's."""
    content, source = gather_content(sources, given, TUNING_FORMAT, ("instances", "confirm"))
    tuning = validate(Tuning, content, source)
    every = (*tuning.instances, *(tuning.confirm or ()))
    if fronts := [each.name for each in every if each.parameters.objective == "both"]:
        raise InputError(
            f"{source}: the objective of {some(fronts)} is both, but a search needs one number for "
            "each run; tune for makespan or for cost, or compare fronts with `grid`"
        )
    # An instance is known by its content: under a second name it would count twice.
    searched = {instance_digest(instance): instance for instance in tuning.instances}
    if tuning.confirm is None:
        held_out = list(searched)[_HELD_OUT_EVERY - 1 :: _HELD_OUT_EVERY]
        confirm = {digest: searched.pop(digest) for digest in held_out}
    else:
        confirm = {instance_digest(instance): instance for instance in tuning.confirm}
    if shared := [instance.name for digest, instance in confirm.items() if digest in searched]:
        raise InputError(
            f"{source}: confirm: {some(shared)} is also tuned on, so it cannot confirm the result"
        )
    names = {instance.name for instance in searched.values()}
    if shared := [instance.name for instance in confirm.values() if instance.name in names]:
        raise InputError(f"{source}: different instances are named {some(shared)}; rename one")
    split = {"instances": tuple(searched.values()), "confirm": tuple(confirm.values())}
    return tuning.model_copy(update=split)
