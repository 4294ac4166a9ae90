"""What compiled code needs: numba's decorators, a cache on disk, arrays and random numbers."""
