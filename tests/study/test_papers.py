"""Small seeded slices of the papers' designs, against their published figures."""

import pytest
from scipy import stats

from hurstbreak.study import PAPERS, paper, run

TABLE_1 = [(500, "normal", (size,), (at,)) for size in (0.5, 2) for at in (0.1, 0.5)]
SLICES = {
    "rooch": (
        lambda s, m: (s.n, s.marginal, s.shift, s.shift_at) in TABLE_1 and "mindiff" not in m,
        60,
    ),
    "rooch-blocks": (
        lambda s, m: (s.n, s.H, s.shift) == (1000, 0.5, (2,)) and "arma" not in m,
        150,
    ),
    "wenger": (
        lambda s, m: (
            s.n == 500 and s.H >= 0.5 and not s.ar and m.startswith(("fixed_b/k", "sn_wilcoxon/l"))
        ),
        300,
    ),
    "olsen": (
        lambda s, m: (
            s.n == 1024 and s.H in (0.3, 0.8) and m in ("dfa", "higuchi", "generalized_hurst")
        ),
        60,
    ),
    "averaged-periodogram": (lambda s, m: bool(s.H_after), 100),
    "lombard": (lambda s, m: s.n == 601, 300),
}


@pytest.mark.parametrize("name", PAPERS)
def test_a_slice_agrees_with_the_paper(name):
    keep, reps = SLICES[name]
    table = run(paper(name).select(keep), reps=reps).table.dropna(subset="published")
    # A sound cell lies beyond three standard errors 3 times in 1,000.
    most_flagged = stats.binom.ppf(0.99, len(table), 0.003)
    assert len(table) >= 12
    assert table.failed.sum() == 0
    assert (~table.agrees).sum() <= most_flagged, table[~table.agrees].to_string()


def test_a_figure_known_to_be_wrong_is_flagged():
    design = paper("wenger").select(
        lambda s, m: (s.n, s.H, s.ar, s.shift, m) == (500, 0.7, (0.5,), (1,), "sn_sup_wald/known")
    )
    assert run(design, reps=300).table.agrees.tolist() == [False]


def test_every_published_cell_has_a_row():
    cells = {name: len(paper(name).published) for name in PAPERS}
    assert list(cells.values()) == [682 + 66, 330, 1152, 448 * 6, 108 + 45, 80]


def test_the_recommended_estimate_beats_the_published_ones():
    def keep(scenario, method):
        return (scenario.n, scenario.marginal, scenario.shift_at) == (
            1000,
            "pareto",
            (0.5,),
        ) and method == "estimate"

    design = paper("rooch", recommended=True).select(keep)
    best = [
        min(f.value for (s, *_), f in design.published.items() if s == cell)
        for cell in design.cells
    ]
    assert (run(design, reps=40).table.value < best).all()


def test_roochs_figures_have_their_settings():
    design = paper("rooch").select(
        lambda s, m: (s.n, s.process, s.marginal) == (1000, "fgn", "normal")
    )
    for H, method in (0.5, "pre1"), (0.9, "trimmed_gph"), (0.7, "overlapping_wbar on gph"):
        assert sum(s.H == H and method in names for s, names in design.cells.items()) == 7
    early = design.select(
        lambda s, m: (
            (s.shift, s.shift_at) == ((2,), (0.1,)) and m in ("gph", "disjoint_wbar on gph")
        )
    )
    rmse = run(early, reps=40).table.set_index("method").value
    assert rmse["disjoint_wbar on gph"] < rmse["gph"]
