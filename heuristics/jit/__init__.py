"""What compiled code needs: numba's decorators and cache, arrays, random numbers, budgets."""
