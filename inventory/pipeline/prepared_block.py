"""A block with its forecasts and errors, ready for any policy."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from inventory.arrays import Flags, Floats
from inventory.pipeline import fitting
from inventory.pipeline.config import RunConfig
from inventory.pipeline.forecasts import at_decisions, gather_forecasts, mean_forecast
from inventory.pipeline.horizons import Horizons, lots_roll
from inventory.pipeline.notes import Remarks
from inventory.pipeline.own_forecasts import OwnForecasts
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.screening import Screened
from inventory.policies.demand_forecast import DemandForecast
from inventory.policies.quantiles import EmpiricalErrors
from inventory.uncertainty import empirical
from inventory.uncertainty.choice import COUNT, Choice
from inventory.uncertainty.errors import Moments, window_sums
from inventory.uncertainty.running import RunningErrors


class Decided(NamedTuple):
    """The large part of a fit, for the origins at which decisions are made."""

    held: Floats | OwnForecasts  # as `Forecasts.values`
    horizons: Horizons
    moments: Moments | None
    mean_forecast: Floats

    @classmethod
    def of(cls, block: Screened, config: RunConfig, fitted: fitting.Fit) -> "Decided":
        mean = mean_forecast(block, config, fitted.forecasts)
        return cls(fitted.forecasts.values, fitted.horizons, fitted.moments, mean)

    def within(self, allowance: float, config: RunConfig) -> "Decided | None":
        """As it is best kept, or None if that takes more than `allowance` bytes."""
        kept, held, reach = self, self.held, self.horizons.reach
        written = 8 * len(self.mean_forecast) * (config.periods + 1 - config.history) * reach
        # What makes the forecasts is in memory already, so only a much smaller array replaces it.
        if isinstance(held, OwnForecasts) and written < min(held.nbytes / 2, allowance):
            kept = self._replace(held=held.ahead(config.history, reach))
        return kept if kept.size <= allowance else None

    def forecasts(self, config: RunConfig) -> Floats:
        steps = None if lots_roll(config) else self.horizons.longest + 1
        return at_decisions(self.held, config, self.horizons)[:, :, :steps]

    @property
    def size(self) -> int:
        return self.held.nbytes + sum(values.nbytes for values in self.moments or ())


@dataclass(frozen=True, eq=False)
class PreparedBlock:
    screened: Screened
    choice: Choice
    from_user: Flags  # by SKU: some decision rests on the user's forecast
    running: RunningErrors | None
    remarks: Remarks
    kept: Decided | None

    def demand_forecast(self, config: RunConfig, pooled: Pooled) -> DemandForecast:
        block, running = self.screened, self.running
        decided = self.kept or self._made_again(config, pooled)
        # A plan's later decisions know no more errors than its first.
        origins = np.minimum(np.r_[config.decided], config.periods)
        forecasts = decided.forecasts(config)
        moments, errors = decided.moments, EmpiricalErrors.none(len(block.first))
        if running and pooled.variance:
            sums = window_sums(forecasts, decided.horizons.longest)
            moments = running.moments(sums, origins, pooled.variance)
            if pooled.empirical is not None:
                cumulative = empirical.cumulative_distributions(pooled.empirical, origins)
                group = running.groups(block.first)
                errors = EmpiricalErrors(group, cumulative, empirical.LOWEST, empirical.WIDTH)
        assert moments
        return DemandForecast(
            forecasts=forecasts,
            moments=moments,
            empirical=errors,
            counts=self.choice.model == COUNT,
            first=block.first - config.history,
            mean_forecast=decided.mean_forecast,
            horizon=config.horizon,
        )

    def _made_again(self, config: RunConfig, pooled: Pooled) -> Decided:
        block = self.screened
        if self.running is None:
            return Decided.of(block, config, fitting.fit(block, config, pooled))
        # The record of errors is still here, so only the forecasts are needed.
        horizons = Horizons.of(config, pooled.params(block, config))
        made = gather_forecasts(block, config, pooled, horizons, None)
        return Decided(made.values, horizons, None, mean_forecast(block, config, made))
