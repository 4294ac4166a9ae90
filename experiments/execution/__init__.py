"""Making runs: the runner hands them to an executor, which has each made by a supervised worker."""
