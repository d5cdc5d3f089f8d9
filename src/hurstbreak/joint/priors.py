"""Every prior of the joint fit.

The weights of the noise families were tuned on the rows of `benchmarks/hard_cases.py` and on
`hb.study.ordinary` with seed 1. The manual reports on other seeds.
"""

FAMILIES = {
    # A power law at every scale.
    "fGn": (1.5, 1.0),
    "ARFIMA(0,d,0)": (0.3, 0.1),
    "fBm": (0.2, 0.02),
    # A power law at long scales, and something else at short ones.
    "ARFIMA(1,d,0)": (0.95, 0.025),
    "ARFIMA(0,d,1)": (0.15, 0.25),
    "fGn + noise": (0.42, 0.02),
    "fGn + AR(1)": (0.42, 0.015),
    "fGn under AR(1)": (0.04, 0.015),
    "crossover": (0.4, 0.04),
    # Short memory alone: H is exactly 1/2.
    "white noise": (0.35, 0.6),
    "AR(1)": (0.33, 0.05),
    "MA(1)": (0.1, 0.05),
    "ARMA(1,1)": (0.16, 0.05),
    "AR(1) + AR(1)": (0.08, 0.06),
    "AR(1) + AR(1) + AR(1)": (0.02, 0.06),
    "tempered": (0.008, 0.05),
    "short memory": (0.4, 0.04),
    # A walk whose steps have short memory: H is exactly 3/2.
    "random walk": (0.2, 0.05),
    "ARIMA(1,1,0)": (0.05, 0.05),
    "walk": (0.05, 0.05),
}
"""Each family's prior weight; and its say in the single estimate of H, which multiplies that.

The interval must allow for every family that could be true. The estimate errs least if it follows
a simple family until the data speak against it.
"""
FAMILY_WEIGHTS = {family: weight for family, (weight, _) in FAMILIES.items()}
SAY_IF_WANDERING = 0.02
"""The most say of any noise with H above 1, which an AR with a long time constant can mimic."""
IF_ROUGH = {
    **dict.fromkeys(["fGn", "ARFIMA(0,d,0)", "ARFIMA(1,d,0)", "AR(1)", "MA(1)"], 0.1),
    **dict.fromkeys(["ARMA(1,1)", "AR(1) + AR(1)"], 3.0),
    "tempered": 25.0,
}
"""Ties and skewness add white noise, so the families with no room for it hand their weight on."""
HIDDEN_MEMORY_IN_TESTS = 7.0
"""Multiplies "fGn + noise" in the tests for a shift, which then reject it as seldom as the rest."""

MEMORY = ((0.2, 0.3, 0.8), (0.9, 0.35, 0.2))
"""d is a mixture of normals, for noises and for walks: each one's mean, deviation and weight."""
AR_CENTRE, AR_SPREAD = 0.3, 0.6
"""Of a Cauchy on atanh of an AR or MA coefficient, so that long time constants are log-uniform."""
FEWEST_TIME_CONSTANTS = 12
"""In the record. Slower dynamics cannot be told from memory, and count as memory."""
FEWEST_CLEAR_OF_NOISE = 3
"""Cosine coefficients at which memory must outweigh added noise; else it is white noise."""
PLAINLY_CLEAR_OF_NOISE = 24
"""With fewer, the weight falls in proportion: no record could ever rule such memory out."""
MOST_BURIED = 2.0
"""The log of an AR's variance over that of the memory under it. Beyond, it is an AR alone."""
FEWEST_BELOW_CROSSOVER = 12
"""Cosine coefficients on which the power law must hold: the record spans 6 such periods."""
BENDS = (0.35, 1.5, 6.0)
"""Above a crossover, the deviations of the log spectrum's changes of slope: equally likely."""

SIZE_SCALE = 1.5
"""Of the Cauchy on the size of a term in the mean, in standard deviations."""
TERM_ODDS = {
    "step": 0.8,
    "pulse": 0.1,
    "line": 0.3,
    "bend": 0.15,
    "curve": 0.3,
    "ramp": 0.03,
    "hump": 0.1,
}
REPORTING_MARGIN = {
    "step": 1.3,
    "pulse": 2.2,
    "line": 0.7,
    "bend": 0.7,
    "curve": 0.7,
    "ramp": 2.2,
    "hump": 2.2,
}
SURE_OF_A_SHIFT = 0.6
COUNT_DECAY = {"step": 1.5, "bend": 3.0}
LEVEL_ODDS = (0.18, 0.25, 0.4, 0.6)
LEVEL_CORNERS = (2.0, 2.0)
ABOUT_A_LEVEL = {"white noise": 1.0, "AR(1)": 0.5, "MA(1)": 0.1, "fGn": 12.0, "ARFIMA(0,d,0)": 0.7, "ARFIMA(1,d,0)": 0.7}
REVERTING_LEVEL = 6.0
MOST_SINUSOIDS = 24
MOST_SINUSOID_VALUES = 2**22
DEPENDENT = 1e-3
LEAST_RESIDUAL = 1e-8
FLAT = 1e6
MOST_HELD = 2**27
SHORTEST_REGIME = 3
PULSES_IN_RECORD = 20
KNOTS = 128
NEGLIGIBLE = 25.0
FEWEST_TIME_CONSTANTS_OF_THREE = 50
MOST_SHEER = 100
FEW_COLUMNS = 3
SLOW_WAVES = 192
SHORTEST_LEG = 0.06
HIGHEST_DEGREE = 8
BEND_SPACING = 1 / 128
SMOOTH_WIDTHS = {
    "ramp": (1 / 128, 1 / 80, 1 / 50, 1 / 32, 1 / 20, 1 / 12),
    "hump": (1 / 40, 1 / 25, 1 / 16, 1 / 10, 1 / 6),
}
PARTITION_PLACES = 12
MOST_PARTITION_PLACES = 1536
MANY_STEPS = 3
LASTING_SHARE = 0.5
PULSE_ISOLATION = 1.5
LEAST_PULSE = 2.0
SECOND_EDGE = 6.0
WEAK_SUPPORT = 2.5
WORTH_MOVING = 0.5
FEWEST_PROPOSAL_WAVES = 8
PROPOSAL_PENALTY = 1.6
PROPOSAL_RATIO = 6
HOPELESS = 5.0
TREND_WAVES = 24
MOST_SMOOTH = 40
GENTLE_RISE = 0.3
WORTH_A_CURVE = 5.0
MOST_SWEEPS = 3
MOST_STEPS = 400
MOST_ROUNDS = 12
WORTH_SCORING = 3.0
WINDOW = 1.0
WIDE_EXPANSIONS = 3
MOST_EXPANSIONS = 12
SHEER = 1.5
EXACT = 1e-11
CLEAR_Z = 2.5
DOMINANT = 0.5
MOST_PASSES = 3
FEW_TURNS = 30
TOO_MANY_TO_SETTLE = 5
MISFIT = 5.0
SHORT_ENOUGH = 8
WORTH_TESTING = 1.7
TREND_LEVEL = 0.05
MATTERS = 0.25
NOISELESS = 1e-8
WORTH_TELLING = 0.2
POSSIBLE_WITHIN = 0.05
MIXED = 0.02
SIZE_SPREADS = (0.3, 10.0)
STAIR_SCATTER = 0.35
SIZE_LAWS = {"independent": 0.4, "jumps": 0.25, "regimes": 0.25, "stairs": 0.1}
SURE_OF_A_LEVEL = 0.8
FURTHER_MARGIN = 0.5
MOST_STEPS_IF_TIED = 10
MOST_WORK = 600_000
CELLS_FOR_ANSWERS = 128
CELLS_IN_SEARCH = 16
