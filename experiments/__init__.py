"""Experiments: run solvers on instances, store the runs, and report on them."""

from .api import bench, grid, load_front, load_runs, tune

__all__ = ["bench", "grid", "load_front", "load_runs", "tune"]
