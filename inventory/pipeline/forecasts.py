"""The forecasts that a block's decisions rest on: the user's first, the built-in one otherwise."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from inventory import tuning
from inventory.arrays import Flags, Floats, Ints
from inventory.forecasting.supplied import known_at, supplied_forecasts
from inventory.model.portfolio import Portfolio
from inventory.pipeline.classes import Spread
from inventory.pipeline.config import RunConfig
from inventory.pipeline.fallback import set_aside
from inventory.pipeline.horizons import Horizons
from inventory.pipeline.own_forecasts import (
    Candidates,
    OwnForecasts,
    combined_forecasts,
    fit_candidates,
    own_forecasts,
)
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.screening import Screened
from inventory.uncertainty.errors import window_sums


@dataclass(frozen=True, eq=False)
class Forecasts:
    """Arrays run by SKU and origin."""

    values: Floats | OwnForecasts  # by step ahead, from the split on; or what makes them
    at_first: Floats  # SKU x step ahead, at its first decision
    given: Flags  # like `values`: a forecast of its own, not a repeat of the last
    sums: Floats  # over each of the SKU's windows
    from_user: Flags
    judged: Flags  # origins whose errors say something about the forecasts in use
    demand: Floats  # SKU x period, with any what-if change
    set_aside: Flags  # by SKU: the file's forecasts are not used
    plain: Flags  # by SKU: plain averages carry most of its built-in forecast


def written_out(portfolio: Portfolio, config: RunConfig) -> bool:
    """Whether every step from every origin has to be held, as the user's and a what-if's are."""
    change, settings = config.adjustment, config.settings
    return (
        portfolio.has_forecasts
        or (change.error_factor, change.demand_factor) != (1, 1)
        or settings.forecaster != "builtin"
        or settings.model in ("absolute", "relative")
    )


def at_decisions(values: Floats | OwnForecasts, config: RunConfig, horizons: Horizons) -> Floats:
    """SKU x decision x step ahead. In a plan, later decisions hold today's forecasts."""
    if isinstance(values, OwnForecasts):
        values = values.ahead(config.history, horizons.reach)
    if config.is_plan:
        return sliding_window_view(values[:, 0], horizons.steps, axis=1)
    return values[:, : config.decisions, : horizons.steps]


def window_lengths(config: RunConfig, horizons: Horizons) -> Ints:
    """SKU x window, rising. The paper's models measure the errors of every length; the others
    those of one period and of the SKU's usual interval."""
    length = horizons.length
    if config.settings.model in ("absolute", "relative"):
        return np.tile(np.arange(horizons.longest + 1), (len(length), 1))
    return np.column_stack([np.zeros_like(length), np.ones_like(length), length])


def gather_forecasts(
    block: Screened,
    config: RunConfig,
    pooled: Pooled,
    horizons: Horizons,
    candidates: Candidates | None,
) -> Forecasts:
    """`candidates` spares fitting them again."""
    if written_out(block.portfolio, config):
        return _from_every_origin(block, config, pooled, horizons)
    candidates = candidates or fit_candidates(block, config, pooled, horizons)
    own = combined_forecasts(block, config, pooled, candidates)
    first, never = own.at(block.first, horizons.reach), np.zeros(block.dead.shape, bool)
    given = np.broadcast_to(True, (len(first), config.decisions, horizons.reach))
    sums = own.windows(horizons.length)
    return Forecasts(own, first, given, sums, never, ~never, block.learned, never[:, 0], own.plain)


def _from_every_origin(
    block: Screened, config: RunConfig, pooled: Pooled, horizons: Horizons
) -> Forecasts:
    steps, origins = horizons.reach, np.arange(config.periods + 1)
    from_user = np.zeros((len(block.demand), len(origins)), dtype=bool)
    unused, plain = set_aside(block, config, pooled), np.zeros(len(block.first), dtype=bool)
    if block.portfolio.has_forecasts:
        outlive = config.settings.after_forecasts == "repeat"
        values, given = supplied_forecasts(block.portfolio, steps, outlive=outlive)
        values[unused] = np.nan
        from_user = ~np.isnan(values[:, :, 0])
        lacking = np.flatnonzero(~from_user[:, : config.history + config.decisions].all(axis=1))
        if len(lacking):
            own, plain[lacking] = own_forecasts(block.take(lacking), config, pooled, steps)
            missing = np.isnan(values[lacking])
            values[lacking] = np.where(missing, own, values[lacking])
            given[lacking] |= missing & ~from_user[lacking, :, None]
    else:
        values, plain = own_forecasts(block, config, pooled, steps)
        given = np.ones(values.shape, dtype=bool)
    if block.portfolio.has_forecasts and np.isnan(block.usual_demand).any():
        # A new item needs nothing until its forecasts begin.
        new = np.isnan(block.usual_demand)[:, None] & (origins >= block.first[:, None])
        from_user |= new & np.isnan(values[:, :, 0])
        values[new] = np.nan_to_num(values[new])
    # The user's forecasts are judged on their own record, once they have one.
    has_record = (from_user & (origins < block.first[:, None])).sum(
        axis=1
    ) >= tuning.ERRORS_BEFORE_SCORING
    judged = from_user | ~has_record[:, None] | (origins >= block.first[:, None])
    values = _what_if(values, origins[None, :, None] + np.arange(steps), block, config)
    demand = config.adjustment.changed_demand(block.portfolio.skus, block.learned)
    lengths, decided = window_lengths(config, horizons), np.s_[:, config.history :]
    sums = window_sums(values, int(lengths.max(initial=1)))
    sums = np.ascontiguousarray(np.take_along_axis(sums, lengths[:, None], axis=2))
    first = values[np.arange(len(values)), block.first]
    return Forecasts(
        values[decided].copy(),
        first,
        given[decided],
        sums,
        from_user,
        judged,
        demand,
        unused,
        plain,
    )


def mean_forecast(block: Screened, config: RunConfig, made: Forecasts) -> Floats:
    """By SKU, for the Q that is set once: over the periods that have a forecast at the split.

    The paper takes all replayed periods. A fixed horizon lets a plan and a replay agree. The
    built-in forecast always has one, since it has no end of its own.
    """
    steps = config.decisions if config.settings.wilson_horizon == "replay" else config.horizon
    ahead = block.first[:, None] + np.arange(steps)
    stated = _what_if(known_at(block.portfolio, block.first, steps), ahead, block, config)
    stated[made.set_aside] = np.nan
    own = made.at_first[:, : min(steps, config.horizon)]
    stated_spread = Spread.of(stated)
    return np.where(stated_spread.known > 0, stated_spread.mean, Spread.of(own).mean)


def _what_if(values: Floats, periods: Ints, block: Screened, config: RunConfig) -> Floats:
    """`periods`, whose first axis is the SKU, says which period each of `values` is for."""
    change, skus = config.adjustment, block.portfolio.skus
    rows = np.arange(len(skus)).reshape(-1, *[1] * (values.ndim - 1))
    if change.error_factor != 1:
        # A thought experiment: each forecast is moved toward, or away from, what then happened.
        padded = np.pad(block.demand, ((0, 0), (0, 1)), constant_values=np.nan)
        actual = padded[rows, np.minimum(periods, config.periods)]
        moved = np.maximum(actual + change.error_factor * (values - actual), 0.0)
        values = np.where(change.affects(skus)[rows] & ~np.isnan(actual), moved, values)
    if change.demand_factor != 1 and change.foreseen:
        values = values * change.demand_factors(skus, periods.max(initial=0) + 1)[rows, periods]
    return np.ascontiguousarray(values)
