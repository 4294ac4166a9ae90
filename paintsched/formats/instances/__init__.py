"""Tasks, workers and parameters, from and to tables."""
