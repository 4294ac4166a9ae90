"""From a task sequence to a schedule: the timing code that the list heuristics share."""
