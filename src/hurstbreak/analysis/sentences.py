"""The table of conclusions in plain words. Nothing is decided here."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hurstbreak.analysis.conclusions import Conclusions, memory_of
from hurstbreak.analysis.mean_sentences import mean
from hurstbreak.analysis.preparation import Input
from hurstbreak.core.results import Estimate
from hurstbreak.core.text import format_amount, format_interval, format_label, format_pvalue
from hurstbreak.estimators.base import on_bound
from hurstbreak.joint import JointEstimate, format_probability
from hurstbreak.memory_change.result import MIN_CHANGE_LENGTH, describe_regimes

if TYPE_CHECKING:
    from hurstbreak.analysis.result import Analysis

_OWN_DYNAMICS = 8  # the shortest scale past which a reader should be told why
_UNCORRELATED = 0.15
_WEAK, _STRONG = 0.6, 0.8  # H; neither is claimed while the interval allows the other
_TITLES = {
    "anti-persistence": "Anti-persistence in",
    "short memory": "Short memory in",
    "long memory": "Long memory in",
    "reverts slowly": "Very strong persistence in",
}


def title(found: Analysis, table: Conclusions) -> str:
    """It claims only what the findings hold as sure, of the series itself and all through it."""
    plain = table.fit is found.as_given and found.input.transform != "abs"
    sure = plain and table.memory_change != "changed"
    claim = _TITLES.get(table.memory) if sure else None
    return f"{claim or 'Analysis of'} {found.input.name or 'a series'}"


def findings(found: Analysis, table: Conclusions) -> dict[str, list[str]]:
    return {
        "Memory": list(_memory(found, table)),
        "Mean": mean(found, table),
        "Spread": list(_spread(found, table)),
        "Change in memory": list(_memory_change(found, table)),
    }


def bound_reached(estimate: Estimate) -> str | None:
    """What stands in place of an estimate that lies on a bound of its search."""
    bounds = estimate.settings.get("bounds")
    if bounds is None or not on_bound(estimate.H, bounds):
        return None
    return f"at its {'upper' if sum(bounds) / 2 < estimate.H else 'lower'} bound"


def _memory(found: Analysis, table: Conclusions) -> Iterator[str]:
    fit, described, changes = table.fit, found.input, _changes(found.input)
    if table.memory == "no noise":
        yield "The values are exact levels. There is no noise around them, and so no H."
        return
    if fit is found.as_given:
        subject = "log price" if described.kind == "price" else "logarithms"
        yield f"{f'Of the {subject}: ' * described.in_logs}{_value(fit)}, d = {fit.d:.3f}."
    elif described.transform == "abs":
        yield f"Of the sizes of the {changes}: {_value(fit)}."
    else:
        yield f"The values only rise, so this is of their {changes}: {_value(fit)}."
    yield _meaning(table)
    if fit.level_wanders:
        yield "H is that of the noise around a level that moves."
    own = "; faster swings follow dynamics of their own" * (fit.scales[0] > _OWN_DYNAMICS)
    yield f"H describes scales from {fit.scales_in_words}{own}."
    if fit is not found.estimate:
        yield _of_changes(changes, found.estimate)
    elif found.comparison:
        yield from _naive(fit, found.comparison[0])
    if (sizes := found.volatility) is not None:
        verdict = {
            "long memory": "has long memory",
            "reverts slowly": "has very strong long memory",
            "walk": "has very strong long memory",
            "probably long memory": "probably has long memory",
            "cannot tell": "may or may not have long memory",
        }.get(memory_of(sizes), "shows no sign of long memory")
        yield f"The volatility (the size of the changes) {verdict}: {_value(sizes)}."


def _changes(described: Input) -> str:
    walk = "log differences" if described.in_logs else "differences"
    return {"price": "log returns", "walk": walk}.get(described.kind, "")


def _tested(described: Input) -> str:
    """What the tests for a change were made on, if not on the series."""
    changes = _changes(described)
    if described.transform == "abs":
        return f"sizes of the {changes}" if changes else "absolute values"
    return changes


def _value(fit: Estimate) -> str:
    return f"H = {fit.H:.3f} (95% interval {format_interval(fit.interval())})"


def _meaning(table: Conclusions) -> str:
    fit, (low, high) = table.fit, table.fit.interval()
    chance = f"(probability {format_probability(fit.long_memory_probability)})"
    around = " around its trend" * (fit.trend_shape != "flat")
    near = _neighbours(table)
    ceiling = f"H above {high:.2f}" if high < 1 else "a random walk" if high < 1.5 else ""
    # The interval is of one noise around the mean. It cannot speak for a level or H that moves.
    if high >= 1 and (table.unsteady or fit.level_wanders or table.memory_change == "changed"):
        ceiling = ""
    limits = [each for each in ("anti-persistence" * (low >= 0.5), ceiling) if each]
    excluded = f" The record rules out {' and '.join(limits)}." if limits else ""
    match table.memory:
        case "walk":
            doubt = " The record cannot rule out that it slowly reverts." * (low < 1.4)
            how = "more smoothly than a random walk" if low > 1.5 else "like a walk"
            return f"It wanders {how}{around}, with no level in sight to return to.{doubt}"
        case "reverts slowly":
            state = "is not" if low > 1 else "may not be"
            return (
                f"Very strong persistence{around}: on these scales it {state} stationary, yet it "
                "reverts, as long memory does and a walk does not."
            )
        case "long memory":
            strength = "Long"
            if fit.H > _STRONG and low > _WEAK:
                strength = "Strong long"
            elif fit.H <= _WEAK and high <= _STRONG:
                strength = "Weak long"
            edge = " It lies at the edge of stationarity." * (fit.H > 1)
            return (
                f"{strength} memory{around} {chance}: high and low spells persist, and averages "
                f"settle slowly.{edge}"
            )
        case "anti-persistence":
            return f"Anti-persistence{around}: over long spans, highs tend to be offset by lows."
        case "short memory":
            return f"Short memory only{around}: long averages settle as usual.{near}"
        case "short memory or anti-persistence":
            return (
                f"Long memory{around} is unlikely {chance}: this is short memory or "
                f"anti-persistence.{near}"
            )
        case "no sign of long memory":
            return f"No sign of long memory{around}.{excluded}{near}"
        case "probably long memory":
            return (
                f"Probably long memory{around} {chance}, though short memory alone could look like "
                f"this.{excluded}{near}"
            )
    return f"Cannot tell whether the memory{around} is long {chance} or short.{excluded}{near}"


def _neighbours(table: Conclusions) -> str:
    if table.lag_one is None:
        return ""
    # Under about two standard errors, a correlation is no finding.
    weak = abs(table.lag_one) < max(_UNCORRELATED, 2 / table.fit.n**0.5)
    how = "at most weakly " if weak else "negatively " * (table.lag_one < 0)
    return (
        f" Neighbouring values of the noise are {how}correlated (lag-1 "
        f"correlation {table.lag_one:.2f})."
    )


def _of_changes(changes: str, fit: JointEstimate) -> str:
    if (memory := memory_of(fit)) == "no noise":
        return f"Its {changes} are exact levels, with no noise."
    persistent = "a step tends to be followed by more of the same"
    meaning = {
        "anti-persistence": "a step tends to be partly undone by later ones",
        "short memory": "they have no long memory",
        **dict.fromkeys(["long memory", "reverts slowly", "walk"], persistent),
    }.get(memory, "they show no clear long memory")
    return f"Its {changes} have {_value(fit)}: {meaning}."


def _naive(fit: JointEstimate, naive: Estimate) -> Iterator[str]:
    """Only where it is far enough from the fit to mislead, and the reason is known."""
    low, high = fit.interval()
    allowed = ["the shifts"] * bool(fit.shifts or fit.level_wanders) + ["the trend"] * bool(
        fit.rates
    )
    if bound_reached(naive) or (low <= naive.H <= high and not allowed):
        return
    allowed += ["short-range dependence"] * (fit.scales[0] > _OWN_DYNAMICS)
    if allowed and abs(naive.H - fit.H) > 0.02:
        yield (
            f"The naive estimate (local Whittle), which ignores {' and '.join(allowed)}, is "
            f"H = {naive.H:.2f}."
        )


def _not_tested(table: Conclusions) -> str:
    return "Not tested, as there is no noise." if table.memory == "no noise" else "Not tested."


def _spread(found: Analysis, table: Conclusions) -> Iterator[str]:
    apart = ""
    if table.spread_with_season is not None and found.season_change is not None:
        went, when = _went(*table.spread_with_season), format_label(found.season_change.label)
        values = "square roots" if found.input.transform == "sqrt" else "values"
        when += ", in the series' own units" * found.input.in_logs
        yield f"With the season, the standard deviation of the {values} {went} at about {when}."
        apart = " around the season"
    if (test := found.variance_change) is None:
        yield _not_tested(table)
        return
    pvalue, described, tested = format_pvalue(test.pvalue), found.input, _tested(found.input)
    if table.spread == "none found":
        yield f"No lasting change found{f' in the {tested}' * bool(tested)}{apart} ({pvalue})."
        return
    of = " of the ".join(
        ["changes from value to value"] * (test.settings["of_steps"] and not _changes(described))
        + [tested] * bool(tested)
        + ["logarithms"] * (described.in_logs and not tested)
        + ["square roots"] * (described.transform == "sqrt")
    )
    said = (
        f"standard deviation{f' of the {of}' * bool(of)}{apart} {_went(test.before, test.after)} "
        f"at about {format_label(test.label)} ({pvalue})"
    )
    if table.spread == "possible":
        yield f"Not established: the {said}, as passing spells of volatility could make it."
    else:
        yield f"The {said}{', which is little' * (table.spread == 'slight')}."


def _went(before: float, after: float) -> str:
    way = "rose" if after > before else "fell"
    return f"{way} from {format_amount(before)} to {format_amount(after)}"


def _memory_change(found: Analysis, table: Conclusions) -> Iterator[str]:
    if (test := found.memory_change) is None:
        n = found.input.n
        if n >= MIN_CHANGE_LENGTH or table.memory == "no noise":
            yield _not_tested(table)
        else:
            fewer = f", and there are {n} {_changes(found.input)}" * (found.input.kind != "noise")
            yield f"Not tested: that needs {MIN_CHANGE_LENGTH} values{fewer}."
        return
    pvalue, tested = format_pvalue(test.pvalue), _tested(found.input)
    of = f" of the {tested}" * bool(tested)
    if table.memory_change == "none found":
        yield f"No change in H{of} found ({pvalue})."
        if test.short_range_label is not None:
            when = format_label(test.short_range_label)
            yield f"Only the short-range dynamics changed, at about {when}."
        return
    when = f"at about {format_label(test.label)} ({pvalue})"
    yield {
        "changed": f"The memory changed {when}.",
        "slight": f"The dependence changed {when}, but H hardly did.",
        "possible": f"The dependence changed {when}, but the record cannot show that H did.",
    }[table.memory_change]
    yield f"H{of} was {describe_regimes(test.regimes)}."
