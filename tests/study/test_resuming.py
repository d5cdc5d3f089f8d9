"""A folder gives back its numbers only to the study that made them, and says who did."""

import dataclasses
import functools
import json
import runpy
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from types import ModuleType, SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from hurstbreak.study import Design, Scenario, read_design, read_result, run
from hurstbreak.study.captured import captured
from hurstbreak.study.fingerprint import describe
from tests.processes import COMMAND, PATIENCE, started, wait_until

pytestmark = pytest.mark.timeout(2 * PATIENCE)
RELEASED = Path(__file__).with_name("format_1")


def study(method, out, reps=5):
    return run(Design(Scenario(n=20), {"mine": method}), reps=reps, out=out)


def reading(held, read):
    return lambda x: read(held) * x.std()


@dataclasses.dataclass(slots=True)
class Options:
    factor: float

    def scaled(self, x):
        return self.factor * x.std()


def module_with(factor):
    module = ModuleType("settings")
    module.factor = factor
    return lambda x: module.factor * x.std()


def class_with(value):
    class Settings:
        factor = value

    return lambda x: Settings.factor * x.std()


def global_with(factor):
    return eval("lambda x: sum(OPTIONS['factor'] * v for v in x)", {"OPTIONS": {"factor": factor}})


def cached_with(factor):
    return reading(functools.cache(lambda: factor), lambda held: held())


CAPTURES = {
    "dict": lambda f: reading({"factor": f}, lambda held: held["factor"]),
    "new key": lambda f: reading({} if f == 1 else {"factor": f}, lambda h: h.get("factor", 1)),
    "large dict": lambda f: reading(dict.fromkeys(range(99), f), lambda held: held[5]),
    "list": lambda f: reading([0, [f]], lambda held: held[1][0]),
    "set": lambda f: reading({f, 0}, max),
    "long array": lambda f: reading(np.insert(np.zeros(5000), 2500, f), np.sum),
    "NumPy integer": lambda f: reading(np.int64(f), float),
    "frame": lambda f: reading(pd.DataFrame({"a": [f]}), lambda held: held.a[0]),
    "namespace": lambda f: reading(SimpleNamespace(factor=f), lambda held: held.factor),
    "with a lock": lambda f: reading([threading.Lock(), f], lambda held: held[1]),
    "slots": lambda f: reading(Options(f), lambda held: held.factor),
    "bound method": lambda f: Options(f).scaled,
    "partial": lambda f: functools.partial(Options.scaled, Options(f)),
    "module": module_with,
    "class": class_with,
    "global in a comprehension": global_with,
    "cached function": cached_with,
}


@pytest.mark.parametrize("make", CAPTURES.values(), ids=CAPTURES)
def test_a_changed_option_is_noticed_wherever_it_is_held(tmp_path, make):
    first = study(make(1), tmp_path)
    assert first.table.failed.sum() == 0
    with pytest.raises(hb.InputError, match=r"another study.*mine.* has changed"):
        study(make(2), tmp_path)
    assert study(make(1), tmp_path) == first


def test_what_a_method_fills_as_it_runs_is_not_an_option(tmp_path):
    calls, state, rng = [], {"factor": 1}, np.random.default_rng()

    def mine(x):
        calls.append(rng.random())
        state["seen"] = len(calls)
        return state["factor"] * x.std()

    first = study(mine, tmp_path, 150)
    (tmp_path / "cells/0-100.json").unlink()
    assert (study(mine, tmp_path, 150), len(calls)) == (first, 200)
    state["factor"] = 2
    with pytest.raises(hb.InputError, match=r"state\['factor'\] has changed"):
        study(mine, tmp_path, 150)


def test_digests_are_the_same_in_another_process(tmp_path):
    (script := tmp_path / "mine.py").write_text(
        "import enum, json, logging, re, numpy as np, pandas as pd, hurstbreak as hb\n"
        "from scipy import stats\n"
        "from hurstbreak.study.captured import captured\n"
        "Way = enum.Enum('Way', 'up down')\n"
        "HELD = [{'a', 'b', 'c'}, object(), logging.getLogger('x'), re.compile('a'), Way.up,\n"
        "        np.log, np.std, stats.norm, stats.norm(1).cdf, pd.Timestamp('2001')]\n"
        "def mine(x): return HELD and np.mean(x) + hb.estimators.gph(x).H\n"
        "print(json.dumps(captured({'mine': mine})))\n"
    )
    there = subprocess.check_output([sys.executable, script], timeout=PATIENCE)
    assert json.loads(there) == captured({"mine": runpy.run_path(str(script))["mine"]})


def test_released_names_of_functions_survive_a_move():
    functions = [hb.estimate, hb.mean_change_test, hb.memory_change_test, hb.robust.two_blocks]
    assert describe(functions) == [
        "robust.estimate",
        "mean_change.mean_change_test",
        "memory_change.memory_change_test",
        "robust.two_blocks",
    ]


def test_cells_of_another_version_are_kept_and_named(tmp_path, monkeypatch, caplog):
    first, version = study(np.std, tmp_path, 150), hb.__version__
    assert first.notes == ()
    (tmp_path / "cells/0-100.json").unlink()
    with monkeypatch.context() as patch:
        patch.setattr(hb, "__version__", "99")
        resumed = study(np.std, tmp_path, 150)
        [note] = resumed.notes
        assert f"hurstbreak {version}; this is hurstbreak 99" in note
        assert note in caplog.text
        assert read_result(tmp_path) == resumed
    pd.testing.assert_frame_equal(resumed.table, first.table)
    assert "(hurstbreak 99;" in repr(read_result(tmp_path))


def test_a_released_folder_says_what_it_cannot_check(tmp_path, caplog):
    study(CAPTURES["dict"](1), tmp_path)
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    del manifest["captured"]
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    study(CAPTURES["dict"](1), tmp_path)
    assert "no record of the lists" in caplog.text
    with pytest.raises(hb.InputError, match="defined otherwise"):
        study(np.std, tmp_path)
    caplog.clear()
    run(
        read_design(RELEASED / "design.toml"),
        out=shutil.copytree(RELEASED / "folder", tmp_path / "r"),
    )
    assert "no record" not in caplog.text


@pytest.mark.parametrize("damage", [{"sums": {"error": [1]}}, {"reps": "5"}, {"counts": {"a": 3}}])
def test_a_cell_of_the_wrong_shape_is_run_again(tmp_path, damage):
    first, cell = study(np.std, tmp_path), tmp_path / "cells/0-0.json"
    cell.write_text(json.dumps({"mine": json.loads(cell.read_text())["mine"] | damage}))
    assert study(np.std, tmp_path) == first


def test_a_second_run_is_refused_until_the_first_has_ended(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import os, time\ndef slow(x):\n    while os.path.exists('hold'): time.sleep(0.1)\n"
        "    return x.std()\n"
    )
    (tmp_path / "hold").touch()
    (path := tmp_path / "d.toml").write_text('methods = ["mine.py:slow"]\n[scenarios]\nn = 20\n')
    out = tmp_path / "out"
    with started(*COMMAND, "study", path, "--out", out, cwd=tmp_path):
        wait_until((out / "manifest.json").exists)
        with pytest.raises(hb.InputError, match="Another run is writing"):
            run(read_design(path), out=out)
    assert run(read_design(path), out=out) == run(read_design(path))


def test_bad_workers_leave_no_folder(tmp_path):
    with pytest.raises(hb.InputError, match="jobs=0"):
        run(Design(Scenario(), [np.std]), jobs=0, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_papers_design_that_has_grown_keeps_the_blocks_that_it_had(tmp_path):
    paper = hb.study.paper("rooch")
    first, second = list(paper.cells)[:2]
    small = paper.select(lambda scenario, name: (scenario, name) == (first, "lw"))
    large = paper.select(lambda scenario, name: scenario in (first, second) and name == "lw")
    run(small, reps=3, out=tmp_path)
    written = (tmp_path / "cells/0-0.json").stat().st_mtime_ns
    pd.testing.assert_frame_equal(run(large, reps=3, out=tmp_path).table, run(large, reps=3).table)
    assert (tmp_path / "cells/0-0.json").stat().st_mtime_ns == written
    with pytest.raises(hb.InputError, match="other scenarios"):
        run(small, reps=3, out=tmp_path)
