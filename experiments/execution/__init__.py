"""Carrying out runs: the runner, its executors and the supervised worker process."""
