"""The one point at which a planner's changes enter: a plan's forecast, once all is estimated.

So they reach neither a replay, nor the errors that are measured, nor what SKUs learn from another.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from inventory.arrays import Flags, Floats, Texts
from inventory.model.forecast_change import ForecastChange, Groups, changed
from inventory.pipeline.classes import DEMAND_CLASSES, xyz_classes
from inventory.pipeline.config import RunConfig
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.prepared_block import PreparedBlock
from inventory.pipeline.screening import Screened
from inventory.policies.base import PolicyInputs
from inventory.policies.demand_forecast import DemandForecast
from inventory.policies.parameters import ItemParameters
from inventory.uncertainty.choice import RELATIVE
from inventory.uncertainty.errors import Moments, given_moments, window_sums

_UNKNOWN_RELATIVE_VARIANCE = 0.25  # errors of half the forecast, as for a SKU with no record


def groups_of(block: Screened, params: ItemParameters) -> Groups:
    """As in a plan's `by_sku`."""
    return {
        "sku": block.portfolio.skus,
        "product": block.portfolio.products,
        "location": block.portfolio.locations,
        "supplier": params.supplier,
        "abc": params.abc,
        "xyz": xyz_classes(block.history.cv),
        "demand_class": DEMAND_CLASSES[block.demand_class],
    }


@dataclass(frozen=True)
class ChangesInForce:
    """Those with a period still to come on the plan's day, in the order in which they apply."""

    changes: tuple[ForecastChange, ...] = ()
    day: date | None = None

    @classmethod
    def of(
        cls, changes: Sequence[ForecastChange], config: RunConfig, day: date | None
    ) -> "ChangesInForce":
        def is_coming(change: ForecastChange) -> bool:
            periods = change.periods(config.calendar)
            ended = day and isinstance(change.last, date) and change.last < day
            return bool(periods) and periods.stop > config.history and not ended

        return cls(tuple(filter(is_coming, changes)), day)

    def reasons(self, block: Screened, params: ItemParameters) -> Texts:
        """By SKU: its changes in words, or ""."""
        said = np.full(len(block.first), "", dtype=object)
        for change, rows in self._covering(block, params):
            words = f"{change.how}, {change.when} ({change.reason})"
            said[rows] = [f"{earlier}; {words}" if earlier else words for earlier in said[rows]]
        return said

    def applied(
        self, given: PolicyInputs, block: PreparedBlock, config: RunConfig, pooled: Pooled
    ) -> PolicyInputs:
        """`given` and `config` have a decision for each period from the end of the data on."""
        covering = self._covering(block.screened, given.params)
        if not covering:
            return given
        assert config.is_plan, "a replay must not see what a planner knew later"
        old = given.forecast
        steps = max(old.forecasts.shape[2], old.moments.mean.shape[2], old.horizon)
        periods = range(config.history, config.history + config.decisions + steps)
        terms = [(rows, *c.terms(config.calendar, periods, self.day)) for c, rows in covering]

        def moved(values: Floats) -> Floats:
            """`values` run by SKU, decision and step."""
            at = np.arange(values.shape[1])[:, None] + np.arange(values.shape[2])
            values = values.copy()
            for rows, factor, added in terms:
                values[rows] = changed(values[rows], factor[at], added[at])
            return values

        def moved_sums(sums: Floats) -> Floats:
            # As a difference, so that whatever no change reaches stays the same to the last digit.
            each = np.diff(np.nan_to_num(sums), axis=2)
            gained = window_sums(moved(each) - each, each.shape[2])
            return np.where(gained != 0, np.maximum(np.nan_to_num(sums) + gained, 0.0), sums)

        # The mean has any bias in it, and moves by itself: a value that is set is what is expected.
        sums, mean = moved_sums(old.moments.forecast), moved_sums(old.moments.mean)
        variance = _variance(sums, old.moments, given.params, block, config, pooled)
        variance = np.where(sums != old.moments.forecast, variance, old.moments.variance)
        coming = _coming(old, config)
        new = replace(
            old,
            forecasts=moved(old.forecasts),
            moments=Moments(sums, mean, variance),
            mean_forecast=_in_step(old.mean_forecast, coming, moved(coming[:, None])[:, 0]),
        )
        return replace(given, make_forecast=lambda: new)

    def _covering(
        self, block: Screened, params: ItemParameters
    ) -> list[tuple[ForecastChange, Flags]]:
        groups = groups_of(block, params) if self.changes else {}
        return [(change, rows) for change in self.changes if (rows := change.covers(groups)).any()]


def _variance(
    sums: Floats,
    old: Moments,
    params: ItemParameters,
    block: PreparedBlock,
    config: RunConfig,
    pooled: Pooled,
) -> Floats:
    """What each SKU's error model, as it was estimated, gives for the forecasts `sums`."""
    settings = config.settings
    if block.running and pooled.variance:
        today = np.full(config.decisions, config.periods)
        return block.running.moments(sums, today, pooled.variance).variance
    if settings.model == "given":
        relative = settings.error_unit == "share"
        return given_moments(sums, params.error_mean, params.error_sd, relative).variance

    def size(forecast: Floats) -> Floats:
        if settings.errors == "aggregated":
            return window_sums(np.diff(forecast, axis=2) ** 2, forecast.shape[2] - 1)
        return forecast**2

    before = size(old.forecast).sum(axis=1, keepdims=True)
    spread = np.full(before.shape, _UNKNOWN_RELATIVE_VARIANCE)
    np.divide(old.variance.sum(axis=1, keepdims=True), before, out=spread, where=before > 0)
    grows = (block.choice.model == RELATIVE)[:, None, None]
    return np.where(grows, spread * size(sums), old.variance)


def _coming(forecast: DemandForecast, config: RunConfig) -> Floats:
    """By SKU, the forecasts behind the Q that is set once. Their mean stands in for far ones."""
    steps = config.decisions if config.settings.wilson_horizon == "replay" else config.horizon
    known = np.concatenate([forecast.forecasts[:, :-1, 0], forecast.forecasts[:, -1]], axis=1)
    far = np.repeat(forecast.mean_forecast[:, None], steps, axis=1)
    return np.nan_to_num(np.concatenate([known, far], axis=1)[:, :steps])


def _in_step(mean: Floats, before: Floats, after: Floats) -> Floats:
    """`mean`, moved as far as the forecasts were."""
    was, now = before.mean(axis=1), after.mean(axis=1)
    ratio = now / np.where(was > 0, was, 1.0)
    return np.where(now == was, mean, np.where((was > 0) & (mean > 0), mean * ratio, now))
