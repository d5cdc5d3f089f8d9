"""Tests for a trend."""

from hurstbreak.trend.kendall import KendallTest, mann_kendall
from hurstbreak.trend.result import TrendTest
from hurstbreak.trend.seasonal import seasonal_kendall

__all__ = ["KendallTest", "TrendTest", "mann_kendall", "seasonal_kendall"]
