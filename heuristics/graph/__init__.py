"""A schedule as a graph, timed under all rules. `dispatch` and `hybrid` both use it."""
