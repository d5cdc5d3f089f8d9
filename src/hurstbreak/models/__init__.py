"""fGn and ARFIMA: covariances, filters and likelihoods. Internal."""
