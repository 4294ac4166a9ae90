"""The experiments of the paper, and the scorecard of its claims."""
