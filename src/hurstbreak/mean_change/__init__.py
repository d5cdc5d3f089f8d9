"""Tests for one shift in the mean of a long-memory series. Each gives a `ChangeTest`."""

from hurstbreak.mean_change.consistent import cusum, differenced_cusum, sup_wald, wilcoxon
from hurstbreak.mean_change.homogeneity import buishand, pettitt, snht
from hurstbreak.mean_change.self_normalized import (
    fixed_b,
    fixed_bandwidth_cusum,
    sn_sup_wald,
    sn_wilcoxon,
)

# `hurstbreak test --all` lists the tests in this order, so new ones go last.
__all__ = [  # noqa: RUF022
    "cusum",
    "differenced_cusum",
    "fixed_b",
    "fixed_bandwidth_cusum",
    "sn_sup_wald",
    "sn_wilcoxon",
    "sup_wald",
    "wilcoxon",
    "pettitt",
    "snht",
    "buishand",
]
