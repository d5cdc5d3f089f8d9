import numpy as np
from scipy import linalg, special, stats

from tests.naive.estimators import argmin, fgn_covariance, fracdiff, periodogram, profile_deviance

KERNELS = {
    "bartlett": lambda u: max(1 - u, 0),
    "parzen": lambda u: 1 - 6 * u**2 + 6 * u**3 if u <= 0.5 else 2 * max(1 - u, 0) ** 3,
    "daniell": np.sinc,
    "quadratic_spectral": lambda u: (
        3 * special.spherical_jn(1, 1.2 * np.pi * u) / (1.2 * np.pi * u) if u else 1
    ),
}


def partial_sum(x, k):
    return abs(np.sum(x[:k] - x.mean()))


def mac_variance(x, d, m):
    at, power = periodogram(x, m)
    factor = (
        2 * special.gamma(1 - 2 * d) * np.sin(np.pi * d) / (d * (1 + 2 * d)) if d else 2 * np.pi
    )
    return factor * np.mean(at ** (2 * d) * power)


def cusum(x, k, d, m):
    return partial_sum(x, k) / np.sqrt(mac_variance(x, d, m)) / len(x) ** (0.5 + d)


def sup_wald(x, k, d, m):
    return cusum(x, k, d, m) ** 2 / (k / len(x) * (1 - k / len(x)))


def wilcoxon(x, k, d, m):
    return cusum(stats.rankdata(x), k, d, m)


def differenced_cusum(x, k, d, m):
    return cusum(fracdiff(x - x.mean(), d), k, 0, m)


def printed_wilcoxon(x, k, d):
    return abs(np.sign(np.subtract.outer(x[:k], x[k:])).sum()) / 2 / len(x) ** (1.5 + d)


def self_normalizer(x, k):
    return np.sqrt(sum(np.sum(np.cumsum(p - p.mean()) ** 2) for p in (x[:k], x[k:])) / len(x))


def sn_wilcoxon(x, k):
    ranks = stats.rankdata(x)
    return partial_sum(ranks, k) / self_normalizer(ranks, k)


def sn_sup_wald(x, k):
    return len(x) * abs(x[:k].mean() - x[k:].mean()) / self_normalizer(x, k)


def _without_shift(x, k):
    return np.concatenate([part - part.mean() for part in (x[:k], x[k:])])


def kernel_variance(x, k, kernel, b):
    n, residuals = len(x), _without_shift(x, k)
    weights = [KERNELS[kernel](lag / int(b * n)) for lag in range(n)]
    return residuals @ linalg.toeplitz(weights) @ residuals / n


def fixed_b(x, k, kernel, b):
    squared = (x[:k].mean() - x[k:].mean()) ** 2
    return squared * k * (1 - k / len(x)) / kernel_variance(x, k, kernel, b)


def fixed_b_cusum(x, k):
    return partial_sum(x, k) / np.sqrt(len(x) * kernel_variance(x, k, "bartlett", 0.1))


def fixed_m_cusum(x, k, m):
    return partial_sum(x, k) / np.sqrt(
        len(x) * 2 * np.pi * periodogram(_without_shift(x, k), m)[1].mean()
    )


def qu(x, m, d, trim):
    at, power = periodogram(x, m)
    logs, whitened = np.log(at) - np.log(at).mean(), power * at ** (2 * d)
    terms = logs * (whitened / whitened.mean() - 1)
    return max(abs(terms[:k].sum()) for k in range(int(trim * m), m + 1)) / np.sqrt(logs @ logs)


def averaged_periodogram(x, k, m, q=0.5):
    n = len(x)

    def fit(part):
        sums = np.cumsum(periodogram(part, m, n)[1]) * 2 * np.pi / n
        return 1 - np.log(sums[int(q * m) - 1] / sums[-1]) / (2 * np.log(q)), sums[-1]

    (H, _), (H1, F1), (H2, _) = fit(x), fit(x[:k]), fit(x[k:])
    return abs(
        n**0.5 * k / n * (1 - k / n) * 2 * np.log(q) * (H1 - H2) * F1 / (1 - q ** (2 * H - 1))
    )


def block_estimates(x, length):
    differencing = np.diff(np.eye(length + 1), axis=0)

    def fit(block):
        def objective(H):
            covariance = linalg.toeplitz(fgn_covariance(length + 1, H))
            return profile_deviance(block, differencing @ covariance @ differencing.T)

        return argmin(objective, 0.001, 0.999)

    y = np.diff(x)
    return np.array([fit(y[t : t + length]) for t in range(0, len(y) - length + 1, length)])
