"""The exact models: the time-indexed MIP, the disjunctive MIP and CP-SAT."""

from .api import build_model, read_schedule, solve_model

__all__ = ["build_model", "read_schedule", "solve_model"]
