"""Tests for a change in H, and the search for several."""

from hurstbreak.memory_change.blocks import BlockCusumTest, block_cusum
from hurstbreak.memory_change.periodogram import averaged_periodogram
from hurstbreak.memory_change.result import MemoryChangeTest
from hurstbreak.memory_change.scores import score
from hurstbreak.memory_change.segmentation import Segmentation, segment
from hurstbreak.memory_change.split import split_whittle

__all__ = [
    "BlockCusumTest",
    "MemoryChangeTest",
    "Segmentation",
    "averaged_periodogram",
    "block_cusum",
    "score",
    "segment",
    "split_whittle",
]
