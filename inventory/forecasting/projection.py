"""Forecasts for the periods ahead, from what the smoothers and averages knew at each origin.

A forecast for every origin and step would be the largest array of a run, so only those that a
decision reads are written out. Elsewhere their sums are enough.
"""

from typing import NamedTuple

import numpy as np

from inventory import tuning
from inventory.arrays import Floats, Ints
from inventory.compiled import compiled, inner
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
        self._fill(start, np.full(skus, steps), False, forecasts)
        return forecasts

    def windows(self, length: Ints) -> Floats:
        """SKU x origin x (one period, `length` periods, and each average alone over `length`)."""
        skus, origins, methods = self.weights.shape
        sums = np.empty((skus, origins, 1 + methods))
        self._fill(0, length, True, sums)
        return sums

    def _fill(self, start: int, steps: Ints, summed: bool, out: Floats) -> None:
        reach = self.factors.shape[1]
        assert self.weights.shape[1] - 1 + steps.max(initial=0) <= reach
        growth = np.cumsum(tuning.TREND_DAMPING ** np.arange(reach))
        _project(self, growth, start, steps, summed, np.zeros((8, reach + 1)), out)


@inner
def _extend(methods: Methods, s: int, k: int, start: int, stop: int, paths: Floats) -> None:
    """The seasonal indices known at origin k, for the periods from `start` to `stop`."""
    seasons, (_, _, yearly, weekly) = methods.smoothed.seasons, methods.averages
    cycle, year = seasons.indices[s, seasons.refit[k]], yearly.indices[s, yearly.refit[k]]
    week = weekly.indices[s, weekly.refit[k], 2]
    for t in range(start, stop):
        paths[_SHARED, t] = cycle[1, seasons.position[t]]
        paths[_OWN, t] = cycle[2, seasons.position[t]]
        for profile in range(3):
            index = year[profile, yearly.position[t]] * week[weekly.position[t]]
            paths[_AVERAGED + profile, t] = index
            paths[_SUMMED + profile, t + 1] = paths[_SUMMED + profile, t] + index


@inner
def _forecast(mix: Mixture, s: int, k: int, growth: Floats, paths: Floats, out: Floats) -> None:
    smoothed, averages = mix.methods
    flat = with_shared = with_own = 0.0
    for a in range(len(averages.profile)):
        level, profile = mix.weights[s, k, a + 1] * averages.levels[s, k, a], averages.profile[a]
        flat += level * (profile == 0)
        with_shared += level * (profile == 1)
        with_own += level * (profile == 2)
    lines, weight, effect = smoothed.lines[s, k], mix.weights[s, k, 0], smoothed.working_days[s, k]
    if np.isnan(lines[0, 0]):
        weight = np.nan
    level, trend, shared_level, shared_trend = lines[0, 0], lines[0, 1], lines[1, 0], lines[1, 1]
    own_level, own_trend = lines[2, 0], lines[2, 1]
    shared, own, extra_days = paths[_SHARED, k:], paths[_OWN, k:], smoothed.extra_days[k:]
    for j in range(len(out)):
        out[j] = (weight + weight * effect * extra_days[j]) * (
            max(level + trend * growth[j], 0.0)
            + max(shared_level + shared_trend * growth[j], 0.0) * shared[j]
            + max(own_level + own_trend * growth[j], 0.0) * own[j]
        )
    none, shared, own = paths[_AVERAGED, k:], paths[_AVERAGED + 1, k:], paths[_AVERAGED + 2, k:]
    factors = mix.factors[s, k:]
    for j in range(len(out)):
        out[j] = (out[j] + flat * none[j] + with_shared * shared[j] + with_own * own[j]) * factors[
            j
        ]


@compiled
def _project(
    mix: Mixture, growth: Floats, start: int, steps: Ints, summed: bool, paths: Floats, out: Floats
) -> None:
    averages, scratch = mix.methods.averages, np.empty(len(growth))
    for s in range(len(out)):
        refit, done, span = -1, 0, steps[s]
        for k in range(start, start + out.shape[1]):
            latest = averages.yearly.refit[k] + averages.weekly.refit[k]
            if latest > refit:
                refit, done = latest, k
                for profile in range(3):
                    paths[_SUMMED + profile, k] = 0.0
            _extend(mix.methods, s, k, done, k + span, paths)
            done = k + span
            _forecast(mix, s, k, growth, paths, scratch[:span] if summed else out[s, k - start])
            if summed:
                total = 0.0
                for j in range(span):
                    total += scratch[j]
                out[s, k, 0], out[s, k, 1] = scratch[0], total
                for a in range(len(averages.profile)):
                    row = _SUMMED + averages.profile[a]
                    out[s, k, 2 + a] = averages.levels[s, k, a] * (paths[row, done] - paths[row, k])
