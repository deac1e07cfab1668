"""Forecast errors over the protection interval (the paper's Appendix A)."""

from typing import NamedTuple

import numpy as np

from inventory.arrays import Flags, Floats, Ints
from inventory.compiled import compiled


class Moments(NamedTuple):
    """Demand over R periods from each origin: SKU x origin x R, for R from 0."""

    forecast: Floats
    mean: Floats
    variance: Floats


def window_sums(per_period: Floats, longest: int) -> Floats:
    """SKU x origin x R: the sum over the R steps from each origin."""
    sums = np.zeros((*per_period.shape[:2], longest + 1))
    np.cumsum(per_period[:, :, :longest], axis=2, out=sums[:, :, 1:])
    return sums


@compiled
def window_errors(demand: Floats, forecast: Floats, lengths: Ints, judged: Flags) -> Floats:
    """Demand less forecast, for each SKU's windows of these rising `lengths`.

    Shaped like `forecast`, and NaN where a window is not wholly known.
    """
    skus, origins, windows = forecast.shape
    errors = np.empty((skus, origins, windows))
    for s in range(skus):
        for k in range(origins):
            total, until = 0.0, k
            for window in range(windows):
                end = k + lengths[s, window]
                known = judged[s, k] and k < end <= demand.shape[1]
                for t in range(until, end if known else 0):
                    total += demand[s, t]
                until = end
                errors[s, k, window] = total - forecast[s, k, window] if known else np.nan
    return errors


def given_moments(forecast: Floats, bias: Floats, deviation: Floats, relative: bool) -> Moments:
    """From the user's mean and deviation of one period's error, added up as in section 3.1."""
    steps = np.diff(forecast, axis=2)
    scale = steps if relative else np.ones_like(steps)
    longest = steps.shape[2]
    return Moments(
        forecast,
        forecast + window_sums(bias[:, None, None] * scale, longest),
        window_sums((deviation[:, None, None] * scale) ** 2, longest),
    )
