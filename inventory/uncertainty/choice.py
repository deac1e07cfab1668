"""Which error model a SKU gets, judged on its history."""

import math
from typing import NamedTuple

import numpy as np

from inventory import tuning
from inventory.arrays import Flags, Floats, Ints
from inventory.compiled import compiled
from inventory.settings import Model

MODELS = ("absolute", "relative", "mixed", "count", "given")
ABSOLUTE, RELATIVE, MIXED, COUNT, GIVEN = range(5)
REASONS = (
    "it was chosen in the settings",
    "its errors stay the same size whether the forecast is high or low",
    "its errors grow in step with the forecast",
    "its errors are partly fixed and partly grow with the forecast",
    "it sells seldom or in small numbers, which a bell curve describes badly",
    "its forecasts are zero or near zero too often for relative errors",
    "its history does not show clearly whether errors grow with the forecast",
)
CHOSEN, LEVEL, PROPORTIONAL, BOTH, SLOW, NEAR_ZERO, UNCLEAR = range(7)


class Choice(NamedTuple):
    model: Ints
    reason: Ints
    share: Floats
    typical: Floats


class Evidence(NamedTuple):
    """By SKU: the periods to judge on, and its usual and possible protection intervals."""

    start: Ints
    stop: Ints
    usual: Ints  # which of its windows
    lengths: Ints  # SKU x window
    needed: Flags  # SKU x window


def choose_models(
    model: Model, errors: Floats, forecast: Floats, evidence: Evidence, slow: Flags
) -> Choice:
    """Each SKU's model, and the share of its error variance that grows with the forecast."""
    skus = len(errors)
    reason = np.full(skus, CHOSEN)
    if model in ("absolute", "count", "given"):
        return Choice(np.full(skus, MODELS.index(model)), reason, np.zeros(skus), np.ones(skus))
    safe = _relative_is_safe(errors, forecast, evidence)
    if model == "relative":
        chosen = np.where(safe, RELATIVE, ABSOLUTE)
        return Choice(chosen, np.where(safe, CHOSEN, NEAR_ZERO), safe.astype(float), np.ones(skus))

    typical, likelihood = _likelihoods(errors, forecast, evidence)
    likelihood[~safe | (model != "auto"), -1] = -np.inf
    best = likelihood.argmax(axis=1)
    gain = likelihood.max(axis=1) - likelihood[:, tuning.USUAL_VARIANCE_SHARE]
    needed = np.where(best == 0, tuning.ABSOLUTE_BETTER, tuning.CLEARLY_BETTER)
    clear = gain > (0.5 if model == "mixed" else needed)
    share = tuning.VARIANCE_SHARES[np.where(clear, best, tuning.USUAL_VARIANCE_SHARE)]
    if model != "auto":
        return Choice(np.full(skus, MIXED), reason, share, typical)
    cases = [slow, ~clear, share == 0, share == 1]
    return Choice(
        np.select(cases, [COUNT, MIXED, ABSOLUTE, RELATIVE], MIXED),
        np.select(cases, [SLOW, UNCLEAR, LEVEL, PROPORTIONAL], BOTH),
        np.where(slow, 0.0, share),
        typical,
    )


def is_slow(mean: Floats, whole: Flags, intermittent: Flags) -> Flags:
    """Whether demand is better counted than described by a normal distribution."""
    return intermittent | (whole & (mean < tuning.SLOW_DEMAND))


@compiled
def _relative_is_safe(errors: Floats, forecast: Floats, evidence: Evidence) -> Flags:
    """By SKU: enough windows have a forecast, and none so near 0 that its error explodes."""
    _, history, _, lengths, needed = evidence
    safe = np.ones(len(errors), np.bool_)
    for s in range(len(errors)):
        for at in range(1, needed.shape[1]):
            if not needed[s, at]:
                continue
            windows = 0
            for k in range(history[s] - lengths[s, at] + 1):
                if forecast[s, k, at] > 0 and not np.isnan(errors[s, k, at]):
                    windows += 1
                    if errors[s, k, at] > tuning.LARGEST_RELATIVE_ERROR * forecast[s, k, at]:
                        safe[s] = False
            if windows < tuning.FEWEST_RELATIVE_WINDOWS:
                safe[s] = False
    return safe


@compiled
def _likelihoods(errors: Floats, forecast: Floats, evidence: Evidence) -> tuple[Floats, Floats]:
    """One period's typical forecast, and the windows' normal log-likelihood under each share."""
    start, history, usual, lengths, _ = evidence
    typical = np.ones(len(errors))
    likelihood = np.zeros((len(errors), len(tuning.VARIANCE_SHARES)))
    for s in range(len(errors)):
        count = total = 0.0
        for k in range(history[s]):
            if not np.isnan(errors[s, k, 1]):
                count += 1
                total += forecast[s, k, 1] + errors[s, k, 1] / 2
        if total <= 0:
            continue
        typical[s], span = total / count, lengths[s, usual[s]]
        for at in range(len(tuning.VARIANCE_SHARES)):
            count = squares = logs = 0.0
            for k in range(start[s], history[s] - span + 1):
                if not np.isnan(errors[s, k, usual[s]]):
                    size = forecast[s, k, usual[s]] / (typical[s] * span)
                    variance = max(
                        1 - tuning.VARIANCE_SHARES[at] + tuning.VARIANCE_SHARES[at] * size**2, 1e-12
                    )
                    count += 1
                    squares += (errors[s, k, usual[s]] / typical[s]) ** 2 / variance
                    logs += math.log(variance)
            # Overlapping windows repeat each other's evidence.
            likelihood[s, at] = -(count * math.log(squares + 1e-12) + logs) / (2 * span)
    return typical, likelihood
