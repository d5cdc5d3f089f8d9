"""The example series that ships with the package."""

from importlib.resources import files

import pandas as pd

__all__ = ["nile"]


def nile() -> pd.Series:
    """Yearly minimum level of the Nile at the Roda gauge, 622 to 1284 (Toussoun 1925)."""
    with files(__name__).joinpath("nile.csv").open() as text:
        return pd.read_csv(text, index_col="year")["minimum"].astype(float).rename("Nile minima")
