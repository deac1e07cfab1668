"""Forecasts for the periods ahead, from what the smoothers and averages knew at each origin.

A forecast for every origin and step would be the largest array of a run, so only those that a
decision reads are written out. Elsewhere their sums are enough.
"""

from typing import NamedTuple

import numpy as np

from inventory import tuning
from inventory.arrays import Floats, Ints
from inventory.compiled import compiled
from inventory.forecasting.averages import Averages
from inventory.forecasting.smoothing import Smoothed

# Rows of a SKU's index paths: the smoothers' two, the averages' three, and their running sums.
_SHARED, _OWN, _AVERAGED, _SUMMED = 0, 1, 2, 5


class Methods(NamedTuple):
    smoothed: Smoothed
    averages: Averages


class Mixture(NamedTuple):
    methods: Methods
    weights: Floats  # SKU x origin x method: the smoothers first, then each average
    factors: Floats  # SKU x period: effects that are known ahead

    @classmethod
    def of_smoothers(cls, methods: Methods) -> "Mixture":
        skus, origins, averages = methods.averages.levels.shape
        weights = np.zeros((skus, origins, 1 + averages))
        weights[:, :, 0] = 1.0
        return cls(methods, weights, np.ones((skus, len(methods.smoothed.extra_days))))

    def ahead(self, start: int, steps: int) -> Floats:
        """SKU x origin from `start` x step: [s, k, j] forecasts period `start` + k + j."""
        skus, origins, _ = self.weights.shape
        forecasts = np.empty((skus, origins - start, steps))
        self._fill(np.full(skus, start), np.full(skus, steps), False, forecasts)
        return forecasts

    def at(self, origin: Ints, steps: int) -> Floats:
        """SKU x step, from each SKU's own `origin`."""
        forecasts = np.empty((len(origin), 1, steps))
        self._fill(origin.copy(), np.full(len(origin), steps), False, forecasts)
        return forecasts[:, 0]

    def windows(self, length: Ints) -> Floats:
        """SKU x origin x (one period, `length` periods, and each average alone over `length`)."""
        skus, origins, methods = self.weights.shape
        sums = np.empty((skus, origins, 1 + methods))
        self._fill(np.zeros(skus, np.int64), length, True, sums)
        return sums

    def _fill(self, starts: Ints, steps: Ints, summed: bool, out: Floats) -> None:
        reach = self.factors.shape[1]
        assert self.weights.shape[1] - 1 + steps.max(initial=0) <= reach
        growth = np.cumsum(tuning.TREND_DAMPING ** np.arange(reach))
        _project(self, growth, starts, steps, summed, np.zeros((8, reach + 1)), out)


@compiled
def _project(
    mix: Mixture,
    growth: Floats,
    starts: Ints,
    steps: Ints,
    summed: bool,
    paths: Floats,
    out: Floats,
) -> None:
    """Unsigned indices spare the check for negative ones, which would stop it from vectorising."""
    (lines, working_days, extra_days, seasons), (levels, profiles, yearly, weekly) = mix.methods
    weights, factors, ahead = mix.weights, mix.factors, np.empty(len(growth) + 3)
    for s in range(len(out)):
        refit, done, start, span = -1, 0, starts[s], steps[s]
        for k in range(start, start + out.shape[1]):
            by_cycle, by_year, by_week = seasons.refit[k], yearly.refit[k], weekly.refit[k]
            if by_year + by_week > refit:
                refit, done = by_year + by_week, k
                paths[_SUMMED, k] = paths[_SUMMED + 1, k] = paths[_SUMMED + 2, k] = 0.0
            for t in range(np.uint64(done), np.uint64(k + span)):  # the indices known at k
                in_cycle, in_year = np.uint64(seasons.position[t]), np.uint64(yearly.position[t])
                paths[_SHARED, t] = seasons.indices[s, by_cycle, 1, in_cycle]
                paths[_OWN, t] = seasons.indices[s, by_cycle, 2, in_cycle]
                weekday = weekly.indices[s, by_week, 2, np.uint64(weekly.position[t])]
                for profile in range(3):
                    index = yearly.indices[s, by_year, profile, in_year] * weekday
                    paths[_AVERAGED + profile, t] = index
                    paths[_SUMMED + profile, t + np.uint64(1)] = paths[_SUMMED + profile, t] + index
            done = k + span

            flat = shared = own = 0.0
            for a in range(len(profiles)):
                level = weights[s, k, a + 1] * levels[s, k, a]
                flat += level * (profiles[a] == 0)
                shared += level * (profiles[a] == 1)
                own += level * (profiles[a] == 2)
            level, trend = lines[s, k, 0, 0], lines[s, k, 0, 1]
            shared_level, shared_trend = lines[s, k, 1, 0], lines[s, k, 1, 1]
            own_level, own_trend = lines[s, k, 2, 0], lines[s, k, 2, 1]
            weight, effect = np.nan if np.isnan(level) else weights[s, k, 0], working_days[s, k]
            for j in range(np.uint64(span)):
                at = np.uint64(k) + j
                smoothed = (
                    max(level + trend * growth[j], 0.0)
                    + max(shared_level + shared_trend * growth[j], 0.0) * paths[_SHARED, at]
                    + max(own_level + own_trend * growth[j], 0.0) * paths[_OWN, at]
                )
                ahead[j] = factors[s, at] * (
                    weight * (1 + effect * extra_days[at]) * smoothed
                    + flat * paths[_AVERAGED, at]
                    + shared * paths[_AVERAGED + 1, at]
                    + own * paths[_AVERAGED + 2, at]
                )

            if not summed:
                for j in range(np.uint64(span)):
                    out[s, k - start, j] = ahead[j]
                continue
            ahead[span] = ahead[span + 1] = ahead[span + 2] = 0.0
            first = second = third = fourth = 0.0  # one running sum would wait on itself
            for four in range(0, span, 4):
                first, second = first + ahead[four], second + ahead[four + 1]
                third, fourth = third + ahead[four + 2], fourth + ahead[four + 3]
            out[s, k, 0], out[s, k, 1] = ahead[0], (first + second) + (third + fourth)
            for a in range(len(profiles)):
                row = _SUMMED + profiles[a]
                out[s, k, 2 + a] = levels[s, k, a] * (paths[row, done] - paths[row, k])
