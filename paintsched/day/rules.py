"""The rules beyond the paper's, and the refusal of a day by what does not obey them."""

from collections.abc import Callable, Collection

from ..errors import InputError
from ..instance import Instance

REPLANNING = "now"

# Each rule is named by its key in a file.
_IS_USED: dict[str, Callable[[Instance], bool]] = {
    "breaks": lambda instance: bool(instance.parameters.breaks),
    "absent": lambda instance: any(worker.absent for worker in instance.workers),
    "not_before": lambda instance: any(task.not_before for task in instance.tasks),
    "pinned_to": lambda instance: any(task.pinned_to for task in instance.tasks),
    "deadline": lambda instance: instance.parameters.deadline is not None,
    "objective": lambda instance: instance.parameters.objective != "makespan",
}
RULES = frozenset({*_IS_USED, REPLANNING})
# A run applies these itself, by the schedules that it keeps, so any plain function obeys them.
RULES_OF_THE_RUN = ("deadline", "objective")


def rules_used(instance: Instance) -> list[str]:
    """Empty for the paper's problem."""
    return [rule for rule, is_used in _IS_USED.items() if is_used(instance)]


def require_rules(
    who: str, obeyed: Collection[str], instance: Instance, *, replanning: bool = False
) -> None:
    """Refuse a day that has a rule which `who`, a solver, model or decoder, would ignore."""
    used = rules_used(instance) + [REPLANNING] * replanning
    if ignored := [rule for rule in used if rule not in obeyed]:
        names = ", ".join(f"{r!r} (replanning)" if r == REPLANNING else repr(r) for r in ignored)
        raise InputError(
            f"{who}: cannot plan {instance.name}, as it does not obey the "
            f"{'rules' if len(ignored) > 1 else 'rule'} {names}; the solvers hybrid and cp-sat do"
        )
