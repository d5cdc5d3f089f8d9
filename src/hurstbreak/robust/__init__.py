"""Estimators of H that withstand shifts in the mean (Rooch, Zelo and Fried, and others)."""

from hurstbreak.robust.arma import arma_corrected
from hurstbreak.robust.blocks import disjoint_blocks, overlapping_blocks
from hurstbreak.robust.default import block_local_whittle
from hurstbreak.robust.modified import modified_local_whittle
from hurstbreak.robust.splits import remove_shift, split_at_shift, two_blocks
from hurstbreak.robust.trimmed import trimmed_gph, trimmed_local_whittle

__all__ = [
    "arma_corrected",
    "block_local_whittle",
    "disjoint_blocks",
    "modified_local_whittle",
    "overlapping_blocks",
    "remove_shift",
    "split_at_shift",
    "trimmed_gph",
    "trimmed_local_whittle",
    "two_blocks",
]
