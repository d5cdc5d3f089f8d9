import pytest

import hurstbreak as hb
from hurstbreak.study import read_design, run

SCENARIOS = "[scenarios]\nn = 100\n"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "mine.py").write_text("def half(x, more=0):\n    return 0.5 + more\n")
        (tmp_path / "design.toml").write_text(text)
        return read_design(tmp_path / "design.toml")

    return read


def test_a_design_with_every_kind_of_method(read):
    design = read("""
        reps = 4
        measures = ["mean", "power"]
        scenarios = [{n = 100, shift = 2, shift_at = [0.3, [0.3, 0.6]]}]
        methods = [
            "estimators.gph",
            {function = "robust.disjoint_blocks", estimator = "estimators.gph", length = 50},
            {function = "mean_change.cusum", d = "known"},
            {function = "mine.py:half", name = "=mine", more = 0.1},
        ]
    """)
    table = run(design, jobs=2).table
    assert table.shift_at.tolist() == ["0.3"] * 4 + ["0.3 0.6"] * 4
    assert (table.failed.sum(), table.reps.max(), table.value[3]) == (0, 4, 0.6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("replications = 5", "'replications' is not a key.*'reps'"),
        ("[scenarios]\nhurst = 0.7", "'hurst' is not a key.*'H'"),
        ("[scenarios]\nprocess = 'fbm'", "process='fbm'.*'fgn', 'arfima'"),
        ("[scenarios]\nH = [0.5, 1.2]", "H=1.2.*between 0 and 1"),
        ("[scenarios]\nshift = 1\nshift_at = 5000", "shift_at=5000.*1 to 999"),
        (SCENARIOS, r"\[\[methods\]\]"),
        ("methods = ['dfa']\n" + SCENARIOS, "function='dfa'.*'estimators.dfa'"),
        ("methods = ['calibrated']\n" + SCENARIOS, "needs the key 'estimator'"),
        ("methods = ['mine.py:third']\n" + SCENARIOS, "'third'.*'half'"),
        ("methods = ['estimate', 'estimate']\n" + SCENARIOS, "is taken"),
        ("methods = ['estimate']\nmeasures = ['mse']\n" + SCENARIOS, "'mse'.*'rmse'"),
        (
            SCENARIOS + "[[methods]]\nfunction = 'estimators.dfa'\nbandwidth = 3",
            "'bandwidth'.*'scales'",
        ),
        (
            SCENARIOS + "[[methods]]\nfunction = 'estimators.whittle'\nmodel = 'x'",
            "model='x'.*'fgn'",
        ),
        ("reps = ", "not valid TOML"),
    ],
)
def test_a_mistake_names_the_key_and_the_choices(read, text, message):
    with pytest.raises(hb.InputError, match=message):
        read(text)
