"""The versions of the software that results depend on."""

import functools
import hashlib
import importlib.metadata
import sys
from pathlib import Path

import numpy as np
import scipy

_PACKAGE = Path(__file__).parents[1]
# The layers above the analysis, which it cannot import. Any other, a new one too, counts.
_ABOVE_THE_METHOD = ("cli", "datasets", "files", "plots", "report", "study")
_LIBRARIES = ("numba", "numpy", "pandas", "pywavelets", "scipy")
_DIGEST_LENGTH = 16


def own_version() -> str:
    """Of the code that is running; an editable install's metadata can be out of date."""
    return str(sys.modules["hurstbreak"].__version__)


def versions() -> dict[str, str]:
    return {"hurstbreak": own_version(), "numpy": np.__version__, "scipy": scipy.__version__}


def method_version() -> str:
    """It changes by itself with the analysis' code, its stored tables or the libraries it uses."""
    return f"{own_version()} {_method_digest(_PACKAGE)}"


@functools.cache
def _method_digest(package: Path) -> str:
    digest = hashlib.sha256()
    for file in sorted(package.rglob("*")):
        parts = file.relative_to(package).parts
        passing = any(part.startswith((".", "__pycache__")) for part in parts)
        if file.is_file() and not passing and parts[0] not in _ABOVE_THE_METHOD:
            digest.update(ascii(parts).encode() + hashlib.sha256(file.read_bytes()).digest())
    for library in _LIBRARIES:
        found = importlib.metadata.distributions(name=library)
        digest.update(next((each.version for each in found), "").encode())
    return digest.hexdigest()[:_DIGEST_LENGTH]
