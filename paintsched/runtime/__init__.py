"""Processes, signals and imports: what running a solver needs from the operating system."""
