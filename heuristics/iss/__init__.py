"""The improved scatter search of Jiao et al. (2024), a module per algorithm."""
