"""The two mixed-integer models in Pyomo, and the libraries that solve them."""
