"""The forecasts that the product makes itself, from a block's past demand."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from inventory import tuning
from inventory.arrays import Flags, Floats, Ints
from inventory.forecasting import combination
from inventory.forecasting.averages import Averages, fit_averages, mix_in, window_forecasts
from inventory.forecasting.external import external_forecasts
from inventory.forecasting.seasons import seasonal_indices
from inventory.forecasting.silences import year_positions
from inventory.forecasting.smoothing import builtin_forecasts
from inventory.forecasting.working_days import extra_working_days
from inventory.pipeline.classes import DEMAND_CLASSES
from inventory.pipeline.config import RunConfig
from inventory.pipeline.pooling import Pooled, base_demand, uplifts
from inventory.pipeline.screening import Screened

_LAST_YEARS_MEAN = [False, *(average == (1, "none") for average in tuning.AVERAGES)]


class OwnForecasts(NamedTuple):
    values: Floats  # SKU x origin x step
    plain: Flags  # by SKU: averages without a season carry most of its first forecast


class _Candidates(NamedTuple):
    smoothed: Floats  # SKU x origin x step
    averages: Averages
    errors: Floats  # SKU x origin x candidate, over the SKU's protection interval


def combines(config: RunConfig) -> bool:
    return config.settings.combine_forecasts and config.settings.forecaster == "builtin"


def combination_memory(config: RunConfig) -> float:
    return 0.5 ** (1 / (tuning.COMBINATION_HALF_LIFE * config.calendar.year))


def combination_sums(block: Screened, config: RunConfig, pooled: Pooled) -> Floats:
    """A block's part of the evidence on which forecasts to trust."""
    length = pooled.intervals(block, config)
    errors = _candidates(block, config, pooled, length, 1).errors
    group = np.where(block.informs_others, block.demand_class, -1)
    return combination.error_products(errors, length, group, len(DEMAND_CLASSES))


def own_forecasts(block: Screened, config: RunConfig, pooled: Pooled, steps: int) -> OwnForecasts:
    """With promotions, and 0 for a SKU that is dead or out of season."""
    plain = np.zeros(len(block.first), dtype=bool)
    calendar, name = pooled.calendar, config.settings.forecaster
    if pooled.combination is None:
        base = base_demand(block, config, pooled.uplift)
        forecasts = builtin_forecasts(base, calendar, pooled.seasons, steps)
        if name != "builtin":
            forecasts = external_forecasts(name, base, calendar.season, forecasts)
    else:
        length = pooled.intervals(block, config)
        smoothed, averages, errors = _candidates(block, config, pooled, length, steps)
        seldom = block.intermittent[:, None]
        prior = np.where(seldom, tuning.INTERMITTENT_PRIOR, tuning.COMBINATION_PRIOR)
        weights = combination.combination_weights(
            errors, length, block.demand_class, pooled.combination,
            prior, tuning.COMBINATION_FIRMNESS,
            combination_memory(config),
        )  # fmt: skip
        weights[pooled.follows_simple_rule(block)] = _LAST_YEARS_MEAN
        forecasts = np.ascontiguousarray(smoothed[:, :, :steps])
        mix_in(forecasts, averages, weights)
        at_first = weights[np.arange(len(plain)), block.first, 1:]
        plain = at_first[:, averages.profile == 0].sum(axis=1) > 0.5
    return OwnForecasts(_with_known_effects(forecasts, block, config, pooled), plain)


def _with_known_effects(base: Floats, block: Screened, config: RunConfig, pooled: Pooled) -> Floats:
    """`base`, by SKU, origin and step, changed in place."""
    steps = base.shape[2]
    factors = uplifts(block, config, pooled.uplift, config.periods + steps)
    if factors is not None:
        base *= sliding_window_view(factors, steps, axis=1)
    if block.off_season.any():
        off = block.off_season[:, year_positions(config.calendar, config.periods + steps)]
        base[sliding_window_view(off, steps, axis=1)] = 0.0
    base[block.dead] = 0.0
    return base


def _candidates(
    block: Screened, config: RunConfig, pooled: Pooled, length: Ints, steps: int
) -> _Candidates:
    demand, calendar = base_demand(block, config, pooled.uplift), pooled.calendar
    steps = max(steps, int(length.max(initial=1)))
    extra_days = extra_working_days(calendar, config.periods)
    indices = seasonal_indices(demand, calendar.season, pooled.seasons, extra_days)
    smoothed = builtin_forecasts(demand, calendar, pooled.seasons, steps, indices)
    averages = fit_averages(demand, calendar, indices, pooled.yearly_seasons, steps)
    own = smoothed[:, :, : length.max(initial=1)].cumsum(axis=2)[
        np.arange(len(length)), :, length - 1
    ]
    sums = np.concatenate([own[:, :, None], window_forecasts(averages, length)], axis=2)
    return _Candidates(smoothed, averages, combination.scaled_errors(demand, sums, length))
