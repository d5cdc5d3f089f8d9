import numpy as np
from scipy import linalg, optimize, special


def slope(x, y):
    return np.polyfit(np.log(x), np.log(y), 1)[0]


def argmin(objective, low, high):
    grid = np.linspace(low, high, 41)
    best = grid[np.argmin([objective(point) for point in grid])]
    bounds = max(best - (high - low) / 40, low), min(best + (high - low) / 40, high)
    return optimize.minimize_scalar(objective, bounds=bounds, options={"xatol": 1e-9}).x


def periodogram(x, m, n=None):
    """Frequencies and ordinates; `n` takes them from a longer series."""
    at = 2 * np.pi * np.arange(1, m + 1) / (n or len(x))
    return at, np.abs(np.exp(1j * np.outer(at, np.arange(len(x)))) @ x) ** 2 / (2 * np.pi * len(x))


def fracdiff(x, d):
    weights = special.binom(d, np.arange(len(x))) * (-1.0) ** np.arange(len(x))
    return np.convolve(x, weights)[: len(x)]


def local_whittle(x, m, low=-0.5, high=2.7, lowest=1):
    at, power = (part[lowest - 1 :] for part in periodogram(x - x.mean(), m))

    def objective(H):
        return np.log(np.mean(at ** (2 * H - 1) * power)) - (2 * H - 1) * np.log(at).mean()

    return argmin(objective, low, high)


def block_local_whittle(x):
    return local_whittle(x, min(int(0.8 * len(x) ** 0.79), len(x) // 2), 0.0001, 0.9999)


def exact_local_whittle(x, m):
    def objective(d):
        weight = 1 if d <= 0.5 else 0 if d >= 0.75 else (1 + np.cos(4 * np.pi * d)) / 2
        at, power = periodogram(fracdiff(x - weight * x.mean() - (1 - weight) * x[0], d), m)
        return np.log(power.mean()) - 2 * d * np.log(at).mean()

    return argmin(objective, -0.9, 1.9) + 0.5


def modified_local_whittle(x, m):
    at, power = periodogram(x, m)

    def objective(d, log_theta):
        shape = at ** (-2 * d) + np.exp(log_theta) / at**2 / len(x)
        return np.log(np.mean(power / shape)) + np.log(shape).mean()

    def profile(d):
        return objective(d, argmin(lambda log_theta: objective(d, log_theta), -25, 15))

    return argmin(profile, -0.9, 0.95) + 0.5


def whittle(x, model):
    at, power = periodogram(x, (len(x) - 1) // 2)

    def objective(H):
        shape = (2 * np.sin(at / 2)) ** (1 - 2 * H)
        if model == "fgn":
            turn = at / (2 * np.pi)
            shape = (1 - np.cos(at)) * (
                special.zeta(2 * H + 1, turn) + special.zeta(2 * H + 1, 1 - turn)
            )
        return np.log(np.mean(power / shape)) + np.log(shape).mean()

    return argmin(objective, 0.001, 0.999)


def fgn_covariance(n, H):
    k = np.arange(n)
    return ((k + 1) ** (2 * H) - 2 * k ** (2 * H) + np.abs(k - 1) ** (2 * H)) / 2


def profile_deviance(x, matrix):
    return len(x) * np.log(x @ np.linalg.solve(matrix, x)) + np.linalg.slogdet(matrix)[1]


def maximum_likelihood(x):
    def objective(H):
        return profile_deviance(x - x.mean(), linalg.toeplitz(fgn_covariance(len(x), H)))

    return argmin(objective, 0.001, 0.999)


def windows(x, s, both_ends=False):
    starts = list(range(0, len(x) - s + 1, s))
    return [x[t : t + s] for t in starts + [t + len(x) % s for t in starts] * both_ends]


def fluctuation_slope(x, scales, order=1, q=2, both_ends=True):
    def fluctuation(s):
        t = np.arange(s)
        parts = windows(np.cumsum(x - x.mean()), s, both_ends)
        sizes = np.array([np.std(w - np.polyval(np.polyfit(t, w, order), t)) for w in parts])
        return np.exp(np.log(sizes).mean()) if q == 0 else np.mean(sizes**q) ** (1 / q)

    return slope(scales, [fluctuation(s) for s in scales])


def rescaled_range(x, scales):
    each = [[np.ptp(np.cumsum(w - w.mean())) / w.std() for w in windows(x, s)] for s in scales]
    return slope(scales, [np.mean(ratios) for ratios in each])


def aggregated_variance(x, scales):
    return 1 + slope(scales, [np.var(np.mean(windows(x, s), axis=1), ddof=1) for s in scales]) / 2


def higuchi(x, scales):
    y = np.cumsum(x - x.mean())
    each = [
        [np.abs(np.diff(y[i::s])).mean() * (len(y) - 1) / s**2 for i in range(s)] for s in scales
    ]
    return 2 + slope(scales, [np.mean(lengths) for lengths in each])


def generalized_hurst(x, q):
    y, lags = np.cumsum(x - x.mean()), np.arange(1, 20)
    moments = [np.mean(np.abs(y[s:] - y[:-s]) ** q) for s in lags]
    return np.mean([slope(lags[:most], moments[:most]) for most in range(5, 20)]) / q


def haar_wavelet(x, scales):
    details = [
        [(w[: s // 2].sum() - w[s // 2 :].sum()) ** 2 / s for w in windows(x, s)] for s in scales
    ]
    halves = np.array([len(each) / 2 for each in details])
    logs = np.log([np.mean(each) for each in details]) - special.digamma(halves) + np.log(halves)
    return (1 + np.polyfit(np.log(scales), logs, 1, w=special.polygamma(1, halves) ** -0.5)[0]) / 2
