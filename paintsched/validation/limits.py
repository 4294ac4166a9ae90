"""Limits on input, set well above real use.

The greatest possible makespan, MAX_TASKS × 2 × MAX_MINUTES, stays far inside the 64-bit integers
of the compiled code, even when it is summed over MAX_WORKERS.
"""

MAX_TASKS = 10_000
MAX_WORKERS = 1_000
MAX_MINUTES = 1_000_000
MAX_TIME = MAX_TASKS * 2 * MAX_MINUTES
MAX_WAGE = 1_000_000_000
MAX_INTERVALS = 1_000
MAX_NAME_LENGTH = 200
MAX_THREADS = 256
MAX_SEED = 2**31 - 1
MAX_EVALUATIONS = 10**15

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 2_000_000
MAX_LIST_ITEMS = 100_000
MAX_NESTING = 50
