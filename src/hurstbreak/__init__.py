"""Long memory, shifts in the mean and changes in memory, estimated together.

Start with `analyze`. The public interface is `__all__` here and in the modules that it lists.
"""

from hurstbreak import (
    arfima,
    datasets,
    estimators,
    mean_change,
    memory_change,
    multifractal,
    robust,
    simulate,
    study,
    trend,
)
from hurstbreak.analysis.pipeline import analyze
from hurstbreak.analysis.result import Analysis
from hurstbreak.analysis.survey import survey
from hurstbreak.core.batch import Batch
from hurstbreak.core.errors import InputError
from hurstbreak.core.results import ChangeTest, Estimate, HypothesisTest
from hurstbreak.correlation.recommended import correlation_test
from hurstbreak.correlation.result import CorrelationTest
from hurstbreak.estimators.calibration import calibrated, long_memory_test
from hurstbreak.estimators.windows import RollingEstimate, rolling
from hurstbreak.files.reading import read_series, read_table
from hurstbreak.forecasting.result import Forecast
from hurstbreak.joint import Bend, Cycle, Effect, JointEstimate, Pulse, Rate, Shift, forecast
from hurstbreak.joint import joint_estimate as estimate
from hurstbreak.mean_change.homogeneity import HomogeneityTest
from hurstbreak.mean_change.recommended import mean_change_test
from hurstbreak.mean_change.spurious import spurious_memory_test
from hurstbreak.memory_change.recommended import memory_change_test
from hurstbreak.models.filters import fracdiff
from hurstbreak.plots import plot
from hurstbreak.report import write_report
from hurstbreak.season_change.recommended import season_change_test
from hurstbreak.trend.mean import MeanInterval, mean_interval
from hurstbreak.trend.recommended import trend_test
from hurstbreak.trend.result import TrendTest
from hurstbreak.variance_change.recommended import variance_change_test

__version__ = "0.2.0"

__all__ = [
    "Analysis",
    "Batch",
    "Bend",
    "ChangeTest",
    "CorrelationTest",
    "Cycle",
    "Effect",
    "Estimate",
    "Forecast",
    "HomogeneityTest",
    "HypothesisTest",
    "InputError",
    "JointEstimate",
    "MeanInterval",
    "Pulse",
    "Rate",
    "RollingEstimate",
    "Shift",
    "TrendTest",
    "analyze",
    "arfima",
    "calibrated",
    "correlation_test",
    "datasets",
    "estimate",
    "estimators",
    "forecast",
    "fracdiff",
    "long_memory_test",
    "mean_change",
    "mean_change_test",
    "mean_interval",
    "memory_change",
    "memory_change_test",
    "multifractal",
    "plot",
    "read_series",
    "read_table",
    "robust",
    "rolling",
    "season_change_test",
    "simulate",
    "spurious_memory_test",
    "study",
    "survey",
    "trend",
    "trend_test",
    "variance_change_test",
    "write_report",
]
