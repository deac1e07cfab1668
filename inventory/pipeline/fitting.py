"""From a block's history to what its policy knows at each decision."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from inventory import tuning
from inventory.arrays import Flags, Floats, Ints
from inventory.errors import InputError
from inventory.pipeline.config import RunConfig
from inventory.pipeline.fallback import on_simple_rule
from inventory.pipeline.forecasts import Forecasts, gather_forecasts
from inventory.pipeline.pooling import Pooled, usual_intervals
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
    """Arrays by SKU and origin. In a plan, origins past the data hold today's forecasts."""

    forecasts: Forecasts
    values: Floats  # the forecasts, then by step ahead
    errors: Floats  # then by window length
    choice: choice.Choice
    scale: Scale
    length: Ints  # by SKU: its usual protection interval
    protected: int  # the longest interval that a re-order point has to cover
    # One of these two: moments that are settled, or a record that still has to be pooled.
    moments: Moments | None
    running: RunningErrors | None

    @property
    def longest(self) -> int:
        """The longest window that a decision looks at."""
        return int(self.errors.shape[2]) - 1


def uses_empirical(config: RunConfig) -> bool:
    return config.settings.model in ("auto", "empirical")


def lots_roll(config: RunConfig) -> bool:
    """Whether orders look at forecasts beyond the protection interval."""
    return config.settings.lot_size != "wilson" or config.settings.policy == "periodic"


def fit(block: Screened, config: RunConfig, pooled: Pooled) -> Fit:
    """Forecast from every origin, choose each SKU's error model, and estimate its errors."""
    settings, params, season = config.settings, pooled.params(block, config), pooled.calendar.season
    forecasts, values, sums = _forecasts(block, config, pooled, params)
    errors = window_errors(forecasts.demand, sums, forecasts.judged)

    length = usual_intervals(params)
    protected = math.ceil(params.lead.values.max(initial=0)) + config.longest_wait(params)
    from_the_start = np.isnan(block.learned).argmin(axis=1) < season
    matured = season * (from_the_start & ~forecasts.from_user.any(axis=1))
    evidence = choice.Evidence(
        matured, block.first, length, _needed_lengths(params, sums.shape[2] - 1)
    )
    slow = choice.is_slow(block.usual_demand, block.whole, block.intermittent)
    slow &= ~np.isnan(block.usual_demand)
    chosen = choice.choose_models(settings.model, errors, sums, evidence, slow)
    scale = Scale(
        chosen.share, chosen.typical, chosen.model == choice.COUNT, uses_empirical(config)
    )

    moments = running = None
    if settings.model == "given":
        moments = _given(sums, block, params, settings.error_unit == "share")
    elif settings.model in ("absolute", "relative") and not settings.update_errors:
        relative, aggregated = chosen.model == choice.RELATIVE, settings.errors == "aggregated"
        moments = Moments(sums, *estimate(errors, sums, block.first, relative, aggregated))
    else:
        running = _running(block, config, errors, sums, scale, evidence, forecasts.from_user)
        running = on_simple_rule(running, forecasts.demand, block, config, pooled)
    return Fit(forecasts, values, errors, chosen, scale, length, protected, moments, running)


def error_memory(config: RunConfig) -> float:
    """The weight left to an error each time a newer one comes in."""
    half_life = max(tuning.ERROR_HALF_LIFE, config.calendar.year)
    return 0.5 ** (1 / half_life) if config.settings.update_errors else 1.0


def _forecasts(
    block: Screened, config: RunConfig, pooled: Pooled, params: ItemParameters
) -> tuple[Forecasts, Floats, Floats]:
    """As far ahead as any decision looks: as made, by origin and step, and summed by window."""
    review = config.longest_wait(params)
    lead = math.ceil(params.lead.values.max(initial=0))
    longest = max(lead + review, config.decisions if config.is_plan else 0)
    steps = max(longest + 1, config.horizon + lead * lots_roll(config))
    forecasts = gather_forecasts(
        block, config, pooled, steps + config.is_plan * (config.decisions - 1)
    )
    values = forecasts.values
    if config.is_plan:
        later = sliding_window_view(values[:, -1], steps, axis=1)[:, 1:]
        values = np.concatenate([values[:, :, :steps], later], axis=1)
    return forecasts, values, window_sums(values, longest)


def _running(
    block: Screened,
    config: RunConfig,
    errors: Floats,
    sums: Floats,
    scale: Scale,
    evidence: choice.Evidence,
    from_user: Flags,
) -> RunningErrors:
    settings, length, rows = config.settings, evidence.length, np.arange(len(errors))

    def windows(span: Ints) -> Windows:
        forecast, error = (
            np.ascontiguousarray(v[rows, : config.periods + 1, span]) for v in (sums, errors)
        )
        return Windows(forecast, error, scale.of(forecast / span[:, None]))

    step, memory = windows(np.ones_like(length)), error_memory(config)
    stop = np.full_like(block.first, config.periods) if settings.update_errors else block.first
    reach = tuning.WINSORISING_DEVIATIONS if settings.outliers == "winsorise" else np.inf
    how = Estimator(
        scale.of(scale.typical),
        scale.counts,
        np.asarray(from_user[rows, block.first]),
        evidence.start * ~scale.counts,
        stop,
        memory,
        reach,
    )
    record = error_record(step, windows(length), length, how)
    coming = np.diff(sums[rows, block.first]).max(axis=1)
    volume = np.where(np.isnan(block.usual_demand), coming, block.usual_demand)
    peers = Peers.of(block.demand_class, length, np.nan_to_num(volume))
    aggregated = settings.errors == "aggregated"
    return RunningErrors(
        record, scale, step.forecast, length, peers, memory, aggregated, ~from_user
    )


def _needed_lengths(params: ItemParameters, longest: int) -> Flags:
    needed = np.zeros((len(params.csl), longest + 1), dtype=bool)
    for whole in (np.floor, np.ceil):
        np.put_along_axis(needed, whole(params.lead.values).astype(np.int64) + 1, True, axis=1)
    return needed


def _given(sums: Floats, block: Screened, params: ItemParameters, relative: bool) -> Moments:
    unknown = block.portfolio.skus[np.isnan(params.error_sd)]
    if len(unknown):
        raise InputError(
            f"The model 'given' needs the standard deviation of the forecast error, and "
            f"{unknown[0]} has none. Set it for all SKUs (--error-sd), or in the item table."
        )
    return given_moments(sums, params.error_mean, params.error_sd, relative)
