"""How the scaling exponent varies with the order q of the moment."""

from hurstbreak.multifractal.fluctuations import SingularitySpectrum, mfdfa
from hurstbreak.multifractal.moments import GeneralizedSpectrum, generalized_spectrum

__all__ = ["GeneralizedSpectrum", "SingularitySpectrum", "generalized_spectrum", "mfdfa"]
