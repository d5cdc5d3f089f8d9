"""The mean Xβ + m: the design matrix, and the terms that are searched for."""
