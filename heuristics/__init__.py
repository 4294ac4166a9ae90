"""The heuristics, and the compiled decoder that they share."""
