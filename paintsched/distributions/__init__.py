"""The distributions that `fit` estimates from real days, their tests, and their plot."""
