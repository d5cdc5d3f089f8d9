"""The null distribution of the size of a normal score."""

import numpy as np
from scipy.special import ndtr, ndtri

from hurstbreak.numerics.distribution import Distribution

_TAILS = np.linspace(-4.5, 7.5, 1201)
HALF_NORMAL = Distribution(-ndtri(ndtr(-_TAILS) / 2), _TAILS)
