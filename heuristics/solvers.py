"""The heuristics, as the registry finds them. Each is imported only when it is about to run."""

from functools import cache, partial
from importlib import import_module
from typing import Any

from paintsched import Instance, RunContext, Solver, SolverParameters
from paintsched.day.rules import RULES

from .cp_sat import warm_up_cp_sat
from .parameters import (
    HssParameters,
    HybridParameters,
    IssParameters,
    IssPlusParameters,
    SgaParameters,
)
from .warm_up import compiling, warm_up_instance

# A pin leaves its task one worker, as a lack of skills would.
_PINS = frozenset({"pinned_to"})


def _run(module: str, _: Instance, parameters: SolverParameters, context: RunContext) -> None:
    from .search import begin_search

    if search := begin_search(context):
        search.run(partial(import_module(module, __package__).run, search, parameters))


@cache
def _compile(solver: Solver[Any], **short_run: object) -> None:
    with compiling(solver.name):
        for with_breaks in {False, "breaks" in solver.rules}:
            instance = warm_up_instance(with_breaks=with_breaks)
            solver.run(RunContext(instance), solver.parse_parameters(short_run))


def _warm_up_hybrid(parameters: HybridParameters) -> None:
    _compile(HYBRID, max_iterations=60_000)  # Enough for a second cycle, from a random start.
    if parameters.may_prove:
        warm_up_cp_sat()


DISPATCH: Solver[Any] = Solver(
    "dispatch",
    partial(_run, ".baselines.dispatch"),
    description="A dispatching rule: the most urgent task to the fastest idle worker.",
    warm_up=lambda _: _compile(DISPATCH),
    rules=RULES,
)
ISS: Solver[IssParameters] = Solver(
    "iss",
    partial(_run, ".iss.scatter_search"),
    IssParameters,
    "The paper's improved scatter search.",
    version="2",
    warm_up=lambda _: _compile(ISS, max_iterations=1, population=4, rs1=1, rs2=1),
    rules=_PINS,
)
ISS_PLUS: Solver[IssPlusParameters] = Solver(
    "iss-plus",
    partial(_run, ".iss.scatter_search"),
    IssPlusParameters,
    "Ours, not the paper's: ISS with inherited workers, and exchanges of parts of task lists.",
    warm_up=lambda _: _compile(ISS_PLUS, max_iterations=1, population=4, rs1=1, rs2=1),
    rules=_PINS,
)
H_SS: Solver[HssParameters] = Solver(
    "h-ss",
    partial(_run, ".baselines.hss"),
    HssParameters,
    "Scatter search with several crossovers and mutation, after Hakli and Ortacay (2019).",
    version="2",
    warm_up=lambda _: _compile(H_SS, max_iterations=1, population=10, mutations=1),
    rules=_PINS,
)
S_GA: Solver[SgaParameters] = Solver(
    "s-ga",
    partial(_run, ".baselines.sga"),
    SgaParameters,
    "A genetic algorithm with a best-fit decoder, after Su, Xie and Yang (2021).",
    version="2",
    warm_up=lambda _: _compile(S_GA, max_iterations=1, population=10),
    rules=_PINS,
)
HYBRID: Solver[HybridParameters] = Solver(
    "hybrid",
    partial(_run, ".hybrid.portfolio"),
    HybridParameters,
    "Simulated annealing on every thread, with CP-SAT to prove small instances. The default.",
    version="2",
    warm_up=_warm_up_hybrid,
    default_time_limit=10.0,
    rules=RULES,
)
