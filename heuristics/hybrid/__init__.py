"""The default solver: annealing over a precedence graph, with CP-SAT for proofs."""
