"""Experiments: run solvers on instances, store the runs, and report on them."""
