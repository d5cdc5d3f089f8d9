"""The record on its grid: what was observed and is known, its scale g, outliers and spread."""
