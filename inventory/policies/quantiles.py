"""Proposition 1: the smallest level that covers demand over an uncertain interval.

The level r solves  sum over intervals c of  P(c) P(D_c <= r + V) = target,  where V is stock on
top of r, uniform over a given width. The paper has V = 0 and normal D_c.
"""

import math
from typing import NamedTuple

import numpy as np

from inventory.arrays import Flags, Floats, Ints
from inventory.compiled import compiled, inner

_PRECISION = 1e-13
_TIE = 1e-12
_ROUNDING = 1e-10  # a deviation under this share of its mean is no forecast error


class LeadTimeDemand(NamedTuple):
    """Demand over the protection interval, mixed over lead times: SKU x origin x component."""

    weight: Floats
    mean: Floats
    deviation: Floats


class EmpiricalErrors(NamedTuple):
    """Measured distributions of standardised demand."""

    group: Ints  # by SKU; -1 where none is used
    cumulative: Floats  # group x origin x edge
    lowest: float
    width: float

    @classmethod
    def none(cls, skus: int) -> "EmpiricalErrors":
        return cls(np.full(skus, -1), np.zeros((0, 0, 0)), 0.0, 1.0)

    @property
    def used(self) -> Flags:
        return self.group >= 0

    def moments(self, origins: int) -> Floats:
        """SKU x origin x (mean, variance) of standardised demand."""
        by_group = np.zeros((len(self.cumulative) + 1, origins, 2))
        by_group[-1, :, 1] = 1.0
        if self.cumulative.size:
            shares = np.diff(self.cumulative, axis=2)
            middles = self.lowest + self.width * (np.arange(shares.shape[2]) + 0.5)
            mean = shares @ middles
            by_group[:-1] = np.dstack([mean, shares @ middles**2 - mean**2 + self.width**2 / 12])
        return by_group[self.group]

    def of_skus(self, origin: int) -> Floats:
        """SKU x edge, where any SKU uses one."""
        return np.asarray(self.cumulative[self.group, origin])


@compiled
def prorated(by_length: Floats, lengths: Floats) -> Floats:
    """Read SKU x origin x whole R at fractional `lengths`, SKU x origin x component."""
    skus, origins, components = lengths.shape
    out = np.empty((skus, origins, components))
    for s in range(skus):
        for k in range(origins):
            for c in range(components):
                whole = int(lengths[s, k, c])
                part = lengths[s, k, c] - whole
                out[s, k, c] = by_length[s, k, whole]
                if part > 1e-9:
                    out[s, k, c] += part * (by_length[s, k, whole + 1] - by_length[s, k, whole])
    return out


@compiled
def weighted_sums(weight: Floats, values: Floats) -> Floats:
    """Over the components, in order, so that padding cannot move the last digit."""
    skus, origins, components = weight.shape
    sums = np.empty((skus, origins))
    for s in range(skus):
        for k in range(origins):
            total = 0.0
            for c in range(components):
                total += weight[s, k, c] * values[s, k, c]
            sums[s, k] = total
    return sums


@compiled
def least_chances(
    weight: Floats, mean: Floats, variance: Floats, counts: Flags, shape: Floats, levels: Floats
) -> Floats:
    """Cantelli's lower bound on the chance that `levels` cover demand, far cheaper than the chance.

    `shape` is from `EmpiricalErrors.moments`. Counts share one dispersion, and may be counted in
    sixteenths of it.
    """
    skus, origins, components = weight.shape
    chances = np.empty((skus, origins))
    for s in range(skus):
        for k in range(origins):
            total = scatter = chance = 0.0
            for c in range(components if counts[s] else 0):
                total += weight[s, k, c] * mean[s, k, c]
                scatter += weight[s, k, c] * variance[s, k, c]
            ratio = max(scatter / total, 1.0001) if total > 0 else 0.0
            for c in range(components):
                own = max(variance[s, k, c], ratio * mean[s, k, c])
                gap = levels[s, k] - ratio / 16 - mean[s, k, c] - shape[s, k, 0] * math.sqrt(own)
                if gap > 0:
                    chance += weight[s, k, c] * gap * gap / (gap * gap + shape[s, k, 1] * own)
            chances[s, k] = chance
    return chances


@inner
def _curve(z: float, table: Floats, lowest: float, per_cell: float) -> tuple[float, float, float]:
    """The density, distribution function and its integral: a table's, or else the normal's."""
    if len(table) == 0:
        density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        below = math.erfc(-z / math.sqrt(2)) / 2
        return density, below, z * below + density
    at = max((z - lowest) * per_cell, 0.0)
    cell = np.uint64(min(at, len(table) - 1))
    start, rise, part = table[cell, 0], table[cell, 1], at - cell
    below = start + rise * part
    return (
        rise * per_cell * (at > 0),
        below,
        table[cell, 2] + (start + below) * part * (0.5 / per_cell),
    )


@inner
def _covered(
    level: float, parts: Floats, spread: float, table: Floats, lowest: float, per_cell: float
) -> tuple[float, float]:
    """The chance that `level` covers demand, and its slope.

    `parts`: weight, mean, deviation, and its inverse.
    """
    chance = slope = 0.0
    per_spread = 1 / spread
    for c in range(len(parts)):
        weight, above, deviation = parts[c, 0], level - parts[c, 1], parts[c, 2]
        if deviation == 0 and spread == 0:
            chance += weight * (above >= 0)
        elif deviation <= 1e-6 * spread:
            chance += weight * min(max(above * per_spread + 0.5, 0.0), 1.0)
            slope += weight * per_spread * (abs(above) < spread / 2)
        elif spread <= 1e-4 * deviation:
            density, below, _ = _curve(above * parts[c, 3], table, lowest, per_cell)
            chance += weight * below
            slope += weight * density * parts[c, 3]
        else:
            _, low, low_area = _curve((above - spread / 2) * parts[c, 3], table, lowest, per_cell)
            _, high, high_area = _curve((above + spread / 2) * parts[c, 3], table, lowest, per_cell)
            chance += weight * (high_area - low_area) * deviation * per_spread
            slope += weight * (high - low) * per_spread
    return chance, slope


@inner
def _solve(
    parts: Floats, spread: float, target: float, table: Floats, lowest: float, per_cell: float
) -> float:
    """Proposition 1's root, by Newton's method in a bracket: the sum may jump, or be flat."""
    low, high, scale, first, second = np.inf, -np.inf, spread, 0.0, 0.0
    for c in range(len(parts)):
        weight, mean, deviation = parts[c, 0], parts[c, 1], parts[c, 2]
        low = min(low, mean - 12 * deviation - spread)
        high = max(high, mean + 12 * deviation + spread)
        scale = max(scale, abs(mean) + deviation)
        first, second = first + weight * mean, second + weight * (mean**2 + deviation**2)
        if deviation == 0 and spread == 0:
            at = _covered(mean, parts, spread, table, lowest, per_cell)[0]
            just_below = mean - _PRECISION * max(abs(mean), 1.0)
            if (
                at
                >= target - _TIE
                > _covered(just_below, parts, spread, table, lowest, per_cell)[0]
            ):
                return mean
    # The logistic distribution gives a start near the root.
    deviation = math.sqrt(max(second - first**2, 0.0) + spread**2 / 12)
    level = min(max(first + 0.58 * math.log(target / (1 - target)) * deviation, low), high)
    for attempt in range(200):
        chance, slope = _covered(level, parts, spread, table, lowest, per_cell)
        if chance >= target:
            high = level
        else:
            low = level
        newton = level + (target - chance) / slope if slope * scale > 1e-6 else np.nan
        # The next step would be about the square of this one. On a near-jump the step is tiny
        # however far off the target is.
        if abs(newton - level) <= 1e-6 * deviation and abs(target - chance) < 1e-6:
            return newton
        if high - low <= _PRECISION * scale:
            break
        level = newton if low < newton < high and attempt < 30 else (low + high) / 2
    return high


def covering_levels(
    lead_time_demand: LeadTimeDemand,
    spread: Floats,
    target: Floats,
    empirical: EmpiricalErrors,
    wanted: Flags,
) -> Floats:
    """SKU x origin, NaN where not `wanted`. `spread` is the width of V, taken to be centred."""
    below = empirical.cumulative
    rise = np.diff(below, axis=2, append=below[:, :, -1:])
    area = (below + rise / 2) * empirical.width
    tables = np.stack([below, rise, area.cumsum(axis=2) - area], axis=3)
    levels = np.full(wanted.shape, np.nan)
    _solve_all(lead_time_demand, spread, target, empirical, tables, wanted, levels)
    return levels


@compiled
def _solve_all(
    demand: LeadTimeDemand,
    spread: Floats,
    target: Floats,
    empirical: EmpiricalErrors,
    tables: Floats,
    wanted: Flags,
    levels: Floats,
) -> None:
    skus, origins, components = demand.weight.shape
    parts, normal = np.empty((components, 4)), np.empty((0, 3))
    for s in range(skus):
        for k in range(origins):
            if not wanted[s, k]:
                continue
            used = 0
            for c in range(components):
                if demand.weight[s, k, c] > 0:
                    mean, deviation = demand.mean[s, k, c], demand.deviation[s, k, c]
                    parts[used, 0], parts[used, 1] = demand.weight[s, k, c], mean
                    parts[used, 2] = deviation * (deviation > _ROUNDING * abs(mean))
                    parts[used, 3] = 1 / deviation
                    used += 1
            table = tables[empirical.group[s], k] if empirical.group[s] >= 0 else normal
            levels[s, k] = _solve(
                parts[:used],
                spread[s, k],
                target[s, k],
                table,
                empirical.lowest,
                1 / empirical.width,
            )
