"""A real day: clock times, breaks, absences, late and pinned tasks, and replanning."""
