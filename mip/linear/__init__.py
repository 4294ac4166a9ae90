"""The two mixed-integer models, in Pyomo."""
