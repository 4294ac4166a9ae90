"""The whole problem in OR-Tools CP-SAT."""
