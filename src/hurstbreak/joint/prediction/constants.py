"""Every constant of forecasts and synthetic records, with its reason."""

DRAWS = 8
"""From the posterior, stratified. An account or a noise with an eighth of the weight is sure of a
place, and together they cost about as much as the fit."""

SHORTEST_PAST, PASTS_IN_HORIZON, LONGEST_PAST = 512, 8, 2**14
"""The noise is conditioned on so many horizons of the record, within these limits; the mean's
terms are sized on all of it. The cost grows with the square. What lies further back would narrow
the interval for a white noise's mean over the horizon by 6%. Leaving it out costs no coverage."""
MOST_EXACT_GAPS = 32
"""The latest missing values, which matter most, are integrated out; older ones are drawn once."""
NUGGET = 1e-9
"""Of the variance, added as white noise, so that a series with next to none can be conditioned."""
UNSETTLED = 2
"""An outlier among the last so many values may yet prove to be a move of the series, so half of
the draws keep it."""

POOLED = 8
"""Cosine coefficients whose power is averaged when scales are compared. With fewer the logarithm
is noisy, and with more a cycle's peak would spill over its neighbours."""
WORTH_A_SCALE = 2.0
"""The gain in log likelihood at which the series' own scale is given up: a test at the 5% level."""
KNEE = 0.5
"""Below this share of a positive record's least value, a forecast bends so as never to reach 0."""
TAIL = 1.0
"""Beyond the record's extremes, its distribution goes on as over its last so many normal scores:
few enough to be the tail, and enough not to rest on one value."""
STEEPEST_TAIL = 2.0
"""Times the median slope within that stretch, which a smooth tail seldom passes. After logarithms,
a slope that rests on one flood would give a mean many times the record's."""
MOST_SEASONS, FEWEST_IN_SEASON = 12, 30
"""Where the spread changes with the season, so may the skew: a river's autumn floods are not its
snowmelt's. The cycle is then cut into parts, each with its own distribution from so many values."""
CLASS_EDGES, PARTS_LEVEL = (0.1, 0.3, 0.7, 0.9), 0.01
"""Such a distribution is rough, so in a forecast the parts share one unless a chi-squared test
tells them apart: at this level, and in classes that part the tails from the shoulders."""
FARTHEST_TIED = 4.5
"""A normal score that comes once in 300,000 values. Beyond it, a tail made of a few ties, such as
the one event of a record, is no guide."""
LARGEST_LOG = 700.0
"""Floats end at exp(709)."""

NEAR_IN_D = 0.05
"""Synthetic records take the likeliest noise whose d is about this near to the one reported."""
MOST_D = 0.499
"""The covariance of fractional noise is finite only below 1/2."""
WALKS_FROM = 0.75
"""A d nearer to a random walk's than to the edge of stationarity leaves no spread to be kept."""
VALUES_AT_ONCE = 2**21
"""Of synthetic records, so that the work takes little memory beside the result."""
LONGEST_RECORD = 10**7
"""Synthetic. One takes about 200 bytes a value while it is made."""

PRIOR_OF_STEADY = 0.5
"""That a season does not drift; and that the spread does not. The rest is shared by the grids."""
FEWEST_DRIFTING_TURNS = 4
"""With fewer turns in the record, a season's drift cannot be told from noise."""
SEASON_PERSISTENCES = (0.3, 0.6, 0.8, 0.9, 0.95)
"""From one turn to the next, of a season's departure from its usual shape: from 1 to 20 turns."""
SEASON_SHARES = (0.05, 0.1, 0.2, 0.4, 0.7, 0.9)
"""Of the noise, that is such a departure."""
PHASES = 48
"""Between a season's harmonic and the trough beside it: they resolve the narrowest peak."""
SPREAD_SPANS = (8, 16, 32, 64, 128)
"""The values over which the current spread may be judged. Fewer would judge it to no better than
a quarter, and with more it is the record's."""
SPREAD_ANCHOR = 0.25
"""The share of the whole record's variance in the current one, since a calm spell may end."""
SPREAD_FREEDOM = 6.0
"""The spans are compared by a Student t, so that one wild value does not choose among them."""
