"""Each SKU's own record of forecast errors, as it stood at every origin.

A history holds many errors of one period, but few independent ones of a long interval. So the
variance over R periods is taken as the plain one, R times that of one period, times a multiple.
The one-period variance is the SKU's own. The multiple leans on other SKUs: see `shrinkage`.
"""

import math
from typing import NamedTuple

import numpy as np

from inventory import tuning
from inventory.arrays import Flags, Floats, Ints
from inventory.compiled import compiled, inner


class Scale(NamedTuple):
    """By SKU: how the variance of one period's error follows that period's forecast f.

    It is proportional to f for counts, and otherwise to (1 - share) typical^2 + share f^2. With
    `fading`, the fixed part goes too once f is under a quarter of `typical`.
    """

    share: Floats
    typical: Floats
    counts: Flags
    fading: bool

    def of(self, forecast: Floats) -> Floats:
        """Shaped like `forecast`, whose first axis is the SKU."""
        share, typical, counts = (v.reshape(-1, *[1] * (forecast.ndim - 1)) for v in self[:3])
        fixed = typical * (np.minimum(typical, 4 * forecast) if self.fading else typical)
        return np.where(counts, forecast, (1 - share) * fixed + share * forecast**2)


class Windows(NamedTuple):
    """SKU x origin, for the window that starts there."""

    forecast: Floats
    error: Floats  # NaN where the window is not wholly known
    scale: Floats


class ErrorRecord(NamedTuple):
    """SKU x origin: what was known there."""

    periods: Floats  # how many errors of one period
    bias: Floats  # of one period, in units of the root of its scale
    variance: Floats  # of one period, in units of its scale
    learning: Floats  # what estimating the level adds to the interval's variance, as a factor
    score: Floats  # of the interval that has just ended: its error over the plain deviation, or NaN


class Estimator(NamedTuple):
    """Arrays by SKU."""

    usual: Floats  # the scale at its typical forecast
    counts: Flags
    supplied: Flags  # its forecasts are the user's, and may have a bias to correct
    matured: Ints  # the origin from which its forecasts know the season; 0 if they always did
    stop: Ints  # no window that ends after this period is used
    memory: float  # the weight left to an error each time a newer one comes in
    reach: float  # errors are winsorised at this many deviations


@inner
def _one_period(step: Windows, s: int, how: Estimator, out: ErrorRecord) -> None:
    """Fill in SKU s's periods, bias and variance. Errors count less where the scale is small."""
    usual, counts, matured, memory = how.usual[s], how.counts[s], how.matured[s], how.memory
    periods = weight = weight2 = total = squares = early_weight = early_squares = since = 0.0
    bias = variance = 0.0
    for k in range(out.periods.shape[1]):
        if 0 < k <= how.stop[s] and not np.isnan(step.error[s, k - 1]):
            error, scale = step.error[s, k - 1], step.scale[s, k - 1]
            scale = scale + error / 2 if counts else scale
            if since == 0 and k - 1 >= matured > 0:
                early_weight, early_squares = weight, squares
                weight = weight2 = total = squares = 0.0
            since += k - 1 >= matured
            if scale > 0:
                value, counted = (
                    error / math.sqrt(scale),
                    scale if counts else min(scale / usual, 1.0),
                )
                if periods >= tuning.WINDOWS_BEFORE_WINSORISING and variance > 0 and not counts:
                    least = 0.1 * step.forecast[s, k - 1] / math.sqrt(scale)
                    reach = max(how.reach * math.sqrt(variance), least)
                    value = min(max(value, bias - reach), bias + reach)
                weight, weight2 = memory * weight + counted, memory**2 * weight2 + counted**2
                total, squares = (
                    memory * total + counted * value,
                    memory * squares + counted * value**2,
                )
                early_weight, early_squares = memory * early_weight, memory * early_squares
            periods += scale > 0 or counts
        if counts:
            variance = (squares + tuning.POISSON_UNITS) / (weight + tuning.POISSON_UNITS)
        elif weight > 0:
            mean, square = total / weight, squares / weight
            # A bias counts as far as it stands out from its standard error.
            doubt = tuning.BIAS_DOUBT * max(square - mean**2, 0.0) * weight2 / weight**2
            bias = (
                mean**3 / (mean**2 + doubt)
                if how.supplied[s] and periods > 1 and mean != 0
                else 0.0
            )
            variance = square = max(square - 2 * bias * mean + bias**2, 0.0)
            if early_squares > 0:
                # Errors from before the season was known count at the size that errors have since,
                # as far as they were larger than chance explains.
                ratio = max(square * early_weight / early_squares, 1e-12)
                trust = min(max(1 / (ratio * tuning.EARLY_ERRORS_LARGER) - 1, 0.0), 1.0)
                shrunk = ratio ** (trust * since / (since + 1))
                variance = (weight * square + shrunk * early_squares) / (weight + early_weight)
        out.periods[s, k], out.bias[s, k], out.variance[s, k] = periods, bias, variance


@compiled
def error_record(step: Windows, interval: Windows, length: Ints, how: Estimator) -> ErrorRecord:
    """From the windows of one period, and those of each SKU's own `length`."""
    shape = step.error.shape
    out = ErrorRecord(
        np.empty(shape), np.empty(shape), np.empty(shape), np.ones(shape), np.full(shape, np.nan)
    )
    for s in range(shape[0]):
        _one_period(step, s, how, out)
        span = length[s]
        for k in range(0 if how.supplied[s] else shape[1]):
            # The error of a mean of n periods repeats in each period of the interval. It shrinks
            # as the history grows, so early windows say little about later ones without this.
            known = out.periods[s, k] + tuning.LEARNING_PERIODS
            out.learning[s, k] = (known + span) / (known + 1)
        for k in range(min(how.stop[s] + 1, shape[1]) - span):
            scale = interval.scale[s, k]
            error = interval.error[s, k] - span * out.bias[s, k] * math.sqrt(scale)
            plain = span * scale * out.variance[s, k] * out.learning[s, k]
            settled = out.periods[s, k] >= tuning.ERRORS_BEFORE_SCORING
            if settled and plain > 1e-18 * interval.forecast[s, k] ** 2:
                out.score[s, k + span] = error / math.sqrt(plain)
    return out
