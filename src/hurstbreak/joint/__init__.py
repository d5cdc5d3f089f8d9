"""The joint fit of the mean and the noise: g(y) = Xβ + m + s u.

The rest of the package imports it from here alone. For users, the names in `hurstbreak` are public.
"""

from hurstbreak.joint.data.known import Breaks, Exog, Known, known_terms
from hurstbreak.joint.data.marginal import is_tied, jump_freedom, needs_scores, thinned
from hurstbreak.joint.data.observed import Observed, repaired, subjects_of
from hurstbreak.joint.data.spread import local_spread, moving_mean
from hurstbreak.joint.data.transform import Transform, check_transform, logarithm, transformed
from hurstbreak.joint.estimate import estimate as joint_estimate
from hurstbreak.joint.estimate import forecast, run_joint
from hurstbreak.joint.findings import Bend, Cycle, Effect, Pulse, Rate, Shift
from hurstbreak.joint.fit import fit_problem
from hurstbreak.joint.inference.account import Account
from hurstbreak.joint.inference.contrasts import contrast, error_of_mean, two_sided, variance_ratio
from hurstbreak.joint.inference.memory import Memory, memory_of
from hurstbreak.joint.inference.one_shift import TRIM, ShiftScan, blocked, refined, scan_for_shift
from hurstbreak.joint.inference.posterior import Posterior
from hurstbreak.joint.inference.prior_draws import draw_from_prior
from hurstbreak.joint.inference.problem import MIN_JOINT_LENGTH, ScaleRange, Season, problem_of
from hurstbreak.joint.inference.records import record_of
from hurstbreak.joint.mean.cycles import Wave, total
from hurstbreak.joint.mean.design import Design
from hurstbreak.joint.mean.lines import cycle_notes
from hurstbreak.joint.mean.record import Record
from hurstbreak.joint.mean.steps import StepScan
from hurstbreak.joint.mean.terms import KNOWN, LINE, Term
from hurstbreak.joint.noise.bank import Prior
from hurstbreak.joint.noise.posterior import QUICK, THOROUGH, Noise, fit_noise
from hurstbreak.joint.result import JointEstimate, format_probability
from hurstbreak.joint.results.changes import mean_probabilities, shift_probability
from hurstbreak.joint.results.description import describe, without_cycles
from hurstbreak.joint.results.noise import noise_fields, settings_of
from hurstbreak.joint.results.sizes import cycle_name

__all__ = [
    "KNOWN",
    "LINE",
    "MIN_JOINT_LENGTH",
    "QUICK",
    "THOROUGH",
    "TRIM",
    "Account",
    "Bend",
    "Breaks",
    "Cycle",
    "Design",
    "Effect",
    "Exog",
    "JointEstimate",
    "Known",
    "Memory",
    "Noise",
    "Observed",
    "Posterior",
    "Prior",
    "Pulse",
    "Rate",
    "Record",
    "ScaleRange",
    "Season",
    "Shift",
    "ShiftScan",
    "StepScan",
    "Term",
    "Transform",
    "Wave",
    "blocked",
    "check_transform",
    "contrast",
    "cycle_name",
    "cycle_notes",
    "describe",
    "draw_from_prior",
    "error_of_mean",
    "fit_noise",
    "fit_problem",
    "forecast",
    "format_probability",
    "is_tied",
    "joint_estimate",
    "jump_freedom",
    "known_terms",
    "local_spread",
    "logarithm",
    "mean_probabilities",
    "memory_of",
    "moving_mean",
    "needs_scores",
    "noise_fields",
    "problem_of",
    "record_of",
    "refined",
    "repaired",
    "run_joint",
    "scan_for_shift",
    "settings_of",
    "shift_probability",
    "subjects_of",
    "thinned",
    "total",
    "transformed",
    "two_sided",
    "variance_ratio",
    "without_cycles",
]
