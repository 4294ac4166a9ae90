"""Instances drawn anew from another profile, or changed in one assumption."""

from paintsched import Instance, Profile, generate

BASELINE = "as assumed"
_SKILL_SHIFTS = {"narrower skills": -2, "broader skills": 2}
_SHARE_DELAY = 10


def regenerated(instance: Instance, profile: Profile) -> Instance:
    """A generated instance's counterpart under `profile`, with its name, size, blocks and seed."""
    size = len(instance.workers), len(instance.tasks)
    blocks, seed = instance.meta["blocks"], instance.meta["seed"]
    return generate(*size, blocks=blocks, seed=seed, profile=profile, name=instance.name)


def with_variants(instance: Instance, profile: Profile) -> list[Instance]:
    """The instance, and the same tasks with other crews and with a wait for shared paint."""
    changes: dict[str, dict[str, object]] = {
        variant: {"workers": regenerated(instance, _with_skills_shifted(profile, shift)).workers}
        for variant, shift in _SKILL_SHIFTS.items()
    }
    delayed = instance.parameters.model_copy(update={"share_delay_minutes": _SHARE_DELAY})
    changes[f"share delay {_SHARE_DELAY}"] = {"parameters": delayed}
    variants = (
        Instance.model_validate(dict(instance) | change | {"name": f"{instance.name} {variant}"})
        for variant, change in changes.items()
    )
    return [instance, *variants]


def variant_of(name: str) -> str:
    """The variant that `with_variants` gave this name."""
    return name.partition(" ")[2] or BASELINE


def _with_skills_shifted(profile: Profile, shift: int) -> Profile:
    most = len(profile.types) + 1  # The pump is a skill too.
    skills = tuple(min(most, max(1, count + shift)) for count in profile.crew.skills)
    return profile.model_copy(update={"crew": profile.crew.model_copy(update={"skills": skills})})
