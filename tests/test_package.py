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


def test_the_estimators_that_analyze_compares_need_no_compiling_on_a_short_series():
    code = (
        "import sys, hurstbreak as hb; from hurstbreak.analysis.pipeline import _COMPARED\n"
        "for estimator in _COMPARED: estimator(hb.datasets.nile())\n"
        "print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_threads_can_make_the_first_call_at_once():
    code = (
        "import hurstbreak as hb, concurrent.futures as c\n"
        "rows = hb.simulate.fgn(200, 0.7, size=4, rng=0)\n"
        "print(len({fit.H for fit in c.ThreadPoolExecutor(4).map(hb.estimate, rows)}))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=200)
    assert (done.stdout.strip(), done.stderr) == ("4", "")
