"""A bias that the built-in forecast has for many SKUs at once, as when the whole range grows.

One SKU's errors hide it, but their mean over the SKUs shows it period after period.
"""

from dataclasses import replace

import numpy as np

from inventory import tuning
from inventory.arrays import Flags, Floats
from inventory.uncertainty.running import RunningErrors
from inventory.uncertainty.shrinkage import by_cell, faded

_LENGTHS = 10  # as `Peers.length`


def drift_sums(running: RunningErrors, pooled: Flags) -> Floats:
    """(Scores, their number, the independent windows in them) x length of interval x origin."""
    scores = np.clip(running.record.score, -tuning.LARGEST_DRIFT_SCORE, tuning.LARGEST_DRIFT_SCORE)
    known = ~np.isnan(scores) & running.when_made(running.built_in)
    cell = np.where(pooled & ~running.scale.counts, running.peers.length, -1)
    values = (np.where(known, scores, 0.0), known * 1.0, known / running.length[:, None])
    return np.array([by_cell(each, cell, _LENGTHS) for each in values])


def pooled_drift(sums: Floats, year: int) -> Floats:
    """Length of interval x origin: the bias in deviations, as far as it stands out from chance.

    SKUs err together, so the evidence is counted in periods, however many SKUs there are.
    """
    total, count, independent = sums
    skus, memory = np.maximum(count, 1), 0.5 ** (1 / (tuning.DRIFT_HALF_LIFE * year))
    periods = np.maximum(faded((count > 0) * 1.0, memory), 1e-9)
    windows = np.maximum(faded(independent / skus, memory), 1e-9)
    by_period = (total / skus, (total / skus) ** 2, (count > 0) / skus)
    mean, square, alone = (faded(each, memory) / periods for each in by_period)
    noise = (
        np.maximum(square - mean**2, 0.0) + (tuning.COMMON_VARIANCE + alone) / windows
    ) / windows
    return mean * np.maximum(1 - tuning.DRIFT_DOUBT * noise / np.maximum(mean**2, 1e-12), 0.0)


def without_drift(running: RunningErrors, drift: Floats) -> RunningErrors:
    """The record with the drift as a bias, and the scores of forecasts that allow for it."""
    record, length = running.record, running.length[:, None]
    shift = drift[running.peers.length] * (running.built_in & ~running.scale.counts[:, None])
    if not shift.any():
        return running
    record = record._replace(
        bias=record.bias + shift * np.sqrt(record.variance * record.learning / length),
        score=record.score - running.when_made(shift),
    )
    return replace(running, record=record)
