"""Beyond the paper: whether the ranking of Table 2 holds in other families of instances."""

from paintsched import Instance, Profile
from paintsched.generator import regenerate
from paintsched.profile import Scale

from ...reporting.render import Item
from ..leads import lead_table
from ..part_runs import PartRuns

_AS_DRAWN = "as drawn"
_FACTORS = {
    "scarce skills": ("skills", 0.6),
    "scarce pump workers": ("pump_workers", 0.4),
    "dense neighbours": ("neighbors", 2.5),
}
_SHORT_POT_LIFE = 120


def with_families(instance: Instance, profile: Profile) -> list[Instance]:
    """The instance, and the same draw with one change for each family."""
    scale = profile.scale or Scale()
    changes: dict[str, dict[str, object]] = {
        family: {"scale": scale.model_copy(update={name: factor * getattr(scale, name)})}
        for family, (name, factor) in _FACTORS.items()
    }
    parameters = profile.parameters.model_copy(update={"pot_life_minutes": _SHORT_POT_LIFE})
    changes["short pot life"] = {"parameters": parameters}
    return [instance] + [
        regenerate(
            instance.model_copy(update={"name": f"{instance.name} {family}"}),
            profile.model_copy(update=change),
        )
        for family, change in changes.items()
    ]


def results(part: PartRuns) -> list[Item]:
    families: dict[str, list[str]] = {}
    for name in part.instances:
        families.setdefault(name.partition(" ")[2] or _AS_DRAWN, []).append(name)
    groups = {family: part.comparison.on_instances(names) for family, names in families.items()}
    factors = ", ".join(f"{family}: × {factor}" for family, (_, factor) in _FACTORS.items())
    note = (
        f"Each family changes one thing in the same draws ({factors}, short pot life: "
        f"{_SHORT_POT_LIFE} minutes)."
    )
    return [lead_table("sensitivity", "ISS's lead by instance family", groups, note)]
