"""How the scaling exponent varies with the order q of the moment, and how two series scale."""

from hurstbreak.multifractal.cross import CrossFluctuation, dcca
from hurstbreak.multifractal.fluctuations import SingularitySpectrum, mfdfa
from hurstbreak.multifractal.moments import GeneralizedSpectrum, generalized_spectrum

__all__ = [
    "CrossFluctuation",
    "GeneralizedSpectrum",
    "SingularitySpectrum",
    "dcca",
    "generalized_spectrum",
    "mfdfa",
]
