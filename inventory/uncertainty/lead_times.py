"""Lead-time distributions for many SKUs, in the data's periods."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from inventory.arrays import Flags, Floats

MOST_VALUES = 16
_GRID = np.arange(-2.5, 3.01, 0.5)
_GRID_SHARES = np.exp(-(_GRID**2) / 2) / np.exp(-(_GRID**2) / 2).sum()


@dataclass(frozen=True, eq=False)
class LeadTimes:
    """SKU x value, rising. Short rows repeat their last value with a probability of 0."""

    values: Floats
    probabilities: Floats

    @classmethod
    def of(cls, values: Floats, probabilities: Floats) -> "LeadTimes":
        # 14 days are exactly 2 weeks, whatever the conversion's last digit says.
        whole = np.rint(values)
        values = np.where(np.abs(values - whole) < 1e-9, whole, values)
        return cls(values, probabilities / probabilities.sum(axis=1, keepdims=True))

    @cached_property
    def mean(self) -> Floats:
        return self._expect(self.values)

    @cached_property
    def variance(self) -> Floats:
        return self._expect((self.values - self.mean[:, None]) ** 2)

    @property
    def cumulative(self) -> Floats:
        total = np.cumsum(self.probabilities, axis=1)
        return total / total[:, -1:]

    def _expect(self, values: Floats) -> Floats:
        # Added in order, so that padding cannot move the last digit.
        return np.cumsum(values * self.probabilities, axis=1)[:, -1]

    def where(self, rows: Flags, other: "LeadTimes") -> "LeadTimes":
        """A copy with `rows` replaced by those of `other`, which has just these."""
        width = max(self.values.shape[1], other.values.shape[1])
        merged, new = self._widened(width), other._widened(width)
        merged.values[rows], merged.probabilities[rows] = new.values, new.probabilities
        return merged

    def stretched(self, length: float, spread: float) -> "LeadTimes":
        """With the mean times `length`, and the distances from it times `spread` as well."""
        mean = self.mean[:, None]
        values = length * (mean + spread * (self.values - mean))
        return LeadTimes.of(np.maximum(values, 0.0), self.probabilities)

    def _widened(self, width: int) -> "LeadTimes":
        padding = ((0, 0), (0, width - self.values.shape[1]))
        return LeadTimes(np.pad(self.values, padding, "edge"), np.pad(self.probabilities, padding))


def from_mean_and_spread(mean: Floats, deviation: Floats) -> LeadTimes:
    """Log-normal in shape, since deliveries run late by more than they run early."""
    varies = (deviation > 0) & (mean > 0)
    fixed = LeadTimes.of(mean[:, None], np.ones((len(mean), 1)))
    if not varies.any():
        return fixed
    centre, spread = mean[varies, None], deviation[varies, None]
    values = np.exp(np.sqrt(np.log1p((spread / centre) ** 2)) * _GRID)
    values -= (values * _GRID_SHARES).sum(axis=1, keepdims=True)
    values *= spread / np.sqrt((values**2 * _GRID_SHARES).sum(axis=1, keepdims=True))
    shares = np.tile(_GRID_SHARES, (len(values), 1))
    return fixed.where(varies, LeadTimes.of(np.maximum(centre + values, 0.0), shares))


def from_observations(samples: list[tuple[Floats, Floats]]) -> LeadTimes:
    """One row for each pair of values and weights. Close values merge, keeping the mean."""
    values, shares = np.zeros((2, len(samples), MOST_VALUES))
    for row, (observed, weights) in enumerate(samples):
        distinct, cell = np.unique(observed, return_inverse=True)
        if len(distinct) > MOST_VALUES:
            rank = np.cumsum(np.bincount(cell, weights))[cell] / weights.sum()
            place = (observed - distinct[0]) / (distinct[-1] - distinct[0])
            # Half by rank and half by value resolves both the crowded middle and the long tail.
            cell = np.minimum((rank + place) / 2 * MOST_VALUES, MOST_VALUES - 1).astype(int)
            cell = np.unique(cell, return_inverse=True)[1]
        weight = np.bincount(cell, weights)
        merged = np.bincount(cell, weights * observed) / weight
        values[row] = merged[-1]
        values[row, : len(merged)], shares[row, : len(merged)] = merged, weight
    used = int((shares > 0).sum(axis=1).max())
    return LeadTimes.of(values[:, :used], shares[:, :used])
