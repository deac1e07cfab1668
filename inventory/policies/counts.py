"""Re-order points for slow movers, whose demand is negative binomial (or Poisson)."""

import math

import numpy as np

from inventory.arrays import Flags, Floats, Ints
from inventory.compiled import compiled, inner

# What a target measures: Proposition 1's chance, the CSL with undershoot, fill rate, ready rate.
COVER, CYCLE, FILL, READY = range(4)
_MOST_UNITS = 2000
_INVERSES = 1 / np.arange(1, _MOST_UNITS + 3)


@inner
def _fill_tail(tail: Floats, weights: Floats, means: Floats, ratio: float) -> None:
    """P(demand > x) for each x, mixed over `means`. `ratio` is the variance over the mean.

    The two lists are padded to a multiple of four: one recurrence alone leaves a processor idle.
    """
    miss, fall, above = 1 - 1 / ratio, -math.log(ratio) / (ratio - 1), 0.0
    tail[:] = 0.0
    for c in range(0, len(weights), 4):
        a, b = (
            weights[c] * math.exp(fall * means[c]),
            weights[c + 1] * math.exp(fall * means[c + 1]),
        )
        d = weights[c + 2] * math.exp(fall * means[c + 2])
        e = weights[c + 3] * math.exp(fall * means[c + 3])
        of_a, of_b = means[c] / ratio, means[c + 1] / ratio
        of_d, of_e = means[c + 2] / ratio, means[c + 3] / ratio
        above += weights[c] + weights[c + 1] + weights[c + 2] + weights[c + 3]
        largest = max(max(means[c], means[c + 1]), max(means[c + 2], means[c + 3]))
        for x in range(len(tail)):
            chance = (a + b) + (d + e)
            if chance < 1e-13 and x > largest:
                break
            tail[x] += chance
            grown, inverse = x * miss, _INVERSES[x]
            a, b = a * ((grown + of_a) * inverse), b * ((grown + of_b) * inverse)
            d, e = d * ((grown + of_d) * inverse), e * ((grown + of_e) * inverse)
    for x in range(len(tail)):
        above -= tail[x]
        if not above >= 1e-10:
            tail[x:] = 0.0
            break
        tail[x] = above


@inner
def _risk(kind: int, level: int, band: int, tails: Floats, units: int, step: float) -> float:
    """What `level` leaves uncovered, if the position after a review is up to `band` - 1 above it.

    Rows of `tails`, each of `units` values: demand over the protection interval, over one period
    less, and over one period.
    """
    longer, shorter, risk = tails[0, level:units], tails[1, level:units], 0.0
    if kind == COVER:
        return longer[0]
    if kind == FILL:
        for above in range(len(longer)):
            risk += (longer[above] - shorter[above]) * min(above + 1, band)
        return risk / (band * step)
    for above in range(min(len(longer), band)):
        # An order is triggered, and what was there does not last until it arrives.
        moved = tails[2, band - 1 - above] if band - 1 - above < units else 0.0
        risk += longer[above] - (shorter[above] * (1 - moved) if kind == CYCLE else 0.0)
    return risk / (step if kind == CYCLE else band)


@compiled
def count_levels(
    weight: Floats,
    mean: Floats,
    variance: Floats,
    step: Floats,
    band: Floats,
    kind: Ints,
    target: Floats,
    whole: Flags,
    wanted: Flags,
) -> Floats:
    """The whole level whose risk, by the measure `kind`, meets the target; SKU x origin.

    NaN where not `wanted`, or where demand is too large to count out.
    """
    skus, origins, components = weight.shape
    levels, tails = np.empty((skus, origins)), np.empty((3, _MOST_UNITS + 2))
    parts = np.empty((3, components + 4))  # weights; means, with and without the last period
    for s in range(skus):
        last_level = 0
        for k in range(origins):
            levels[s, k] = np.nan
            if not wanted[s, k]:
                continue
            largest = total = scatter = 0.0
            for c in range(components):
                if weight[s, k, c] > 0:
                    largest = max(largest, mean[s, k, c])
                    total += weight[s, k, c] * mean[s, k, c]
                    scatter += weight[s, k, c] * variance[s, k, c]
            if total <= 1e-9:
                levels[s, k] = 0.0
                continue
            ratio = max(scatter / total, 1.0001 if whole[s] else 1e-9)
            reach = largest + 6 * math.sqrt(largest * ratio) + 10 * ratio
            # Large or fractional lumps are counted in coarser or finer units of their own.
            unit = 1.0 if whole[s] and (reach <= 400 or ratio <= 16) else ratio / 16
            if reach > _MOST_UNITS * unit or largest > 200 * ratio:
                continue
            units, ratio, used, moved = int(reach / unit) + 2, ratio / unit, 0, 0.0
            for c in range(components):
                if weight[s, k, c] > 0:
                    last = max(min(step[s, k], mean[s, k, c]), 0.0) / unit
                    parts[0, used], parts[1, used] = weight[s, k, c], max(mean[s, k, c], 0.0) / unit
                    parts[2, used] = parts[1, used] - last
                    moved, used = moved + weight[s, k, c] * last, used + 1
            while used % 4:
                parts[0, used] = parts[1, used] = parts[2, used] = 0.0
                used += 1
            measure = kind[s] if moved > 1e-9 else COVER
            width = int(min(max(band[s, k] / unit, 1.0), 1e9))
            for row in range(2 if measure in (CYCLE, FILL) else 1):
                _fill_tail(tails[row, :units], parts[0, :used], parts[row + 1, :used], ratio)
            if measure == CYCLE:  # a period's chances of an order take the place of its demand
                for c in range(4):
                    parts[0, c], parts[1, c] = 0.25, moved
                _fill_tail(tails[2, : min(width, units)], parts[0, :4], parts[1, :4], ratio)
                moved = 0.0
                for x in range(min(width, units)):
                    moved += tails[2, x]
                moved = moved if moved > 0 else np.inf
            low, high, allowed = -1, units - 1, 1 - target[s, k]
            low_risk, high_risk = np.inf, _risk(measure, high, width, tails, units, moved)
            # The level seldom moves far from one origin to the next, so the search starts there.
            middle, stride = min(last_level, high - 1), 1
            while high - low > 1:
                middle = middle if low < middle < high else (low + high) // 2
                risk = _risk(measure, middle, width, tails, units, moved)
                if risk <= allowed:
                    high, high_risk, middle = middle, risk, middle - stride
                else:
                    low, low_risk, middle = middle, risk, middle + stride
                stride *= 2
            last_level = high
            # One unit is a big step here, and always taking the safer level would overshoot.
            if measure != COVER and (low_risk + high_risk) / 2 < allowed:
                high = low
            levels[s, k] = high * unit
    return levels
