"""Every prior and threshold of the joint fit, each with its reason.

A reason starts with its kind.

- Derived: it follows from the statement beside it.
- Cited: it is another's, who is named.
- Tuned: it was set on random series drawn with seed 1. `scripts/tune_priors.py NAME` measures it
  there again, beside half and twice its value. The manual reports on other seeds.
- Chosen: it is a definition or a bound on cost, set by judgement. The script measures these too.

The tolerances of solvers, and grids for sums, stand beside their code.
"""

import math

# The noise u

FAMILIES = {
    # A power law at every scale.
    "fGn": (1.65, 1.0),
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
"""Tuned. Each family's prior weight; and what multiplies that in the single estimate of H. The
interval must allow for every family that could be true, while the estimate errs least if it
follows a simple family until the data speak against it."""
FAMILY_WEIGHTS = {family: weight for family, (weight, _) in FAMILIES.items()}
"""Derived. The first of those."""
ESTIMATE_WEIGHT_OF_WALKS = 0.02
"""Tuned. The most that second weight can be for an H above 1, which a slow AR can mimic."""
ESTIMATE_WEIGHT_OF_LEVELS = 0.005
"""Tuned. Multiplies it where H is free about a wandering level, and few terms of the mean bear
that level out. Strong memory under noise looks much the same."""
IF_ROUGH = {
    **dict.fromkeys(["fGn", "ARFIMA(0,d,0)", "ARFIMA(1,d,0)", "AR(1)", "MA(1)"], 0.1),
    **dict.fromkeys(["ARMA(1,1)", "AR(1) + AR(1)"], 3.0),
    "tempered": 25.0,
}
"""Tuned. Ties and skewness add white noise, so the families with no room for it hand their
weight on."""
HIDDEN_MEMORY_IN_TESTS = 7.0
"""Tuned. Multiplies "fGn + noise" in the tests for a shift, which then reject it as seldom as
the rest."""
MEMORY = ((0.2, 0.3, 0.8), (0.9, 0.35, 0.2))
"""Chosen. d is a mixture of normals, for noises and for walks: each one's mean, deviation and
weight."""
AR_CENTRE = 0.3
"""Chosen. Of a Cauchy on atanh of an AR or MA coefficient: mildly positive, as in most records."""
AR_SPREAD = 0.6
"""Chosen. That Cauchy's scale. Its tail makes long time constants nearly log-uniform."""
FEWEST_TIME_CONSTANTS = 12
"""Chosen. In the record. Slower dynamics cannot be told from memory, and count as memory."""
FEWEST_TIME_CONSTANTS_OF_THREE = 50
"""Chosen. The same for a sum of three ARs, which could otherwise follow any power law."""
FEWEST_CLEAR_OF_NOISE = 3
"""Chosen. Cosine coefficients at which memory must outweigh added noise; else it is white noise."""
PLAINLY_CLEAR_OF_NOISE = 24
"""Tuned. With fewer, the weight falls in proportion: no record could ever rule such memory out."""
MOST_BURIED = 2.0
"""Chosen. The log of an AR's variance over that of the memory under it. Beyond, it is an AR
alone."""
FEWEST_BELOW_CROSSOVER = 12
"""Chosen. Cosine coefficients on which the power law must hold: the record spans 6 such periods."""
BENDS = (0.35, 1.5, 6.0)
"""Chosen. Above a crossover, the deviations of the log spectrum's changes of slope: gentle, an
AR's, or a filter's."""

# The mean m

TERM_ODDS = {
    "step": 0.8,
    "pulse": 0.1,
    "line": 0.4,
    "bend": 0.15,
    "curve": 0.4,
    "ramp": 0.03,
    "hump": 0.1,
}
"""Tuned. The odds for one term of a kind against none, summed over its places."""
COUNT_DECAY = {"step": 1.5, "bend": 3.0}
"""Tuned. k steps or bends have the odds of one, times k to minus this. Other kinds are
geometric."""
SIZE_SCALE = 1.5
"""Chosen. Of the Cauchy on a term's size, in standard deviations. Its tails leave large sizes
unshrunk."""
FLAT = 1e6
"""Derived. The scale that makes the prior on β flat, for a series of unit variance."""
MANY_STEPS = 3
"""Chosen. From so many steps on, their sizes share a prior and their number is summed over in
one account."""
SIZE_LAWS = {"independent": 0.4, "jumps": 0.25, "regimes": 0.25, "stairs": 0.1}
"""Chosen. The weights of those priors: independent Cauchy sizes, normal jumps, normal levels, or
like steps one way."""
SIZE_SPREADS = (0.3, 10.0)
"""Chosen. Their spread is log-uniform over this range of the noise's deviation, from hardly
visible to plain."""
STAIR_SCATTER = 0.35
"""Chosen. The deviation of a staircase's steps, over their common size."""
SHORTEST_REGIME = 3
"""Chosen. Values at one level. One or two are an outlier."""
LASTING_SHARE = 0.5
"""Chosen. The share of a step's size that must show in the levels on its two sides. A walk's
jump does not last."""
PULSES_IN_RECORD = 20
"""Chosen. An excursion longer than the record over this is a regime, between two shifts."""
LEAST_PULSE = 2.0
"""Chosen. In standard deviations of the noise. A lesser excursion is the noise's own doing."""
PULSE_ISOLATION = 1.5
"""Chosen. In its own widths, how far an excursion lies from any other change. Nearer, it is one
regime of many."""
SHORTEST_LEG = 0.06
"""Chosen. Of the record, between an end and a bend, a ramp or a hump. A third of it lies between
two bends."""
HIGHEST_DEGREE = 8
"""Chosen. Of a polynomial. Each degree has half the prior of the one before."""
SMOOTH_WIDTHS = {
    "ramp": (1 / 128, 1 / 80, 1 / 50, 1 / 32, 1 / 20, 1 / 12),
    "hump": (1 / 40, 1 / 25, 1 / 16, 1 / 10, 1 / 6),
}
"""Chosen. As shares of the record, about 1.6 times apart. A ramp climbs from 10% to 90% in 4.4
widths."""
LEVEL_ODDS = (0.18, 0.25, 0.4, 0.6)
"""Tuned. For a wandering level beside 0, 1, 2, and more dated steps."""
ABOUT_A_LEVEL = {
    "white noise": 1.0,
    "AR(1)": 0.5,
    "MA(1)": 0.1,
    "fGn": 12.0,
    "ARFIMA(0,d,0)": 0.7,
    "ARFIMA(1,d,0)": 0.7,
}
"""Tuned. The weights of the noises around it. Long memory has most, as small shifts overstate it
unseen."""
LEVEL_CORNERS = (2.0, 2.0)
"""Chosen. The level equals the noise at a cosine coefficient from the first of these to the
second times √n. A walk that rules beyond that is noise, with H = 3/2."""
NEARLY_A_WALK = 0.75
"""Chosen. The d from which memory under noise, with a corner in that range, counts as such a
level."""
REVERTING_LEVEL = 6.0
"""Chosen. The coefficient below which the spectrum of regimes is flat. Ten switches give about
6."""
REVERTING_ODDS = 3.0
"""Tuned. Around fGn, for such a level against a walk. Short memory has sums of ARs for it."""

# The design matrix X

MOST_SINUSOIDS = 24
"""Chosen. Columns for cycles. It holds any monthly season, and 12 harmonics of a daily one."""
MOST_SINUSOID_VALUES = 2**22
"""Chosen. Numbers in those columns: 32 MB. In longer records least squares is as good as its
generalised form."""
DEPENDENT = 1e-3
"""Chosen. A column with less of its variance left than this adds nothing to the others."""
FEWEST_SEASONS = 1.5
"""Chosen. Turns of a calendar's cycle in the record, for it to be sought."""
SEASON_LEVEL = 0.002
"""Chosen. The chance of finding a season in a series that has none."""
FEW_SEASONS = 4
"""Derived. With fewer turns, the harmonics would leave no frequencies between them to judge by."""
SHORT_CYCLE = 30
"""Chosen. Observations. So short a season costs so few parameters that all of it is fitted."""
FEWEST_TURNS = 5
"""Chosen. Of any other cycle. A slower wave is part of the trend."""
LINE_LEVEL = 0.005
"""Chosen. The chance of finding any other cycle in a series that has none."""
HARMONIC_LEVEL = 0.002
"""Chosen. The chance of finding a given harmonic that a cycle does not have."""
HARMONICS_SOUGHT = 12
"""Chosen. Of such a cycle: as many as a daily record's year has."""
MOST_LINES = 30
"""Chosen. Frequencies in all such cycles. It bounds the cost."""
TAPERED = 0.1
"""Chosen. Of the record at each end, so that a strong peak does not leak over weak ones."""
PEAK_WIDTH = 2.0
"""Derived. Fourier frequencies on each side that the taper spreads a peak over."""
EMPTIED_WIDTH = 0.75
"""Derived. Those whose power the fit of a wave takes."""
PEAK_NEIGHBOURS = 40
"""Derived. Fourier frequencies on each side that give the level there to about 11%."""
PEAK_NEAR = 8
"""Chosen. Those that a peak must stand clear of, to be narrow."""
FEWEST_ABOVE_PEAK = 24
"""Chosen. With next to no neighbours below a slow peak, the slope must come from these."""
PROMINENT = 6.0
"""Derived. Times the local level, for a peak to be looked at. Noise reaches it once in 400."""
PEAKS_TRIED = 4
"""Chosen. Prominent peaks that may prove broad before the search ends."""
LEAST_CYCLE = 1e-5
"""Chosen. Of the variance. A weaker cycle changes nothing."""
CYCLE_THAT_MATTERS = 0.1
"""Chosen. Of the variance, for a method that ignores cycles to get a note."""
FEW_TURNS = 30
"""Chosen. A cycle with fewer, on a trend, may be the sawtooth of a staircase."""
VALUES_PER_REGRESSOR = 8
"""Chosen. With fewer, too little is left to judge the noise by."""

# The scale g, the spread s, outliers and gaps

OUTLYING = 5.5 / (1.645 * math.sqrt(2))
"""Derived. Times the 90th percentile of the changes: 5.5 deviations of white noise, or once in
3e7 values."""
MOST_OUTLIERS = 0.08
"""Chosen. Of the values. More are a heavy tail."""
MANY_TIES = 0.08
"""Derived. The chance of two values being equal, at which rounding adds 1% of noise."""
ENOUGH_TO_JUDGE = 2**16
"""Derived. Values. They give a skewness to 0.01."""
DOMINANT = 0.5
"""Chosen. Of the variance. A part of the mean with more is taken out before the values are
ranked."""
CLEAR_Z = 2.5
"""Derived. Standard errors that chance exceeds once in 80."""
SHEER = 1.5
"""Derived. Times an outlier's reach: 5.8 deviations of the changes, which even a long walk stays
within."""
MOST_SHEER = 100
"""Chosen. Such jumps in a pilot mean. More are a heavy tail."""
MOST_PASSES = 3
"""Chosen. Of choosing g, s and the cycles about the latest mean. Two nearly always settle it."""
TOO_MANY_TO_SETTLE = 5
"""Chosen. Steps, of which one or another moves in every pass."""
SPREAD_HARMONICS = 3
"""Chosen. Of a season in the spread, which is known less well than one in the mean."""
LEAST_SEASONAL_SPREAD = 0.25
"""Chosen. Of the average. A season that is all zeros has no spread to divide by."""
LEAST_SWING = 0.1
"""Derived. In the log of the spread. Less costs under 2% of the information."""
UNCLIPPED_CHANGES = 0.98
"""Chosen. The share of the changes that a drifting spread is judged by; the rest may be shifts."""
LEAST_INFLATION = 0.15
"""Derived. Of a variance, by a drifting spread. Less widens an interval by under 7%."""
LEAST_LOCAL_SPREAD = 0.02
"""Chosen. Of the average, so that a stuck stretch is not divided by 0."""
FILTER_FALL = 10.0
"""Chosen. Below the spectrum of a walk, which is the steepest that a step in the mean can have."""
FEWEST_UNFILTERED = 48
"""Chosen. Cosine coefficients that are always kept."""
FEWEST_TO_JUDGE = 8
"""Chosen. Coefficients; fewer can be that small by chance."""
BLOCKS_IN_REGIME = 8
"""Chosen. Between two of many steps, for the spread at long scales to be judged by block means."""
FEWEST_BLOCKS = 200
"""Chosen. Of those in the record. Fewer cannot show that a spread is uneven."""
PLAIN_Z = 7.0
"""Derived. A step's z score that would still be 5 if the noise's variance there were doubled."""
HARMLESS_GAPS = 0.15
"""Derived. Times √n: so few values, interpolated, move H by under a fifth of its error."""
NOISELESS = 1e-8
"""Derived. The noise given to exact levels, in their deviation: the square root of rounding
error."""
EXACT = 1e-11
"""Derived. Of the series' deviation: rounding error, after a regression."""

# The search and its approximations

BAND_WIDTH = 0.14
"""Derived. On the warped axis: five bands to an octave, within which a spectrum is nearly
straight."""
CELL_OVERLAP = 0.55
"""Derived. A cell's deviation over the cells' spacing: their sum is then flat to 1%."""
BANDS_PER_KNOT = 4
"""Chosen. A crossover's spectrum may change its slope about once an octave."""
SHOWS_CURVATURE = 6000
"""Chosen. So many values show that a wide cell of an added AR is not linear: d would take up the
gap."""
CELLS_IN_SEARCH = 16
"""Tuned. Cells of the bank that are fitted exactly for each account."""
CELLS_FOR_ANSWERS = 128
"""Tuned. The same, for the accounts that matter."""
MATTERS = 0.25
"""Chosen. The probability from which an account does."""
FEW_COLUMNS = 3
"""Chosen. With more, fewer cells are fitted exactly, in proportion, as each costs more."""
IN_THE_RUNNING = 15.0
"""Derived. Log odds behind the best cell: a weight of 3e-7."""
NEGLIGIBLE = 25.0
"""Derived. Log odds behind the best place: a weight of 1e-11."""
WINDOW = 1.0
"""Chosen. Log odds behind the best account, within which an account's rivals are scored."""
WIDE_EXPANSIONS = 3
"""Chosen. After so many accounts, only the best has its rivals scored."""
MOST_EXPANSIONS = 12
"""Chosen. Accounts in all. It bounds the cost."""
MOST_ROUNDS = 12
"""Derived. Of improving one account. The steps can double in each, so this passes their cap."""
MOST_WORK = 600_000
"""Chosen. The sum of the squared numbers of terms that one search scores: some seconds."""
WORTH_SCORING = 3.0
"""Derived. Log odds against a rival, beyond which it would have under 5% of the weight."""
HOPELESS = 5.0
"""Derived. Log odds behind the best account, beyond which one has under 1%."""
WEAK_SUPPORT = 2.5
"""Chosen. Log odds for a term that a refit of the noise can overturn."""
WORTH_MOVING = 0.5
"""Chosen. The gain in log odds that is worth a refit."""
SAME_LEVEL_Z = 4.0
"""Chosen. Standard errors between the levels around two steps, within which a pulse is tried."""
SECOND_EDGE = 6.0
"""Chosen. Roughly what a pulse pays for its width and size, in log odds."""
MOST_STEPS = 400
"""Chosen. Dated ones; the cost grows as their cube. The wandering level takes any more."""
MOST_STEPS_IF_STICKY = 10
"""Chosen. A rounded slow series is made of flat runs, which a Gaussian likelihood would take for
levels."""
MOST_SMOOTH = 40
"""Derived. Terms that the slow waves can tell apart, at about five waves to a term."""
MOST_HELD = 2**27
"""Chosen. Numbers in the columns of one account: 1 GB."""
SPARE_VALUES = 2**22
"""Chosen. Numbers that are kept in case another account needs them: 32 MB."""
KNOTS = 128
"""Chosen. Places at which a step's regression on the other columns is exact, beside those near
the other steps."""
SLOW_WAVES = 192
"""Derived. Cosine coefficients that smooth terms are judged by. The narrowest ramp has no power
beyond."""
BEND_SPACING = 1 / 128
"""Chosen. Of the record, on the first grid of places."""
PARTITION_PLACES = 12
"""Chosen. Times √n: the places that a proposed segmentation may use. Its cost is then linear."""
MOST_PARTITION_PLACES = 1536
"""Chosen. About four for each step that can be dated."""
PROPOSAL_PENALTY = 1.6
"""Chosen. Times log n and the variance. It is below Schwarz's 2, as removing a step is easier
than finding one."""
LEAST_SIZE_COST = 0.6
"""Chosen. In log odds, what a proposed step's size is taken to cost before the proposal is scored.
Once it is, the cost is about 1.4, but weak steps may then be dropped."""
FEW_PROPOSED = 10
"""Chosen. Steps that are spared that cost, since so few are quick to score."""
PROPOSAL_RATIO = 6
"""Chosen. Between the scales at which segmentations are proposed."""
FEWEST_PROPOSAL_WAVES = 8
"""Chosen. Coefficients below the longest of those scales."""
TREND_WAVES = 24
"""Chosen. The slowest coefficients, which hold a trend of a few terms."""
FEW_SMOOTH = 4
"""Chosen. Terms in a trend that is proposed in place of a walk. A true walk would take any
number."""
GENTLE_RISE = 0.3
"""Derived. The slope of a log spectrum with H = 0.65, the least that a proposal allows the
noise."""
WORTH_A_CURVE = 5.0
"""Derived. Twice a gain in log likelihood that could not pay for one."""
MOST_SWEEPS = 3
"""Chosen. Of placing neighbouring smooth terms in turn."""
LEAST_RESIDUAL = 1e-8
"""Derived. Of the power; with less left, a sum of products would lose half its digits."""

# What is reported

SURE_OF_A_SHIFT = 0.65
"""Tuned. The probability of any shift, from which shifts are reported."""
REPORTING_MARGIN = {
    "step": 1.3,
    "pulse": 2.2,
    "line": 0.7,
    "bend": 0.7,
    "curve": 0.7,
    "ramp": 2.2,
    "hump": 2.2,
}
"""Tuned. The log odds that each term must earn, beyond even, to be reported. Three steps count
as many."""
FURTHER_MARGIN = 0.5
"""Tuned. The same for each step, among accounts with many."""
MULTIPLICITY = 0.5
"""Tuned. One of k steps, for k from 3, is listed as a shift if its odds reach k to this power."""
SURE_OF_A_LEVEL = 0.8
"""Chosen. The probability from which the level is said to wander. Beside many steps its prior
alone is 0.4."""
WORTH_TELLING = 0.2
"""Chosen. The probability from which a rival account is told."""
POSSIBLE_WITHIN = 0.05
"""Chosen. Of the record. A possible shift must be placed that well."""
MIXED = 0.02
"""Chosen. Accounts with less weight are left out of an effect's posterior."""
TREND_LEVEL = 0.05
"""Chosen. The usual level of a test."""
WORTH_TESTING = 1.7
"""Derived. A slope's z score, below 1.96; doubt about the noise can only lower it."""
MISFIT = 5.0
"""Cited. Log odds that Kass and Raftery (1995) call very strong evidence."""
MOST_HELD_EXACTLY = 0.8
"""Chosen. The most credit that an interval gives to H being exactly 1/2 or 3/2. With more, it
would shrink to a point."""
NEGLIGIBLE_MEMORY = 0.05
"""Chosen. A distance from H = 1/2 that is no finding, however sure."""
SURE_OF_A_WALK = 0.9
"""Chosen. The probability of an H above 1, for that verdict."""
RULED_OUT = 0.1
"""Chosen. The probability of long memory below which it is said to be absent."""
STRONG_MEMORY = 0.85
"""Chosen. An interval that reaches this H has not ruled memory out."""
PLAUSIBLY_PLAIN = 0.03
"""Chosen. The probability from which one power law may hold at every scale."""
OFF_THE_LINE = 0.3
"""Chosen. In the log spectrum: where the power law is said to end."""
SHORT_ENOUGH = 8
"""Chosen. A power law that holds down to this period is tested on the values themselves. Two
memories, one after the other, bend the spectrum that much."""
FEWEST_WAVES = 8
"""Chosen. Between the two scales that a user gives."""
RED_ENOUGH = 2.0
"""Chosen. The fall of a spectrum past which the record's ends do not matter to a variance."""
MOST_MEMORY = 0.48
"""Derived. From d = 1/2 there is no mean, so for its interval stronger memory counts as this."""
NEAR_ZERO = 0.05
"""Chosen. An H that suggests a series differenced once too often."""
NEAR_UNIT_ROOT = -0.85
"""Chosen. An MA coefficient that does."""
PERIODS_TO_TRUST = 25
"""Chosen. Of the shortest scale, in the record. With fewer, slow dynamics may pass for memory."""
MOST_OF_A_SEASON = 0.75
"""Chosen. A cycle of which less was seen gets a note."""
