"""The run store: what is kept of a run, under which key, and in which files."""
