"""Parameter searches with Optuna: what to search, the search, and its confirmation."""
