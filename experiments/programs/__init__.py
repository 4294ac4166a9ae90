"""Solvers in any language: a command, the text that it reads and prints, and its process."""
