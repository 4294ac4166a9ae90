"""A MIP that a user may change: building it, finding the changes, and solving it."""
