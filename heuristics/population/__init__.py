"""What ISS and its baselines share: the incumbent, stopping criteria and sequence operators."""
