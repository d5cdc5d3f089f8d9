"""The designs of the five papers, with their published figures."""

from hurstbreak.core.options import one_of
from hurstbreak.study.design import Design
from hurstbreak.study.papers import memory_changes, olsen, rooch, wenger

_DESIGNS = {
    "rooch": rooch.estimators_design,
    "rooch-blocks": rooch.block_lengths_design,
    "wenger": wenger.design,
    "olsen": olsen.design,
    "averaged-periodogram": memory_changes.averaged_periodogram_design,
    "lombard": memory_changes.lombard_design,
}
PAPERS = tuple(_DESIGNS)


def paper(name: str, *, recommended: bool = False) -> Design:
    """One of `PAPERS`. `recommended` adds this package's own method to every scenario."""
    one_of("design", name, PAPERS)
    return _DESIGNS[name]().build(name, recommended)
