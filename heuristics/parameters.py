"""The heuristics' parameters. Listing them must not import numba, so this module does not."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from paintsched import SolverParameters
from paintsched.validation.documents import Number, Whole

Size = Annotated[Whole, Field(ge=1, le=10_000)]
Count = Annotated[Whole, Field(ge=0, le=10**15)]
Weight = Annotated[Number, Field(ge=0, le=10**9)]
Share = Annotated[Number, Field(ge=0, le=1)]
# "sharing" changes nothing, as threads share no states. Programs for 0.1.0 may still name it.
HybridPart = Literal[
    "busy-time", "delays", "exchange", "focus", "mixing", "relinking", "screening", "sharing"
]


class StopRules(SolverParameters):
    max_iterations: Count | None = Field(None, description="Stop after this many iterations.")
    max_stall: Count = Field(
        10, description="Stop after this many iterations without a shorter makespan; 0 for never."
    )

    @property
    def stops_by_itself(self) -> bool:
        return self.max_stall > 0 or self.max_iterations is not None


class IssParameters(StopRules):
    population: Size = Field(200, description="Psize: the solutions in the first reference set.")
    rs1: Size | None = Field(
        None,
        description="The size of RS1, the good solutions. Default: 300 / tasks, within 6 to 10.",
    )
    rs2: Size | None = Field(
        None, description="The size of RS2, the diverse solutions. Default: rs1."
    )
    d1: Weight | None = Field(
        None, description="The least distance within RS1. Default: 0.5 × tasks."
    )
    d2: Weight | None = Field(None, description="The least distance for RS2. Default: 0.8 × tasks.")
    diversify_after: Count = Field(
        3, description="L: random solutions enter after more stalled iterations than this."
    )
    offspring: Size = Field(
        2, description="Each pair has h = this × (1 + stalled iterations) sequence offspring."
    )
    beam_width: Annotated[Whole, Field(ge=1, le=1000)] = Field(
        24, description="Fmax: the plans that ADP keeps at each stage."
    )
    alpha: Weight = Field(0.6, description="Eq. (16): the weight of dominance.")
    beta: Weight = Field(0.3, description="Eq. (16): the weight of excess completion time.")
    gamma: Weight = Field(0.1, description="Eq. (16): the weight of wasted time.")
    adp: bool = Field(True, description="Use ADP; if not, each task goes to who finishes first.")
    relinking: bool = Field(True, description="Use path relinking.")
    sequence_combination: bool = Field(True, description="Use task sequence combination.")
    personnel_search: bool = Field(True, description="Use the local search on personnel.")
    critical_path_search: bool = Field(True, description="Use the local search on critical blocks.")
    # Where the paper's text has two readings. The first is ours.
    loss: Literal["priced", "idle"] = Field(
        "priced", description="Loss in Eq. (16): waiting and work at a price, or idle time only."
    )
    sequences: Literal["dispatched", "random"] = Field(
        "dispatched", description="Random sequences: most in the dispatch rule's order, or none."
    )
    injection: Literal["added", "rs2"] = Field(
        "added", description="Line 15's random solutions: they are added to P, or they take RS2."
    )
    local_search: Literal["combined", "all"] = Field(
        "combined", description="The new solutions that get it: the combined ones, or all."
    )
    survivors: Literal["best", "all"] = Field(
        "best", description="Of a pair's h sequence offspring, the best goes on, or all do."
    )

    def subset_sizes(self, tasks: int) -> tuple[int, int]:
        # Small instances can afford more pairs.
        rs1 = self.rs1 or min(max(300 // max(tasks, 1), 6), 10)
        return rs1, self.rs2 or rs1


class IssPlusParameters(IssParameters):
    inheritance: Weight = Field(
        0.3, description="ADP's Loss for leaving a parent's worker, in mean working times."
    )
    exchanges: Annotated[Whole, Field(ge=0, le=10**6)] = Field(
        10, description="The exchanges of parts of task lists tried on each child, per task."
    )


class HssParameters(StopRules):
    population: Size = Field(
        100, description="The random solutions at the start and in each stalled iteration."
    )
    reference_size: Annotated[Whole, Field(ge=2, le=1000)] = Field(
        20, description="The size of the reference set: half good, half diverse."
    )
    improved: Size = Field(
        10, description="The best children, and the best random solutions, that are mutated."
    )
    mutations: Annotated[Whole, Field(ge=0, le=10**6)] = Field(
        200, description="The mutations tried on each of them, per task."
    )


class SgaParameters(StopRules):
    max_stall: Count = Field(400, description=StopRules.model_fields["max_stall"].description)
    population: Size = Field(1500, description="The solutions in each generation.")
    tournament: Size = Field(2, description="The solutions that compete to be a parent.")
    crossover_rate: Share = Field(0.9, description="The share of children with two parents.")
    mutation_rate: Share = Field(0.9, description="The share of children that mutate.")
    fit: Weight = Field(0.3, description="How much best fit weighs a worker's lost minutes.")


class HybridParameters(SolverParameters):
    max_iterations: Count | None = Field(
        None, description="Stop after this many annealing moves in each thread."
    )
    cp_sat: bool = Field(
        True, description="Let CP-SAT try for a proof, with up to 50 tasks and no max_iterations."
    )
    without: HybridPart | None = Field(
        None, description=f"For ablations, a part to leave out: {', '.join(get_args(HybridPart))}."
    )

    @property
    def may_prove(self) -> bool:
        """CP-SAT stops by the clock, so it would spoil a run that is meant to be repeatable."""
        return self.cp_sat and self.max_iterations is None
