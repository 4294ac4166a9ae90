"""Experiments: run solvers on instances, store the runs, and report on them."""

from .api import bench, grid

__all__ = ["bench", "grid"]
