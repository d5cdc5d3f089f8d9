"""Tests for one shift in the mean of a long-memory series. Each gives a `ChangeTest`."""

from hurstbreak.mean_change.named import (
    cusum,
    differenced_cusum,
    fixed_b,
    fixed_bandwidth_cusum,
    sn_sup_wald,
    sn_wilcoxon,
    sup_wald,
    wilcoxon,
)

__all__ = [
    "cusum",
    "differenced_cusum",
    "fixed_b",
    "fixed_bandwidth_cusum",
    "sn_sup_wald",
    "sn_wilcoxon",
    "sup_wald",
    "wilcoxon",
]
