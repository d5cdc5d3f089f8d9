"""The noise u: its families, their marginal likelihood, and the gaps."""
