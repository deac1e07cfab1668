"""Marginal analysis: the least stock value for each fill rate.

A SKU climbs through its targets step by step. A step costs stock value and saves shortage, and
is taken where that cost per unit saved is within one limit, the same for all SKUs: a Lagrange
multiplier. No other choice of targets then has less stock and no more shortage (Everett 1963).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from inventory.arrays import Floats, Ints
from inventory.blocks import Additive, on_grid

_STEPS, _OCTAVES = 128, 100  # multipliers rise by 0.5% at a time, from 2^-40 to 2^60
MULTIPLIERS = _STEPS * _OCTAVES


def multiplier_value(number: int) -> float:
    """The most stock value that it spends to save a unit of shortage."""
    return 2.0 ** (number / _STEPS - 40)


@dataclass(frozen=True, eq=False)
class FrontierSums(Additive):
    """Totals for the average period. They add up over blocks, where a sorted list would not."""

    demand: float
    stock: Floats  # with every SKU at its first target, at its second, and so on
    short: Floats
    added_stock: Floats  # by multiplier: from the steps that it is the first to take
    saved_short: Floats


@dataclass(frozen=True, eq=False)
class Choices:
    """SKU x rising target: stock value, which never falls, and weighted shortage, which never
    rises. `demand` is by SKU, and weighted too."""

    stock: Floats
    short: Floats
    demand: Floats

    @cached_property
    def first_multipliers(self) -> Ints:
        """SKU x step: the number of the first multiplier that takes it, or MULTIPLIERS if none.

        A poor step is worth taking where it leads to a good one, so costs are those of the convex
        hull: the most, over the starts before a step, of the cheapest way past it.
        """
        costs = np.full((len(self.demand), self.stock.shape[1] - 1), np.nan)
        for start in range(costs.shape[1]):
            added = self.stock[:, start + 1 :] - self.stock[:, start, None]
            saved = self.short[:, start, None] - self.short[:, start + 1 :]
            with np.errstate(divide="ignore", invalid="ignore"):
                ways = np.where(saved > 0, added / saved, np.inf)
            cheapest = np.minimum.accumulate(ways[:, ::-1], axis=1)[:, ::-1]
            costs[:, start:] = np.fmax(costs[:, start:], cheapest)
        place = np.ceil((np.log2(np.maximum(costs, 1e-300)) + 40) * _STEPS)
        return np.clip(place, 1, MULTIPLIERS).astype(np.int64)

    def taken(self, multiplier: int) -> Ints:
        """By SKU: the place of its target. Multiplier number 0 takes no step."""
        return (self.first_multipliers <= multiplier).sum(axis=1)

    def sums(self) -> FrontierSums:
        stock, short = on_grid(self.stock), on_grid(self.short)

        def by_multiplier(steps: Floats) -> Floats:
            places = self.first_multipliers.ravel()
            return np.bincount(places, steps.ravel(), MULTIPLIERS + 1)[:-1].astype(float)

        return FrontierSums(
            float(on_grid(self.demand).sum()),
            stock.sum(axis=0),
            short.sum(axis=0),
            by_multiplier(np.diff(stock)),
            by_multiplier(-np.diff(short)),
        )


@dataclass(frozen=True, eq=False)
class Curve:
    """Stock and fill rate, neither of which falls from one point to the next."""

    stock: Floats
    fill_rate: Floats

    @classmethod
    def allocated(cls, sums: FrontierSums) -> "Curve":
        """A point for each multiplier."""
        short = sums.short[0] - np.cumsum(sums.saved_short)
        return cls(sums.stock[0] + np.cumsum(sums.added_stock), 1 - short / sums.demand)

    def reaching(self, fill_rate: float) -> int:
        """The first point with at least this fill rate, or else the first with the highest."""
        wanted = min(fill_rate, self.fill_rate[-1])
        return int(np.searchsorted(self.fill_rate, wanted - 1e-12))

    def within(self, budget: float) -> int:
        """The first point with the best fill rate that the budget buys, or else the very first."""
        last = max(int(np.searchsorted(self.stock, budget, side="right")) - 1, 0)
        return self.reaching(self.fill_rate[last])
