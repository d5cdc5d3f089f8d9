"""Checked input, results, options, transforms and seeds. Internal."""
