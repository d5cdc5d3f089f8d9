"""A paragraph on the methods, for a user to paste into a paper."""

from hurstbreak.analysis.result import Analysis

REFERENCES = (
    "Abry and Veitch (1998). Wavelet analysis of long-range-dependent traffic.",
    "Hou and Perron (2014). Modified local Whittle estimator for long memory processes in the "
    "presence of low frequency (and other) contaminations.",
    "Peng and others (1994). Mosaic organization of DNA nucleotides.",
    "Robinson (1995). Gaussian semiparametric estimation of long range dependence.",
    "Rooch, Zelo and Fried (2019). Estimation methods for the LRD parameter under a change in the "
    "mean.",
    "Wenger, Leschinski and Sibbertsen (2019). Change-in-mean tests in long-memory time series: a "
    "review of recent developments.",
)


def methods_of(analysis: Analysis, version: str) -> str:
    """It names only what was done to this series."""
    described, fit = analysis.input, analysis.as_given
    scale = "square roots" if described.transform == "sqrt" else "logarithms" * described.in_logs
    lead = (
        f"The series ({described.n_observed:,} values) was analysed{f' in {scale}' * bool(scale)} "
        f"with hurstbreak {version}."
    )
    if analysis.conclusions["memory"] == "no noise":
        return f"{lead} It is a sequence of exact levels, so no noise was fitted or tested."
    terms = ["a constant", "trends", "level shifts", *["cycles"] * bool(fit.cycles)]
    terms += ["the given regressors or breaks"] * bool(fit.effects)
    families = "over families of long- and short-memory noise, and " * (
        len(fit.model_probabilities) > 1
    )
    tests = [
        (analysis.mean_change, "a shift in the mean (a Bayes factor, averaged over its date)"),
        (analysis.variance_change, "a change in spread (the same, for distances from the mean)"),
        (analysis.memory_change, "a change in memory (a CUSUM of the score for d)"),
        (analysis.season_change, "a change in the seasonal cycle (Welch's statistic over blocks)"),
    ]
    sentences = [
        lead,
        "Since shifts and long memory mimic each other (Rooch, Zelo and Fried 2019; Wenger, "
        f"Leschinski and Sibbertsen 2019), the mean ({_listed(terms)}) and the noise were fitted "
        "jointly, by the restricted Whittle likelihood"
        f"{' of normal scores' * bool(fit.settings['normal_scores'])}.",
        f"The Hurst exponent H and its 95% credible interval are averaged {families}over accounts "
        f"of the mean; the likeliest noise was {fit.model}, and H describes scales from "
        f"{fit.scales_in_words}.",
        "The trend was tested by generalised least squares, averaged over those noises.",
        f"We tested for {_listed([name for test, name in tests if test is not None])}, with "
        "p-values from simulated null distributions and a level of 5%.",
    ]
    if described.kind != "noise":
        changes = "log returns" if described.kind == "price" else "first differences"
        sentences.append(f"The tests of the mean, spread and memory were made on the {changes}.")
    if described.transform == "abs":
        sentences.append("Absolute values were taken, so that the tests describe volatility.")
    return " ".join(sentences)


def _listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
