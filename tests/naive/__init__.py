"""Slow, obvious versions of the fast paths, written from the formulas alone."""
