"""From a block's history to what its policy knows at each decision."""

from dataclasses import dataclass

import numpy as np

from inventory import tuning
from inventory.arrays import Flags, Floats, Ints
from inventory.errors import InputError
from inventory.pipeline.config import RunConfig
from inventory.pipeline.fallback import on_simple_rule
from inventory.pipeline.forecasts import Forecasts, at_decisions, gather_forecasts, window_lengths
from inventory.pipeline.horizons import Horizons
from inventory.pipeline.own_forecasts import Candidates
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.screening import Screened
from inventory.policies.parameters import ItemParameters
from inventory.uncertainty import choice
from inventory.uncertainty.errors import (
    Moments,
    given_moments,
    window_errors,
    window_sums,
)
from inventory.uncertainty.estimation import estimate
from inventory.uncertainty.record import Estimator, Scale, Windows, error_record
from inventory.uncertainty.running import RunningErrors
from inventory.uncertainty.shrinkage import Peers


@dataclass(frozen=True, eq=False)
class Fit:
    forecasts: Forecasts
    usual: Windows  # over each SKU's usual protection interval
    choice: choice.Choice
    scale: Scale
    horizons: Horizons
    # One of these two: moments that are settled, or a record that still has to be pooled.
    moments: Moments | None
    running: RunningErrors | None


def uses_empirical(config: RunConfig) -> bool:
    return config.settings.model in ("auto", "empirical")


def fit(
    block: Screened, config: RunConfig, pooled: Pooled, candidates: Candidates | None = None
) -> Fit:
    """Forecast from every origin, choose each SKU's error model, and estimate its errors."""
    settings, params, season = config.settings, pooled.params(block, config), pooled.calendar.season
    horizons = Horizons.of(config, params)
    forecasts = gather_forecasts(block, config, pooled, horizons, candidates)
    sums, length, lengths = forecasts.sums, horizons.length, window_lengths(config, horizons)
    errors = window_errors(forecasts.demand, sums, lengths, forecasts.judged)

    from_the_start = np.isnan(block.learned).argmin(axis=1) < season
    matured = season * (from_the_start & ~forecasts.from_user.any(axis=1))
    column = (lengths < length[:, None]).sum(axis=1)
    needed = _needed_windows(params, lengths, length)
    evidence = choice.Evidence(matured, block.first, column, lengths, needed)
    slow = choice.is_slow(block.usual_demand, block.whole, block.intermittent)
    slow &= ~np.isnan(block.usual_demand)
    chosen = choice.choose_models(settings.model, errors, sums, evidence, slow)
    scale = Scale(
        chosen.share, chosen.typical, chosen.model == choice.COUNT, uses_empirical(config)
    )

    def windows(column: Ints, span: Ints) -> Windows:
        forecast, error = (v[np.arange(len(span)), :, column] for v in (sums, errors))
        return Windows(forecast, error, scale.of(forecast / span[:, None]))

    usual, ones = windows(column, length), np.ones_like(length)
    moments = running = None
    if settings.model == "given":
        coming = window_sums(at_decisions(forecasts.values, config, horizons), horizons.longest)
        moments = _given(coming, block, params, settings.error_unit == "share")
    elif settings.model in ("absolute", "relative") and not settings.update_errors:
        relative, aggregated = chosen.model == choice.RELATIVE, settings.errors == "aggregated"
        coming = window_sums(at_decisions(forecasts.values, config, horizons), horizons.longest)
        moments = Moments(
            coming, *estimate(errors, sums, block.first, relative, aggregated, coming)
        )
    else:
        step = windows(ones, ones)
        running = _running(block, config, forecasts, step, usual, scale, horizons, matured)
        running = on_simple_rule(running, forecasts.demand, block, config, pooled)
    return Fit(forecasts, usual, chosen, scale, horizons, moments, running)


def error_memory(config: RunConfig) -> float:
    """The weight left to an error each time a newer one comes in."""
    half_life = max(tuning.ERROR_HALF_LIFE, config.calendar.year)
    return 0.5 ** (1 / half_life) if config.settings.update_errors else 1.0


def _running(
    block: Screened,
    config: RunConfig,
    forecasts: Forecasts,
    step: Windows,
    usual: Windows,
    scale: Scale,
    horizons: Horizons,
    matured: Ints,
) -> RunningErrors:
    settings, length, rows = config.settings, horizons.length, np.arange(len(matured))
    memory = error_memory(config)
    stop = np.full_like(block.first, config.periods) if settings.update_errors else block.first
    reach = tuning.WINSORISING_DEVIATIONS if settings.outliers == "winsorise" else np.inf
    how = Estimator(
        scale.of(scale.typical),
        scale.counts,
        np.asarray(forecasts.from_user[rows, block.first]),
        matured * ~scale.counts,
        stop,
        memory,
        reach,
    )
    record = error_record(step, usual, length, how)
    # A new item's size is read over a stretch of its own, which no other SKU's lead time moves.
    ahead = forecasts.at_first
    near = np.arange(ahead.shape[1]) < np.maximum(length, config.horizon)[:, None]
    coming = ahead.max(axis=1, where=near, initial=0.0)
    volume = np.where(np.isnan(block.usual_demand), coming, block.usual_demand)
    peers = Peers.of(block.demand_class, length, np.nan_to_num(volume))
    aggregated = settings.errors == "aggregated"
    return RunningErrors(
        record, scale, step.forecast, length, peers, memory, aggregated, ~forecasts.from_user
    )


def _needed_windows(params: ItemParameters, lengths: Ints, usual: Ints) -> Flags:
    """SKU x window: a lead time can make the protection interval that long."""
    needed = lengths == usual[:, None]
    for whole in (np.floor, np.ceil):
        needed |= (lengths[:, :, None] == whole(params.lead.values[:, None]) + 1).any(axis=2)
    return needed


def _given(sums: Floats, block: Screened, params: ItemParameters, relative: bool) -> Moments:
    unknown = block.portfolio.skus[np.isnan(params.error_sd)]
    if len(unknown):
        raise InputError(
            f"The model 'given' needs the standard deviation of the forecast error, and "
            f"{unknown[0]} has none. Set it for all SKUs (--error-sd), or in the item table."
        )
    return given_moments(sums, params.error_mean, params.error_sd, relative)
