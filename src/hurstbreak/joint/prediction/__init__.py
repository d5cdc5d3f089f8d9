"""Forecasts and synthetic records, from what a fit keeps of its posterior."""
