"""The exact solvers, as the registry finds them. Their libraries are imported only when used."""

from functools import partial
from importlib import import_module

from paintsched import InputError, Instance, RunContext, Solver
from paintsched.day.rules import RULES, require_rules

from . import starts
from .backends import load_backend
from .events import initial_details
from .parameters import ExactParameters, MipParameters
from .sizes import estimate
from .windows import TimeWindows

__all__ = ["CP_SAT", "MIP", "MIP_DISJUNCTIVE"]

DEFAULT_SECONDS = 60.0
# A pin leaves its task one worker, as a lack of skills would.
MIP_RULES = frozenset({"pinned_to", "deadline"})


def require_linear(who: str, instance: Instance) -> None:
    """Refuse what a MIP that is handed to the user cannot express. It can minimise the cost."""
    require_rules(who, MIP_RULES | {"objective"}, instance)
    if instance.parameters.objective == "both":
        raise InputError(
            f"{who}: {instance.name} has the objective 'both', but a MIP has only one; "
            "choose 'makespan' or 'cost', or get the front from the solver cp-sat"
        )


def _prepare(solver: str, parameters: ExactParameters, context: RunContext) -> None:
    """Find a start, if one is wanted."""
    context.details.update(initial_details())
    if context.best is None:
        # No horizon is shorter than the bound, so too large a model is refused before any search.
        estimate(solver, TimeWindows(context.indexed, context.lower_bound))
        if parameters.warm_start:
            starts.find_start(context)
    if context.best is not None:
        context.details.update(start_makespan=context.makespan, improved_on_start=False)


def _run_cp_sat(_: Instance, parameters: ExactParameters, context: RunContext) -> None:
    _prepare("cp-sat", parameters, context)
    # A schedule that is known to be the cheapest may still be made shorter.
    if not (context.must_stop() if context.indexed.objective == "cost" else context.should_stop()):
        from .cp_sat.run import run

        run(context, parameters.settings)


def _run_mip(solver: str, _: Instance, parameters: MipParameters, context: RunContext) -> None:
    from .linear.run import run

    _prepare(solver, parameters, context)
    if parameters.relax:
        context.details["lp_bound"] = None
    if not (context.must_stop() if parameters.relax else context.should_stop()):
        run(solver, parameters, context)


def _warm_up_cp_sat(parameters: ExactParameters) -> None:
    import_module(".cp_sat.run", __package__)
    import_module(".cp_sat.library", __package__).check_options(parameters.options)
    if parameters.warm_start:
        starts.warm_up("hybrid")


def _warm_up_mip(parameters: MipParameters) -> None:
    import_module(".linear.run", __package__)
    load_backend(parameters.backend).check_options(parameters.options)
    starts.warm_up("hybrid" if parameters.warm_start else "dispatch")


def _mip_solver(name: str, version: str, description: str) -> Solver[MipParameters]:
    return Solver(
        name,
        partial(_run_mip, name),
        MipParameters,
        description,
        version=version,
        warm_up=_warm_up_mip,
        default_time_limit=DEFAULT_SECONDS,
        counts_evaluations=False,
        rules=MIP_RULES,
        uses=("dispatch", "hybrid"),
        bound_only=_is_relaxed,
    )


def _is_relaxed(parameters: MipParameters) -> bool:
    return parameters.relax


CP_SAT = Solver(
    "cp-sat",
    _run_cp_sat,
    ExactParameters,
    "Exact: constraint programming with OR-Tools. The strongest at proving optima.",
    version="3",
    warm_up=_warm_up_cp_sat,
    default_time_limit=DEFAULT_SECONDS,
    counts_evaluations=False,
    rules=RULES,
    uses=("hybrid",),
)
MIP = _mip_solver("mip", "3", "Exact: the paper's time-indexed model. For small instances.")
MIP_DISJUNCTIVE = _mip_solver(
    "mip-disjunctive", "3", "Exact: a continuous-time model. For small instances."
)
