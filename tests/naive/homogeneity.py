"""The homogeneity tests, cut by cut. Each gives its statistic and its location."""

import numpy as np


def pettitt(x):
    path = [abs(np.sign(x[:k, None] - x[k:]).sum()) for k in range(1, len(x))]
    return max(path), 1 + np.argmax(path)


def snht(x):
    z, n = (x - x.mean()) / x.std(ddof=1), len(x)
    path = [k * z[:k].mean() ** 2 + (n - k) * z[k:].mean() ** 2 for k in range(1, n)]
    return max(path), 1 + np.argmax(path)


def buishand(x):
    sums = np.array([(x[:k] - x.mean()).sum() for k in range(len(x) + 1)])
    return np.ptp(sums) / x.std() / np.sqrt(len(x)), np.abs(sums).argmax()
