"""The refreshed rule's view of demand, the last year's mean and deviation, against the forecast's.

Both are scored on the history as the comparison scores them: each gets the safety factor at which
it covers the same share of past protection intervals, and then pays for the units left and short.
"""

from dataclasses import dataclass, replace

import numpy as np

from inventory import tuning
from inventory.arrays import Flags, Floats, Ints
from inventory.blocks import Additive, on_grid
from inventory.uncertainty.running import RunningErrors
from inventory.uncertainty.shrinkage import KINDS

# Scores are binned on an arcsinh scale: by twentieths near 0, and as far out as 200.
_STEPS, _REACH = 20, 6
_EDGES = np.sinh(np.arange(-_STEPS * _REACH, _STEPS * _REACH + 1) / _STEPS)


@dataclass(frozen=True, eq=False)
class RuleScores(Additive):
    # (Forecast, simple rule) x (windows, deviations, errors) x class x bin of the score.
    binned: Floats
    weights: Floats  # (sum, sum of squares) x class: of what each window weighs in the cost
    spans: Floats  # (windows, 1 / their length) x class x the origin at which they ended


def rule_scores(
    running: RunningErrors, demand: Floats, mean: Floats, deviation: Floats, worth: Floats
) -> RuleScores:
    """`demand` is the history. The simple rule's `mean` and `deviation` are by SKU and origin,
    NaN where it is not judged. `worth` is what a unit of each SKU counts for."""
    record, length, origins = running.record, running.length[:, None], demand.shape[1] + 1
    so_far = np.pad(np.nan_to_num(demand).cumsum(axis=1), ((0, 0), (1, 0)))
    plain = length * running.scale.of(running.rate) * record.variance * record.learning
    own, simple, expected, built_in = (
        running.when_made(values[:, :origins])
        for values in (np.sqrt(plain), deviation * np.sqrt(length), mean * length, running.built_in)
    )
    at = np.nonzero(~np.isnan(record.score[:, :origins]) & built_in & (simple > 0) & (own > 0))
    error = (so_far - running.when_made(so_far) - expected)[at]
    rows, kind = at[0], running.peers.kind
    binned = [
        _binned(score, size * worth[rows], kind[rows])
        for score, size in ((record.score[at], own[at]), (error / simple[at], simple[at]))
    ]
    # Overlapping windows repeat each other's evidence.
    weight = simple[at] * worth[rows]
    squares = weight**2 * running.length[rows]
    weights = [np.bincount(kind[rows], on_grid(each), KINDS) for each in (weight, squares)]
    cell, share = kind[rows] * origins + at[1], on_grid(1 / running.length[rows])
    spans = [np.bincount(cell, each, KINDS * origins) for each in (None, share)]
    return RuleScores(np.array(binned), np.array(weights), np.reshape(spans, (2, KINDS, origins)))


def _binned(score: Floats, size: Floats, kind: Ints) -> Floats:
    bins = len(_EDGES) - 1
    place = np.clip((np.arcsinh(score) + _REACH) * _STEPS, 0, bins - 1).astype(np.int64)
    values = (np.ones(len(score)), on_grid(size), on_grid(size * score))
    sums = [np.bincount(kind * bins + place, each, KINDS * bins) for each in values]
    return np.reshape(sums, (3, KINDS, bins))


def simple_is_better(scores: RuleScores) -> Flags:
    """By class of demand."""
    own, simple = (
        np.array([_cost(*rule[:, kind]) for kind in range(KINDS)]) for rule in scores.binned
    )
    windows = scores.weights[0] ** 2 / np.maximum(scores.weights[1], 1e-9)
    in_a_row = (scores.spans[1] / np.maximum(scores.spans[0], 1)).sum(axis=1)
    doubt = tuning.OWN_DOUBT**2 / np.maximum(windows, 1) + tuning.COMMON_DOUBT**2 / np.maximum(
        in_a_row, 0.1
    )
    return np.asarray(simple < own * (1 - tuning.SIMPLE_RULE_MARGIN - np.sqrt(doubt)))


def _cost(windows: Floats, deviations: Floats, errors: Floats) -> float:
    """Of the units left and short, at the safety factors that give `SCORED_COVER`."""
    count, size, error = (np.r_[0.0, each.cumsum()] for each in (windows, deviations, errors))
    left = _EDGES * size - error
    short = error[-1] - error - _EDGES * (size[-1] - size)
    return float(
        np.interp(
            tuning.SCORED_COVER * count[-1], count, left + tuning.SCORED_SHORTAGE * short
        ).sum()
    )


def with_deviation(running: RunningErrors, deviation: Floats) -> RunningErrors:
    """The record with this `deviation` of one period in place of its own, unless that is NaN."""
    record, scale = running.record, running.scale.of(running.rate)
    given = (deviation > 0) & (scale > 0) & (record.variance > 0)
    variance = np.where(given, deviation**2 / np.where(given, scale, 1.0), record.variance)
    learning = np.where(given, 1.0, record.learning)
    ratio = record.variance * record.learning / np.where(given, variance, 1.0)
    score = record.score * running.when_made(np.sqrt(np.where(given, ratio, 1.0)))
    return replace(
        running, record=record._replace(variance=variance, learning=learning, score=score)
    )
