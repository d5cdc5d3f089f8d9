"""Monte Carlo studies: a `Design` of scenarios and methods, and `run` to carry it out."""

from hurstbreak.study.calibration_study import calibration
from hurstbreak.study.design import Design, known_d
from hurstbreak.study.design_files import read_design
from hurstbreak.study.ordinary_study import moving_levels, ordinary
from hurstbreak.study.papers import PAPERS, paper
from hurstbreak.study.result import StudyResult, read_result
from hurstbreak.study.runner import run
from hurstbreak.study.scenarios import Scenario, grid

__all__ = [
    "PAPERS",
    "Design",
    "Scenario",
    "StudyResult",
    "calibration",
    "grid",
    "known_d",
    "moving_levels",
    "ordinary",
    "paper",
    "read_design",
    "read_result",
    "run",
]
