"""Demand from the start of the plan until any later moment, counted in periods."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import betainc, ndtr

from inventory.arrays import Flags, Floats, Ints
from inventory.policies.demand_forecast import DemandForecast
from inventory.policies.quantiles import EmpiricalErrors

_TIE = 1e-9


@dataclass(frozen=True, eq=False)
class ComingDemand:
    """The distributions behind the first re-order point. Methods take one moment for each row."""

    mean: Floats  # SKU x whole periods, summed from the start of the current one
    variance: Floats  # SKU x whole periods, from today
    empirical: EmpiricalErrors
    counts: Flags
    gone: float  # the share of the current period that is past
    booked: Floats  # like `mean`: what customers have ordered beyond it

    @classmethod
    def of(cls, demand_forecast: DemandForecast) -> "ComingDemand":
        mean, variance = (np.nan_to_num(values[:, 0]) for values in demand_forecast.moments[1:])
        empirical = demand_forecast.empirical._replace(
            cumulative=demand_forecast.empirical.cumulative[:, :1].copy()
        )
        if demand_forecast.from_period_start is not None:
            mean = np.nan_to_num(demand_forecast.from_period_start)
        # Each length has its own estimate of the bias, yet demand so far can never fall.
        mean = np.maximum.accumulate(mean.clip(0), axis=1)
        counts, gone = demand_forecast.counts, demand_forecast.gone
        return cls(mean, variance, empirical, counts, gone, np.zeros(mean.shape))

    def with_booked(self, booked: Floats | None, current: int, reserved: Floats) -> "ComingDemand":
        """Customers' orders consume their period's forecast, and the stock reserved for them.

        `booked` runs by period, of which `current` is today's. Those past due are owed in full.
        """
        if booked is None:
            return self
        booked, forecast = np.nan_to_num(booked).clip(0), self.by_period
        coming = booked[:, current : current + forecast.shape[1]]
        beyond = np.zeros(self.mean.shape)
        beyond[:, 1 : coming.shape[1] + 1] = (coming - forecast[:, : coming.shape[1]]).clip(0)
        beyond[:, 0] = booked[:, :current].sum(axis=1)
        return replace(self, booked=(beyond.cumsum(axis=1) - reserved[:, None]).clip(0))

    @property
    def reach(self) -> float:
        """The last moment that is forecast."""
        return self.mean.shape[1] - 1 - self.gone

    @property
    def by_period(self) -> Floats:
        """Expected demand in each period; in the first, from today on."""
        expected = np.diff(self.mean)
        expected[:, 0] *= 1 - self.gone
        return expected

    def expected(self, rows: Ints, until: Floats) -> Floats:
        return _prorated(self.mean, rows, until + self.gone) - self.gone * self.mean[rows, 1]

    def booked_by(self, rows: Ints, until: Floats) -> Floats:
        """Only their period is known, so they count from its start."""
        begun = np.ceil(until + self.gone - 1e-9).clip(0, self.booked.shape[1] - 1)
        return self.booked[rows, begun.astype(np.int64)]

    def deviation(self, rows: Ints, until: Floats) -> Floats:
        return np.sqrt(_prorated(self.variance, rows, until))

    def reaches(self, units: Floats) -> Floats:
        """By SKU: when expected demand passes `units`, or infinity."""
        units = units + self.gone * self.mean[:, 1]
        covered = (self.mean <= (units + _TIE * np.abs(units))[:, None]).sum(axis=1)
        rows, after = np.arange(len(units)), np.clip(covered, 1, self.mean.shape[1] - 1)
        low, high = self.mean[rows, after - 1], self.mean[rows, after]
        width = np.maximum(high - low, 1e-300)
        within = np.clip(units - low, 0, width) / width
        return np.where(
            covered == self.mean.shape[1], np.inf, (after - 1 + within - self.gone).clip(0)
        )

    def chance_above(self, rows: Ints, until: Floats, units: Floats) -> Floats:
        mean, deviation = self.expected(rows, until), self.deviation(rows, until)
        varies = deviation > _TIE * np.maximum(mean, 1)
        z = (units - mean) / np.where(varies, deviation, 1.0)
        chance = ndtr(-z)
        if (shaped := self.empirical.used[rows]).any():
            table = self.empirical.cumulative[:, 0]
            edge = (z[shaped] - self.empirical.lowest) / self.empirical.width
            chance[shaped] = 1 - _prorated(table, self.empirical.group[rows[shaped]], edge)
        chance = np.where(varies, chance, mean > units + _TIE * np.abs(units))
        if (counted := self.counts[rows] & varies).any():
            chance[counted] = _count_tail(mean[counted], deviation[counted], units[counted])
        return np.where(units < 0, 1.0, chance.clip(0, 1))

    def units_above(self, rows: Ints, until: Floats, units: Floats) -> Floats:
        """The expected shortfall, from the normal loss function."""
        mean, deviation = self.expected(rows, until), self.deviation(rows, until)
        z = np.clip((units - mean) / np.maximum(deviation, 1e-12), -40, 40)
        loss = deviation * np.exp(-z * z / 2) / np.sqrt(2 * np.pi) + (mean - units) * ndtr(-z)
        return np.clip(loss, 0, mean - np.minimum(units, 0))

    def quantile(self, rows: Ints, until: Floats, share: float) -> Floats:
        low = np.zeros(len(rows))
        high = self.expected(rows, until) + 20 * self.deviation(rows, until)
        for _ in range(40):
            middle = (low + high) / 2
            enough = self.chance_above(rows, until, middle) <= 1 - share
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return high


def _prorated(table: Floats, rows: Ints, at: Floats) -> Floats:
    at = np.clip(at, 0, table.shape[1] - 1)
    whole = np.minimum(at.astype(np.int64), table.shape[1] - 2)
    low = table[rows, whole]
    return low + (at - whole) * (table[rows, whole + 1] - low)


def _count_tail(mean: Floats, deviation: Floats, units: Floats) -> Floats:
    """Negative binomial, which tends to Poisson as the variance falls to the mean."""
    mean = np.maximum(mean, 1e-12)
    ratio = np.maximum(deviation**2 / mean, 1 + 1e-6)
    return betainc(np.floor(units.clip(0) + _TIE) + 1, mean / (ratio - 1), 1 - 1 / ratio)
