"""Whole means to start from, found as if the slowest swings were not the noise's.

Terms that are missing from an account raise its fitted spectrum just where they lie, and so hide
themselves. A proposal only says where to look: it is scored as any other account is.
"""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.inference.account import Account, log_prior
from hurstbreak.joint.inference.neighbours import smooth_scale
from hurstbreak.joint.mean.curves import CurveScan
from hurstbreak.joint.mean.record import Record
from hurstbreak.joint.mean.segmentation import Partitions, levels
from hurstbreak.joint.mean.steps import StepScan
from hurstbreak.joint.mean.terms import ABRUPT, KNOWN, LINE, SMOOTH, Term
from hurstbreak.joint.noise.posterior import QUICK, Moments, fit_noise
from hurstbreak.numerics.types import Floats


def segmentations(account: Account, most: int, lead: Callable[[], float]) -> Iterator[list[Term]]:
    """In place of its own steps: the best under white noise, as strong as the account's noise
    is at each of several scales. `lead` gives the evidence that they must come near."""
    record, n = account.record, account.record.n
    others = [term for term in account.terms if term.kind not in ABRUPT]
    own = [term for term in account.terms if term.kind in ABRUPT]
    x = record.x - account.mean(*KNOWN, *SMOOTH)
    partitions, waves, tried = Partitions(x), n / 3, [sorted(account.edges)]

    offset = None

    def is_promising(places: list[int], steps: list[Term]) -> bool:
        nonlocal offset
        if offset is None:
            offset = account.evidence - _bound(record, np.abs(account.noise.moments.power), own)
        residuals = record.weighted(record.transform(x - levels(x, places)))
        bound = _bound(record, record.bands.total(residuals**2), steps)
        cost = priors.LEAST_SIZE_COST * max(len(steps) - len(own) - priors.FEW_PROPOSED, 0)
        return bound - cost + offset > lead() - priors.HOPELESS

    while waves >= priors.FEWEST_PROPOSAL_WAVES:
        band = record.bands.starts.searchsorted(waves) - 1
        variance = math.exp(account.noise.log_spectrum[band])
        places = _usable(account, partitions.best(priors.PROPOSAL_PENALTY * math.log(n) * variance))
        if 0 < len(places) <= min(waves / 2, most) and places not in tried:
            tried.append(places)
            steps = [Term("step", at) for at in places]
            if len(steps) < priors.MANY_STEPS or is_promising(places, steps):
                yield others + steps
        waves /= priors.PROPOSAL_RATIO


def _bound(record: Record, power: Floats, terms: list[Term]) -> float:
    """The evidence for terms that leave this power, if their sizes cost nothing."""
    moments = Moments(record.bands, power[None, None], record.counts, np.empty((2, 0)), power)
    evidence = fit_noise(moments, record.prior, QUICK).evidence
    return evidence + log_prior(terms) - len(terms) * math.log(record.n)


def _usable(account: Account, places: list[int]) -> list[int]:
    """At values, and clear of each other and of the known breaks."""
    record, usable = account.record, [0]
    if record.gaps is not None and places:
        present = (~record.gaps.is_absent).nonzero()[0]
        places = present[np.minimum(np.searchsorted(present, places), len(present) - 1)].tolist()
    for at in places:
        if all(
            abs(at - e) >= priors.SHORTEST_REGIME
            for e in (usable[-1], record.n, *record.design.breaks)
        ):
            usable.append(at)
    return usable[1:]


def trends(account: Account) -> Iterator[list[Term]]:
    """In place of its smooth terms and its small steps: a line with bends, or with curves."""
    record, waves = account.record, min(priors.TREND_WAVES, account.record.n // 8)
    least = priors.SIZE_SCALE * account.deviation
    pairs = zip(account.terms, account.noise.sizes, strict=True)
    kept = np.array([term.kind != "step" or abs(size) > least for term, size in pairs], bool)
    terms = list(itertools.compress(account.terms, kept))
    others = [term for term in terms if term.kind not in SMOOTH]
    replaces = account.count(*SMOOTH) > 1 or np.count_nonzero(~kept) > 1

    def proposed(spectrum: Floats, most: int) -> list[list[Term]]:
        steps = StepScan(record, terms, account.noise.sizes[kept], spectrum)
        scan = CurveScan(steps, smooth_scale(account))
        paths = (_forward(scan, kinds, most) for kinds in (["bend"], ["curve", "ramp", "hump"]))
        return [others + smooth for path in paths if path for smooth in (path[0], path[-1])]

    if account.noise.mean_d > 0.5:  # a strong trend alone can make the noise look like a walk
        yield from proposed(_tamed(account, waves, priors.GENTLE_RISE), priors.FEW_SMOOTH)
    while _has_excess(account, spectrum := _tamed(account, waves, 2.0), waves) or replaces:
        yield from (found := proposed(spectrum, min(priors.MOST_SMOOTH, record.n // 10)))
        # So many terms hold faster waves too, which then hid others.
        crowded = max(map(len, found), default=0) - len(others) > waves / 8
        if not crowded or (waves := 4 * waves) > min(record.n / 3, priors.SLOW_WAVES):
            return


def _tamed(account: Account, waves: int, steepest: float) -> Floats:
    """The log spectrum, rising over the slowest waves no more steeply than over the next ones."""
    bands, spectrum = account.record.bands, account.noise.log_spectrum
    anchor, beyond = bands.starts[:-2].searchsorted([waves, 4 * waves]).tolist()
    logs = np.log(bands.centres[anchor] / bands.centres)
    slope = (spectrum[beyond] - spectrum[anchor]) / logs[beyond]
    capped = spectrum[anchor] + min(max(slope, priors.GENTLE_RISE), steepest) * logs
    return np.asarray(np.where(logs > 0, np.minimum(spectrum, capped), spectrum))


def _has_excess(account: Account, log_spectrum: Floats, waves: int) -> bool:
    """Whether the slowest waves hold more than that spectrum allows."""
    moments, slow = account.noise.moments, account.record.bands.starts.searchsorted(2 * waves)
    squares = moments.power[:slow] * np.exp(-log_spectrum[:slow])
    return bool((squares - moments.counts[:slow]).cumsum().max() > priors.WORTH_A_CURVE)


def _forward(scan: CurveScan, kinds: list[str], most: int) -> list[list[Term]]:
    """Forward selection. After each addition, the terms nearest to it are placed afresh."""
    path, terms = [], [LINE]
    while len(terms) < most:
        choices = [scan.addition(terms, kind) for kind in kinds]
        odds = [c.log_odds + math.log(priors.TERM_ODDS[c.term.kind]) for c in choices]
        if max(odds) < 0:
            break
        terms = [*terms, new := choices[odds.index(max(odds))].term]
        near = sorted(range(1, len(terms)), key=lambda i: abs(terms[i].at - new.at))[:3]
        for _ in range(priors.MOST_SWEEPS if len(terms) > 2 else 0):
            before = list(terms)
            for i in reversed(near):
                choice = scan.relocation(terms, terms[i])
                if choice.gain > priors.WORTH_MOVING and choice.term not in terms:
                    terms[i] = choice.term
            if terms == before:
                break
        path.append(terms)
    return path
