import os
from pathlib import Path

# Before NumPy loads. The tests' own workers fill the cores, and more threads only fight them.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

import hurstbreak as hb

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    if not os.environ.get("HURSTBREAK_DATA"):
        pytest.skip("HURSTBREAK_DATA does not name the folder of real data, which is not shipped")
    return Path(os.environ["HURSTBREAK_DATA"]).resolve()


@pytest.fixture
def nile():
    return hb.datasets.nile()


@pytest.fixture
def x():
    return hb.simulate.fgn(300, 0.7, rng=1)
