"""The posterior over the mean and the noise."""
