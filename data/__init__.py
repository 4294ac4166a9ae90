"""Bundled instances, their generator profile and their best-known schedules."""
