"""The built-in forecast: many exponential smoothers, weighted by their recent record.

The smoothers differ in speed, in having a damped trend, and in their season: none, the
portfolio's, or the SKU's own. Intermittent demand gets the method of Teunter, Syntetos and Babai
(2011), which smooths the size of a demand and its chance apart.
"""

from typing import NamedTuple

import numpy as np

from inventory import tuning
from inventory.arrays import Floats
from inventory.compiled import compiled, inner
from inventory.forecasting.seasons import Profiles, SharedSeason

INTERMITTENT_INTERVAL = 1.32  # mean periods between demands (Syntetos, Boylan and Croston)
_GAINS = len(tuning.LEVEL_GAINS)
_LEVEL, _TREND, _WEIGHT, _LOSS = range(0, 4 * _GAINS, _GAINS)  # where each starts in a state


class Smoothed(NamedTuple):
    """The forecast is the sum of three damped lines, each times its season's index."""

    lines: Floats  # SKU x origin x season x (level, trend); NaN before any demand is known
    working_days: Floats  # SKU x origin: how far demand follows `extra_days`
    extra_days: Floats  # by period
    seasons: Profiles


def fit_smoothers(
    demand: Floats, seasons: Profiles, shared: list[SharedSeason], extra_days: Floats
) -> Smoothed:
    """Origin k knows the demand before period k."""
    skus, periods = demand.shape
    lines, working_days = np.zeros((skus, periods + 1, 3, 2)), np.zeros((skus, periods + 1))
    effects = np.array([0.0, *(pool.working_days for pool in shared)])
    smoothed = Smoothed(lines, working_days, extra_days, seasons)
    _smooth(demand, effects, smoothed)
    return smoothed


@inner
def _learn(state: Floats, demand: float, index: float) -> None:
    """Update the smoothers of one season. A low-season period says little about the level."""
    for c in range(_GAINS):
        started = 1.0 if state[_WEIGHT + c] > 0 else 0.0
        weight = (1 - tuning.LEVEL_GAINS[c]) * state[_WEIGHT + c] + index
        level = state[_LEVEL + c] + state[_TREND + c]
        change = (demand - level * index) * (1 / weight)
        state[_WEIGHT + c], state[_LEVEL + c] = weight, max(level + change, 0.0)
        state[_TREND + c] = tuning.TREND_DAMPING * (
            state[_TREND + c] + started * tuning.TREND_GAINS[c] * change
        )


@inner
def _combine(state: Floats, seen: float, lines: Floats) -> None:
    """Each season's smoothers as one line, weighted by their inverse squared error."""
    best, total = np.inf, 0.0
    for v in range(3):
        for c in range(_GAINS):
            best = min(best, state[v, _LOSS + c])
    sharpness = int(min(tuning.WEIGHT_SHARPNESS, seen / 2))
    for v in range(3):
        level = trend = 0.0
        for c in range(_GAINS):
            loss, weight = state[v, _LOSS + c], tuning.SEASON_PRIOR[v]
            share = best / loss if loss > best else 1.0
            for power in range(int(tuning.WEIGHT_SHARPNESS)):
                weight *= share if power < sharpness else 1.0
            level += weight * state[v, _LEVEL + c]
            trend += weight * state[v, _TREND + c]
            total += weight
        lines[v, 0], lines[v, 1] = level, trend
    for v in range(3):
        lines[v, 0] /= total
        lines[v, 1] /= total


@compiled
def _smooth(demand: Floats, effects: Floats, out: Smoothed) -> None:
    """Run every smoother through each SKU's demand, forecasting before each period is seen."""
    skus, periods = demand.shape
    indices, refits, position = out.seasons
    state, memory = np.empty((3, 4 * _GAINS)), max(2 * indices.shape[3], 36)
    for s in range(skus):
        state[:] = 0.0
        seen = hits = recent_hits = recent = size = chance = 0.0
        for k in range(periods + 1):
            refit = refits[k]
            effect = effects[refit]
            if k and refit > refits[k - 1]:
                # New profiles change what past demand says about the level, so learn it again.
                for v in range(3):
                    for c in range(_LOSS if v else 0):
                        state[v, c] = 0.0
                    for c in range(_GAINS if refit == 1 else 0):
                        state[v, _LOSS + c] *= tuning.LOSS_BEFORE_SEASON
                for t in range(max(0, k - memory), k):
                    for v in range(1, 1 if np.isnan(demand[s, t]) else 3):
                        length = 1 + effect * out.extra_days[t]
                        _learn(state[v], demand[s, t], indices[s, refit, v, position[t]] * length)
            if seen == 0:
                out.lines[s, k, 0, 0] = np.nan
            elif recent > INTERMITTENT_INTERVAL * recent_hits:
                out.lines[s, k, 0, 0] = size * chance
            else:
                _combine(state, seen, out.lines[s, k])
                out.working_days[s, k] = effect
            if k == periods or np.isnan(demand[s, k]):
                continue
            actual = demand[s, k]
            for v in range(3):
                here = indices[s, refit, v, position[k]] * (1 + effect * out.extra_days[k])
                for c in range(_GAINS if seen else 0):
                    error = actual - (state[v, _LEVEL + c] + state[v, _TREND + c]) * here
                    state[v, _LOSS + c] = tuning.LOSS_MEMORY * state[v, _LOSS + c] + error * error
                _learn(state[v], actual, here)
            seen += 1
            recent, recent_hits = (
                tuning.LOSS_MEMORY * recent + 1,
                tuning.LOSS_MEMORY * recent_hits + (actual > 0),
            )
            chance += max(tuning.DEMAND_CHANCE_GAIN, 1 / seen) * ((actual > 0) - chance)
            if actual > 0:
                hits += 1
                size += max(tuning.DEMAND_SIZE_GAIN, 1 / hits) * (actual - size)
