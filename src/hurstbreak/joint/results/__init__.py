"""Summaries of the posterior, in the units and dates of the user."""
