"""Forecast combination (Bates and Granger 1969), judged over the protection interval.

A smoother that is nearly as good as a long average one period ahead can be far worse over sixty,
since its noise is multiplied by the interval. So the weights are those that would have given the
least squared error over past intervals: the SKU's own, and those of the SKUs like it.
"""

import math

import numpy as np

from inventory import tuning
from inventory.arrays import Floats, Ints
from inventory.compiled import compiled, inner

_METHODS = len(tuning.COMBINATION_PRIOR)
_GRID = 2.0**10  # errors are summed as whole multiples of its inverse, and so exactly
_FREE, _SLOPE, _MOVE = range(_METHODS, _METHODS + 3)  # rows below a system of equations


@compiled
def scaled_errors(demand: Floats, forecasts: Floats, length: Ints) -> Floats:
    """SKU x origin x forecast: the errors of the window that has just ended, or NaN.

    They are in units of the window's deviation if periods were independent, and capped together.
    """
    skus, origins, count = forecasts.shape
    errors = np.empty((skus, origins, count))
    for s in range(skus):
        errors[s] = np.nan
        span, known, mean, scatter = length[s], 0, 0.0, 0.0
        since = origins
        for k in range(1, origins):
            if not np.isnan(demand[s, k - 1]):
                known, change = known + 1, demand[s, k - 1] - mean
                mean += change / known
                scatter += change * (demand[s, k - 1] - mean)
                since = k if known == tuning.FEW_WINDOWS else since
            if k - span < since or scatter <= 1e-18 * mean**2:
                continue
            actual, size, scale = 0.0, 0.0, math.sqrt(span * scatter / (known - 1))
            for value in demand[s, k - span : k]:
                actual += value
            for c in range(count):
                errors[s, k, c] = (actual - forecasts[s, k - span, c]) / scale
                size += errors[s, k, c] ** 2 / count
            for c in range(count):
                errors[s, k, c] /= math.sqrt(1 + size / tuning.COMBINATION_CAP**2)
    return errors


def error_products(errors: Floats, length: Ints, group: Ints, groups: int) -> Floats:
    """Origin x group x forecast x forecast, with the number of windows in one more corner.

    A window counts for 1 / length, since overlapping windows repeat each other's evidence.
    """
    sums = np.zeros((errors.shape[1], groups, _METHODS + 1, _METHODS + 1))
    _add_products(errors, _GRID / np.sqrt(length), group, sums)
    return sums / _GRID**2


@compiled
def _add_products(errors: Floats, scale: Floats, group: Ints, sums: Floats) -> None:
    values = np.empty(_METHODS + 1)
    for s in range(len(errors)):
        for k in range(errors.shape[1] if group[s] >= 0 else 0):
            if np.isnan(errors[s, k, 0]):
                continue
            for i in range(_METHODS + 1):
                values[i] = np.rint(scale[s] * (errors[s, k, i] if i < _METHODS else 1.0))
            for i in range(_METHODS + 1):
                for j in range(_METHODS + 1):
                    sums[k, group[s], i, j] += values[i] * values[j]


def pooled_products(sums: Floats, memory: float) -> Floats:
    """Origin x group x forecast x forecast: the evidence that each SKU borrows from the others."""
    seen = np.empty(sums.shape)
    for origin, new in enumerate(sums):
        seen[origin] = new + (memory * seen[origin - 1] if origin else 0.0)
    weight = tuning.COMBINATION_POOLED_WINDOWS
    everyone = seen.sum(axis=1, keepdims=True)
    seen += weight * everyone / (everyone[:, :, -1:, -1:] + weight)
    borrowed = weight * seen / (seen[:, :, -1:, -1:] + weight)
    return np.ascontiguousarray(borrowed[:, :, :-1, :-1])


@inner
def _best_move(products: Floats, pivot: int, work: Floats) -> None:
    """The move of the free weights, which keeps their sum, to the least of w' products w."""
    free, slope, move = work[_FREE], work[_SLOPE], work[_MOVE]
    for i in range(_METHODS):
        moves = free[i] * (i != pivot)
        move[i] = moves * (slope[pivot] - slope[i])
        for j in range(i, _METHODS):
            curve = (
                products[i, j] - products[i, pivot] - products[pivot, j] + products[pivot, pivot]
            )
            work[i, j] = curve * moves * free[j] * (j != pivot) + (1 - moves) * (i == j)
    for i in range(_METHODS):  # Gauss's elimination; the ridge keeps the diagonal above 0
        work[i, i] = inverse = 1 / work[i, i]
        for other in range(i + 1, _METHODS):
            factor = work[i, other] * inverse
            move[other] -= factor * move[i]
            for j in range(other, _METHODS):
                work[other, j] -= factor * work[i, j]
    total = 0.0
    for back in range(_METHODS):
        i = _METHODS - 1 - back
        rest = move[i]
        for j in range(i + 1, _METHODS):
            rest -= work[i, j] * move[j]
        move[i] = rest * work[i, i]
        total += move[i]
    move[pivot] = -total


@inner
def _least_squares(products: Floats, weights: Floats, work: Floats) -> None:
    """Move `weights`, which are at least 0 and sum to 1, to the least of w' products w.

    By the active-set method, which is exact, so the weights do not depend on rounding error.
    """
    free, slope, move, settled = work[_FREE], work[_SLOPE], work[_MOVE], False
    for _ in range(4 * _METHODS):
        pivot = taker = 0
        for i in range(_METHODS):
            total = 0.0
            for j in range(_METHODS):
                total += products[i, j] * weights[j]
            slope[i], free[i] = total, weights[i] > 0
            pivot = i if weights[i] > weights[pivot] else pivot
            taker = i if total < slope[taker] else taker
        if settled and slope[taker] > slope[pivot] - 1e-9:
            return
        free[taker] = free[taker] or settled
        _best_move(products, pivot, work)
        step, emptied = 1.0, -1
        for i in range(_METHODS):
            if weights[i] + step * move[i] < 0:
                step, emptied = -weights[i] / move[i], i
        for i in range(_METHODS):
            weights[i] = 0.0 if i == emptied else max(weights[i] + step * move[i], 0.0)
        settled = emptied < 0


@compiled
def combination_weights(
    errors: Floats,
    length: Ints,
    group: Ints,
    pooled: Floats,
    prior: Floats,
    firmness: float,
    memory: float,
) -> Floats:
    """SKU x origin x forecast. Without evidence they are `prior`, held with this `firmness`."""
    skus, origins, count = len(errors), errors.shape[1], _METHODS
    weights, work = np.empty((skus, origins, count)), np.empty((_MOVE + 1, count))
    own, products = np.empty((count, count)), np.empty((count, count))
    for s in range(skus):
        own[:], share = 0.0, 1 / length[s]
        for k in range(origins):
            ended = not np.isnan(errors[s, k, 0])
            for i in range(count):
                weights[s, k, i] = weights[s, k - 1, i] if k else prior[s, i]
                for j in range(count):
                    new = errors[s, k, i] * errors[s, k, j] * share if ended else 0.0
                    own[i, j] = memory * own[i, j] + new
                    ridge = firmness * ((i == j) - prior[s, i] - prior[s, j])
                    products[i, j] = own[i, j] + pooled[k, group[s], i, j] + ridge
            _least_squares(products, weights[s, k], work)
    return weights
