"""Names for the types that recur in signatures."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Complexes: TypeAlias = NDArray[np.complexfloating[Any, Any]]
Indices: TypeAlias = NDArray[np.integer[Any]]
SeriesLike: TypeAlias = ArrayLike
Bandwidth: TypeAlias = int | Callable[[int], float] | None
Bounds: TypeAlias = tuple[float, float]
Model: TypeAlias = Literal["fgn", "arfima"]
Scales: TypeAlias = Sequence[int] | Indices | Callable[[int], Sequence[int] | Indices] | None
Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None

MODELS = ("fgn", "arfima")
