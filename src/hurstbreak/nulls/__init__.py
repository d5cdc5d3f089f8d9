"""Null distributions: stored tables, simulation on demand, and limits. Internal."""
