"""A block's running estimate of its forecast errors, and the demand that follows from it."""

from dataclasses import dataclass

import numpy as np

from inventory import tuning
from inventory.arrays import Flags, Floats, Ints
from inventory.uncertainty import empirical, shrinkage
from inventory.uncertainty.errors import Moments
from inventory.uncertainty.record import ErrorRecord, Scale
from inventory.uncertainty.shrinkage import Peers, PooledVariance, VarianceSums


@dataclass(frozen=True, eq=False)
class RunningErrors:
    record: ErrorRecord
    scale: Scale
    rate: Floats  # SKU x origin: the forecast for one period
    length: Ints  # by SKU: its usual protection interval
    peers: Peers
    memory: float
    aggregated: bool  # the variance over an interval is the plain one
    built_in: Flags  # SKU x origin: the forecast is not the user's

    def when_made(self, values: np.ndarray) -> np.ndarray:
        """SKU x origin: `values` as they were at the start of the interval that ends there."""
        made = np.maximum(np.arange(values.shape[1]) - self.length[:, None], 0)
        return values.take(made + values.shape[1] * np.arange(len(values))[:, None])

    def sums(self, pooled: Flags) -> VarianceSums:
        return shrinkage.variance_sums(self.record, self.scale, self.length, self.peers, pooled)

    def multiples(self, pooled: PooledVariance) -> Floats:
        if self.aggregated:
            return np.ones(self.rate.shape)
        return shrinkage.multiples(
            self.record,
            self.scale,
            self.length,
            self.peers,
            pooled,
            self.memory**tuning.MULTIPLE_FORGETTING,
        )

    def score_bins(self, pooled: PooledVariance) -> Ints:
        """SKU x origin: the error just seen, over the deviation that was predicted for it."""
        predicted = self.when_made(self.multiples(pooled))
        return empirical.score_bins(self.record.score / np.sqrt(predicted))

    def groups(self, first: Ints) -> Ints:
        """By SKU: how erratic its errors are at its first decision; -1 for counts."""
        at = np.arange(len(first)), first
        deviation = np.sqrt(self.record.variance[at] * self.scale.of(self.rate[at]) / self.length)
        variation = deviation / np.where(self.rate[at] > 0, self.rate[at], np.nan)
        return np.where(self.scale.counts, -1, np.searchsorted(tuning.GROUP_VARIATION, variation))

    def moments(self, forecast: Floats, origins: Ints, pooled: PooledVariance) -> Moments:
        """`forecast` is by SKU, each of `origins`, and R."""
        variance = shrinkage.shrunk_variances(self.record, self.scale, self.peers, pooled)
        record = self.record._replace(variance=variance)
        return shrinkage.demand_moments(
            forecast,
            ErrorRecord(*(values.take(origins, axis=1) for values in record)),
            self.scale,
            (self.multiples(pooled) * (1.0 if self.aggregated else record.learning)).take(
                origins, axis=1
            ),
            self.length,
            np.exp(pooled.variations.take(origins, axis=1))[self.peers.volume],
        )
