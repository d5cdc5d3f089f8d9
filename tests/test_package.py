import subprocess
import sys

import hurstbreak as hb


def test_importing_loads_neither_numba_nor_matplotlib():
    code = "import sys, hurstbreak.cli; print({'numba', 'matplotlib', 'joblib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_the_nile_minima_are_whole(nile):
    assert (len(nile), nile.index[0], nile.index[-1], nile.iloc[0]) == (663, 622, 1284, 1157)


def test_the_nile_minima_equal_those_of_the_literature(nile, real_data):
    assert hb.read_series(real_data / "data/nile_min.csv").tolist() == nile.tolist()
