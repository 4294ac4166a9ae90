"""The exact models: the time-indexed MIP, the disjunctive MIP and CP-SAT."""
