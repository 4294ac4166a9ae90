"""Schedules as tables: work orders, and reading edited ones."""
