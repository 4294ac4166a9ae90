"""The search for prices that refute a horizon. docs/bounds.md explains the relaxation.

Nothing here is trusted: a bound counts once `check_bound` has verified its certificate.
"""
