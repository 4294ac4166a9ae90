"""What ISS and its baselines share: the incumbent, stop rules and sequence operators."""
