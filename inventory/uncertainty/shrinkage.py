"""What a SKU's error variance borrows from the SKUs like it (empirical Bayes shrinkage)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from inventory import tuning
from inventory.arrays import Floats, Ints
from inventory.blocks import Additive, on_grid
from inventory.compiled import compiled
from inventory.uncertainty.errors import Moments
from inventory.uncertainty.record import ErrorRecord, Scale

KINDS = 4  # of demand, as `classes.DEMAND_CLASSES`
_LENGTHS = 10  # intervals are alike if their lengths round to the same power of 2
_VOLUMES = 8  # and SKUs, if their demands round to the same power of 4


class Peers(NamedTuple):
    """By SKU: the cells in which it is pooled."""

    kind: Ints
    length: Ints
    volume: Ints
    demand: Floats  # its usual demand, which `volume` rounds

    @classmethod
    def of(cls, kind: Ints, length: Ints, demand: Floats) -> "Peers":
        volume = np.rint(np.log2(np.maximum(demand, 1e-9)) / 2) + 1
        return cls(
            kind,
            np.minimum(np.rint(np.log2(length)), _LENGTHS - 1).astype(np.int64),
            np.clip(volume, 0, _VOLUMES - 1).astype(np.int64),
            demand,
        )


@dataclass(frozen=True, eq=False)
class VarianceSums(Additive):
    """Weighted totals and their weights, by cell and origin."""

    multiples: Floats  # 2 x (kind, length) x origin
    # By volume and origin, of the logarithm of one period's variance over `_unsure`: the number
    # of SKUs, the sum, the sum of squares, and the part of that which is sampling noise.
    variations: Floats


@dataclass(frozen=True, eq=False)
class PooledVariance:
    multiples: Floats  # kind x length x origin
    variations: Floats  # volume x origin: the mean logarithm
    differences: Floats  # and its variance between SKUs, without the sampling noise

    @classmethod
    def of(cls, sums: VarianceSums, memory: float) -> "PooledVariance":
        prior = tuning.POOLED_WINDOWS
        total, weight = (faded(v, memory).reshape(KINDS, _LENGTHS, -1) for v in sums.multiples)
        alike = (total.sum(axis=0) + prior) / (weight.sum(axis=0) + prior)
        multiples = (total + prior * alike) / (weight + prior)
        count, total, squares, noise = sums.variations
        scatter = squares - total**2 / np.maximum(count, 1)
        # A few SKUs cannot show that they are alike, and `_unsure` counts for one more.
        differences = (np.maximum(scatter - noise, 0.0) + 3) / (count + 1)
        return cls(multiples, total / (count + 1), differences)


@compiled
def faded(values: Floats, memory: float) -> Floats:
    """Running sums along each row, in which older values fade. NaN counts as 0."""
    sums = np.empty(values.shape)
    for s in range(len(values)):
        total = 0.0
        for k in range(values.shape[1]):
            total = memory * total + (0.0 if np.isnan(values[s, k]) else values[s, k])
            sums[s, k] = total
    return sums


def by_cell(values: np.ndarray, cell: Ints, cells: int) -> Floats:
    """Cell x origin: exact sums over the SKUs, without those in cell -1. NaN counts as 0."""
    sums, exact = (
        np.zeros((cells, values.shape[1])),
        on_grid(np.where(np.isnan(values), 0.0, values)),
    )
    for each in np.unique(cell[cell >= 0]):
        sums[each] = exact[cell == each].sum(axis=0)
    return sums


def _unsure(forecast: Floats) -> Floats:
    """One period's variance with no record at all: errors of half the forecast, and of counting."""
    return forecast**2 / 4 + forecast


def _squared_scores(record: ErrorRecord, scale: Scale, length: Ints) -> tuple[Floats, Floats]:
    """Capped, and their weights: overlapping windows hold one independent error in `length`."""
    weight = ~np.isnan(record.score) / length[:, None]
    cap = np.where(scale.counts, tuning.LARGEST_COUNT_MULTIPLE, tuning.LARGEST_MULTIPLE)
    return np.minimum(record.score**2, (cap * np.sqrt(length))[:, None]) * weight, weight


def _variation(record: ErrorRecord, scale: Scale, demand: Floats) -> tuple[Floats, Floats]:
    """SKU x origin: the logarithm of one period's variance over `_unsure`, at the SKU's usual
    `demand`, and its sampling variance. NaN until the record is settled."""
    variance = record.variance * scale.of(demand)[:, None]
    settled = (
        (record.periods >= tuning.ERRORS_BEFORE_SCORING) & (variance > 0) & (demand > 0)[:, None]
    )
    ratio = variance / np.where(settled, _unsure(demand)[:, None], np.nan)
    return np.log(ratio).clip(-20, 20), tuning.VARIANCE_NOISE / np.where(
        settled, record.periods, np.nan
    )


def variance_sums(
    record: ErrorRecord, scale: Scale, length: Ints, peers: Peers, pooled: np.ndarray
) -> VarianceSums:
    """Only the `pooled` SKUs count."""
    cell = np.where(pooled, peers.kind * _LENGTHS + peers.length, -1)
    multiples = [by_cell(v, cell, KINDS * _LENGTHS) for v in _squared_scores(record, scale, length)]
    log, noise = _variation(record, scale, peers.demand)
    cell = np.where(pooled, peers.volume, -1)
    variations = [by_cell(v, cell, _VOLUMES) for v in (~np.isnan(log) * 1.0, log, log**2, noise)]
    return VarianceSums(np.array(multiples), np.array(variations))


def multiples(
    record: ErrorRecord,
    scale: Scale,
    length: Ints,
    peers: Peers,
    pooled: PooledVariance,
    memory: float,
) -> Floats:
    """SKU x origin: the variance over its interval, as a multiple of the plain one."""
    total, weight = (faded(values, memory) for values in _squared_scores(record, scale, length))
    borrowed = tuning.OWN_MULTIPLE_WINDOWS
    return (total + borrowed * pooled.multiples[peers.kind, peers.length]) / (weight + borrowed)


def shrunk_variances(
    record: ErrorRecord, scale: Scale, peers: Peers, pooled: PooledVariance
) -> Floats:
    """SKU x origin: one period's variance, moved toward that of the SKUs that sell about as much,
    as far as they differ by sampling noise alone. Counts keep their own."""
    log, noise = _variation(record, scale, peers.demand)
    borrowed = noise / (noise + pooled.differences[peers.volume]) * ~scale.counts[:, None]
    return record.variance * np.exp(
        np.nan_to_num(borrowed * (pooled.variations[peers.volume] - log))
    )


def demand_moments(
    forecast: Floats,
    record: ErrorRecord,
    scale: Scale,
    multiple: Floats,
    length: Ints,
    variation: Floats,
) -> Moments:
    """`forecast` is by SKU, origin and R, and the other arrays by SKU and the same origins.

    The multiple grows as a power of R, from 1 at one period. With next to no record of its own, a
    SKU takes the `variation` of those that sell about as much.
    """
    variance = np.empty(forecast.shape)
    logs = np.log(np.maximum(np.arange(forecast.shape[2]), 1))
    power = np.log(multiple) / np.log(np.maximum(length, 2))[:, None]
    np.exp(np.multiply(power[:, :, None], logs, out=variance), out=variance)
    variance[length == 1] = multiple[length == 1, :, None]
    mean = forecast.copy() if record.bias.any() else forecast
    _fill_moments(Moments(forecast, mean, variance), record, scale, multiple, variation)
    return Moments(forecast, mean, variance)


@compiled
def _fill_moments(
    out: Moments, record: ErrorRecord, scale: Scale, multiple: Floats, variation: Floats
) -> None:
    """The variances come in as the multiple for each R, and the means as the forecasts."""
    skus, origins, lengths = out.forecast.shape
    sizes = np.empty(lengths)
    for s in range(skus):
        share, typical, counts = scale.share[s], scale.typical[s], scale.counts[s]
        fading = 4.0 if scale.fading else 0.0
        for k in range(origins):
            own = min(record.periods[s, k] / (tuning.FEW_WINDOWS + 1), 1.0)
            known, borrowed = own * record.variance[s, k], (1 - own) * variation[s, k]
            forecast, variance, usual = out.forecast[s, k], out.variance[s, k], multiple[s, k]
            for periods in range(lengths):
                rate = forecast[periods] / max(periods, 1)
                fixed = typical * (min(fading * rate, typical) if fading else typical)
                size = rate if counts else (1 - share) * fixed + share * rate * rate
                one = known * size + borrowed * (rate * rate / 4 + rate)
                grown = min(max(variance[periods], min(usual, 1.0)), max(usual, periods))
                variance[periods], sizes[periods] = periods * one * grown, size
            variance[0] = 0.0
            for periods in range(1, lengths if record.bias[s, k] else 0):
                mean = forecast[periods] + periods * record.bias[s, k] * math.sqrt(sizes[periods])
                # No bias makes demand negative.
                out.mean[s, k, periods] = max(mean, out.mean[s, k, periods - 1])
