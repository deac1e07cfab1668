"""The paper's Appendix A: the mean and deviation of the history's errors, for each interval."""

import numpy as np

from inventory.arrays import Flags, Floats, Ints
from inventory.compiled import compiled, inner


@inner
def _sample_statistics(
    errors: Floats, forecast: Floats, relative: bool
) -> tuple[int, float, float]:
    """The number, mean and sample variance of the known errors, by Welford's (1962) method."""
    count, mean, scatter = 0, 0.0, 0.0
    for k in range(len(errors)):
        scale = forecast[k] if relative else 1.0
        if scale > 0 and not np.isnan(errors[k]):
            count, change = count + 1, errors[k] / scale - mean
            mean += change / count
            scatter += change * (errors[k] / scale - mean)
    return count, mean, scatter / (count - 1) if count > 1 else 0.0


@compiled
def estimate(
    errors: Floats, past: Floats, history: Ints, relative: Flags, aggregated: bool, forecast: Floats
) -> tuple[Floats, Floats]:
    """The mean and variance of demand for each origin and R of `forecast`.

    They come from the `errors` of the `past` forecasts, in the windows inside `history`.
    """
    skus, origins, lengths = forecast.shape
    mean, variance = np.zeros(forecast.shape), np.zeros(forecast.shape)
    for s in range(skus):
        measured, windows, bias, spread = 1, 0, 0.0, 0.0  # the longest R with errors of its own
        for length in range(1, lengths):
            if length == 1 or not aggregated:
                inside = max(history[s] - length + 1, 0)
                windows, bias, spread = _sample_statistics(
                    errors[s, :inside, length], past[s, :inside, length], relative[s]
                )
                measured = length if windows >= 2 else measured
            for k in range(origins):
                size = forecast[s, k, length]
                if length == 1 or aggregated:  # section 3.1
                    step = size - forecast[s, k, length - 1]
                    scale = step if relative[s] else 1.0
                    own = spread * scale**2
                    if (
                        windows < 2
                    ):  # next to no record: errors of half the forecast, and of counting
                        own += (1 - windows / 2) * (step**2 / 4 + step)
                    mean[s, k, length] = mean[s, k, length - 1] + step + bias * scale
                    variance[s, k, length] = variance[s, k, length - 1] + own
                elif windows >= 2:
                    scale = size if relative[s] else 1.0
                    mean[s, k, length] = size + bias * scale
                    variance[s, k, length] = spread * scale**2
                else:
                    longer = length / measured
                    drift = mean[s, k, measured] - forecast[s, k, measured]
                    mean[s, k, length] = size + drift * longer
                    # Between independent errors (a power of 1) and a wrong level (2).
                    variance[s, k, length] = variance[s, k, measured] * longer**1.5
    return mean, variance
