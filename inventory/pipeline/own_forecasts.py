"""The forecasts that the product makes itself, from a block's past demand."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from inventory import tuning
from inventory.arrays import Flags, Floats, Ints
from inventory.forecasting import combination
from inventory.forecasting.averages import fit_averages, no_averages
from inventory.forecasting.external import external_forecasts
from inventory.forecasting.projection import Methods, Mixture
from inventory.forecasting.seasons import calendar_profiles
from inventory.forecasting.silences import year_positions
from inventory.forecasting.smoothing import fit_smoothers
from inventory.forecasting.working_days import extra_working_days
from inventory.pipeline.classes import DEMAND_CLASSES
from inventory.pipeline.config import RunConfig
from inventory.pipeline.horizons import Horizons
from inventory.pipeline.pooling import Pooled, base_demand, uplifts
from inventory.pipeline.screening import Screened

_LAST_YEARS_MEAN = [False, *(average == (1, "none") for average in tuning.AVERAGES)]


class Candidates(NamedTuple):
    methods: Methods
    errors: Floats  # SKU x origin x method, over the SKU's protection interval
    length: Ints  # of that interval

    @property
    def size(self) -> int:
        smoothed = self.methods.smoothed
        return 4 * self.errors.nbytes + smoothed.seasons.indices.nbytes


class OwnForecasts(NamedTuple):
    """With promotions, and 0 for a SKU that is dead or out of season."""

    mixture: Mixture
    dead: Flags  # SKU x origin
    plain: Flags  # by SKU: averages without a season carry most of its first forecast

    @property
    def nbytes(self) -> int:
        smoothed, averages = self.mixture.methods
        arrays = [smoothed.lines, smoothed.working_days, smoothed.seasons.indices, averages.levels]
        arrays += [averages.yearly.indices, self.mixture.weights, self.mixture.factors]
        return sum({id(each): each.nbytes for each in arrays}.values())

    def ahead(self, start: int, steps: int) -> Floats:
        forecasts = self.mixture.ahead(start, steps)
        forecasts[self.dead[:, start:]] = 0.0
        return forecasts

    def at(self, origin: Ints, steps: int) -> Floats:
        dead = self.dead[np.arange(len(origin)), origin, None]
        return np.where(dead, 0.0, self.mixture.at(origin, steps))

    def windows(self, length: Ints) -> Floats:
        """SKU x origin x (no period, one, and `length` periods)."""
        sums = np.zeros((*self.dead.shape, 3))
        np.copyto(
            sums[:, :, 1:], self.mixture.windows(length)[:, :, :2], where=~self.dead[:, :, None]
        )
        return sums


def combines(config: RunConfig) -> bool:
    return config.settings.combine_forecasts and config.settings.forecaster == "builtin"


def combination_memory(config: RunConfig) -> float:
    return 0.5 ** (1 / (tuning.COMBINATION_HALF_LIFE * config.calendar.year))


def fit_candidates(
    block: Screened, config: RunConfig, pooled: Pooled, horizons: Horizons
) -> Candidates:
    demand, calendar = base_demand(block, config, pooled.uplift), pooled.calendar
    extra_days = extra_working_days(calendar, config.periods + horizons.reach)
    seasons = calendar_profiles(demand, calendar.season, pooled.seasons, extra_days)
    smoothed, length = fit_smoothers(demand, seasons, pooled.seasons, extra_days), horizons.length
    if not combines(config):
        return Candidates(Methods(smoothed, no_averages(demand, seasons)), np.empty(0), length)
    methods = Methods(smoothed, fit_averages(demand, calendar, seasons, pooled.yearly_seasons))
    sums = np.ascontiguousarray(Mixture.of_smoothers(methods).windows(length)[:, :, 1:])
    return Candidates(methods, combination.scaled_errors(demand, sums, length), length)


def combination_sums(block: Screened, candidates: Candidates) -> Floats:
    """A block's part of the evidence on which forecasts to trust."""
    group = np.where(block.informs_others, block.demand_class, -1)
    return combination.error_products(
        candidates.errors, candidates.length, group, len(DEMAND_CLASSES)
    )


def combined_forecasts(
    block: Screened, config: RunConfig, pooled: Pooled, candidates: Candidates
) -> OwnForecasts:
    methods, errors, length = candidates
    factors = _known_effects(block, config, pooled, len(methods.smoothed.extra_days))
    if pooled.combination is None:
        mixture = Mixture.of_smoothers(methods)._replace(factors=factors)
        return OwnForecasts(mixture, block.dead, np.zeros(len(length), dtype=bool))
    seldom = block.intermittent[:, None]
    prior = np.where(seldom, tuning.INTERMITTENT_PRIOR, tuning.COMBINATION_PRIOR)
    weights = combination.combination_weights(
        errors, length, block.demand_class, pooled.combination,
        prior, tuning.COMBINATION_FIRMNESS,
        combination_memory(config),
    )  # fmt: skip
    weights[pooled.follows_simple_rule(block)] = _LAST_YEARS_MEAN
    at_first = weights[np.arange(len(length)), block.first, 1:]
    plain = at_first[:, methods.averages.profile == 0].sum(axis=1) > 0.5
    return OwnForecasts(Mixture(methods, weights, factors), block.dead, plain)


def own_forecasts(
    block: Screened, config: RunConfig, pooled: Pooled, steps: int
) -> tuple[Floats, Flags]:
    """SKU x origin x step, by the chosen forecaster, and `OwnForecasts.plain`."""
    horizons = Horizons.of(config, pooled.params(block, config))
    horizons = horizons._replace(reach=max(horizons.reach, steps))
    own = combined_forecasts(block, config, pooled, fit_candidates(block, config, pooled, horizons))
    if (name := config.settings.forecaster) == "builtin":
        return own.ahead(0, steps), own.plain
    base = base_demand(block, config, pooled.uplift)
    fallback = Mixture.of_smoothers(own.mixture.methods).ahead(0, steps)
    forecasts = external_forecasts(name, base, pooled.calendar.season, fallback)
    forecasts *= sliding_window_view(own.mixture.factors, steps, axis=1)[:, : config.periods + 1]
    forecasts[block.dead] = 0.0
    return forecasts, own.plain


def _known_effects(block: Screened, config: RunConfig, pooled: Pooled, periods: int) -> Floats:
    in_season = ~block.off_season[:, year_positions(config.calendar, periods)]
    factors = uplifts(block, config, pooled.uplift, periods)
    return np.ascontiguousarray(in_season * (1.0 if factors is None else factors))
