"""What is learned from all SKUs together, and handed back to each block."""

from dataclasses import dataclass, field

import numpy as np

from inventory.arrays import Flags, Floats, Ints
from inventory.blocks import Additive
from inventory.errors import InputError
from inventory.forecasting.averages import WEEKS, by_week
from inventory.forecasting.cycles import cycle_sums
from inventory.forecasting.promotions import UpliftSums, uplift_factors, uplift_sums
from inventory.forecasting.seasons import SeasonSums, SharedSeason, season_sums, shared_seasons
from inventory.forecasting.shutdowns import Shutdowns
from inventory.model.calendar import Calendar
from inventory.model.portfolio import LeftOut
from inventory.pipeline.classes import (
    Spread,
    abc_classes,
    abc_limits,
    smallest_in_a,
    value_histogram,
)
from inventory.pipeline.config import RunConfig
from inventory.pipeline.screening import Screened
from inventory.policies.parameters import ItemParameters
from inventory.uncertainty.shrinkage import PooledVariance


@dataclass(frozen=True, eq=False)
class PortfolioSums(Additive):
    skus: int
    left_out: list[LeftOut]
    volume: Floats  # histograms of the SKUs' sizes, for ABC
    value: Floats
    seasons: SeasonSums | None
    yearly_seasons: SeasonSums | None
    with_forecasts: int  # the blocks that have some of the user's


@dataclass(frozen=True, eq=False)
class Pooled:
    calendar: Calendar  # with the season found in undated periods
    seasons: list[SharedSeason]
    by_value: bool  # ABC ranks by value; without unit costs, by volume
    abc_limits: Floats
    has_forecasts: bool
    uplift: UpliftSums | None
    yearly_seasons: list[SharedSeason]  # for daily data, by week
    shutdowns: Shutdowns = field(default_factory=dict)
    beaten: Flags | None = None  # by class of demand: see `fallback`
    simple: Flags | None = None  # by class of demand: it follows the simple rule
    combination: Floats | None = None
    drift: Floats | None = None
    variance: PooledVariance | None = None
    empirical: Floats | None = None

    @classmethod
    def of(
        cls, sums: PortfolioSums | None, uplift: UpliftSums | None, config: RunConfig
    ) -> "Pooled":
        if not sums or not sums.skus:
            raise InputError(_nothing_left(sums.left_out if sums else [], config))
        by_value = bool(sums.value.any())
        return cls(
            config.calendar,
            shared_seasons(sums.seasons, config.calendar, config.periods),
            by_value,
            abc_limits(sums.value if by_value else sums.volume),
            sums.with_forecasts > 0,
            uplift,
            shared_seasons(sums.yearly_seasons, WEEKS, int(config.periods * 52 / 365.25)),
        )

    def follows_simple_rule(self, block: Screened) -> Flags:
        """A year's mean says nothing of a SKU that sells in only part of it."""
        if self.simple is None:
            return np.zeros(len(block.first), dtype=bool)
        return np.asarray(self.simple[block.demand_class] & ~block.has_off_season)

    def unit_worth(self, block: Screened, config: RunConfig) -> Floats:
        """By SKU: one unit, as a share of what the smallest SKU in class A sells in a period."""
        skus = block.portfolio.skus
        value = config.items.unit_costs(skus) if self.by_value else np.ones(len(skus))
        return np.nan_to_num(value) / smallest_in_a(self.abc_limits)

    def intervals(self, block: Screened, config: RunConfig) -> Ints:
        return usual_intervals(self.params(block, config))

    def params(self, block: Screened, config: RunConfig) -> ItemParameters:
        skus = block.portfolio.skus
        size = block.history.mean * (config.items.unit_costs(skus) if self.by_value else 1.0)
        abc = abc_classes(size, self.abc_limits)
        return config.items.params(skus, abc, block.whole, config.settings, config.adjustment)


def usual_intervals(params: ItemParameters) -> Ints:
    """By SKU: its mean lead time and one period, in whole periods."""
    return np.rint(params.lead.mean).astype(np.int64) + 1


def portfolio_sums(block: Screened, config: RunConfig, uplift: UpliftSums | None) -> PortfolioSums:
    """A block's part of `Pooled`."""
    volume = Spread.of(block.demand[:, : config.history]).mean
    seasons = yearly = None
    if config.settings.share_seasons:
        base = base_demand(block, config, uplift)
        base = np.where((block.first > block.start)[:, None], np.nan, base)  # cleaned in hindsight
        seasons = season_sums(base, config.calendar)
        yearly = season_sums(by_week(base), WEEKS) if config.calendar.unit == "day" else None
    return PortfolioSums(
        skus=len(volume),
        left_out=block.left_out,
        volume=value_histogram(volume),
        value=value_histogram(volume * config.items.unit_costs(block.portfolio.skus)),
        seasons=seasons,
        yearly_seasons=yearly,
        with_forecasts=int(block.portfolio.has_forecasts),
    )


def block_cycle_sums(block: Screened, config: RunConfig) -> Floats | None:
    if config.calendar.unit != "period" or not config.settings.share_seasons:
        return None
    return cycle_sums(block.learned[block.informs_others, : config.history])


def block_uplift_sums(block: Screened, config: RunConfig) -> UpliftSums | None:
    if not (block.portfolio.has_promotions and config.settings.learn_promotions):
        return None
    return uplift_sums(block.portfolio, block.learned, config.history)


def uplifts(
    block: Screened, config: RunConfig, uplift: UpliftSums | None, periods: int
) -> Floats | None:
    """SKU x period: the factor by which promotions and prices move demand, if there are any."""
    if uplift is None or not block.portfolio.has_promotions:
        return None
    return uplift_factors(block.portfolio, block.learned, config.history, uplift, periods)


def base_demand(block: Screened, config: RunConfig, uplift: UpliftSums | None) -> Floats:
    """What the built-in forecast learns from: without uplifts, or a change that was foreseen."""
    change, demand = config.adjustment, block.learned
    if not change.foreseen:
        demand = change.changed_demand(block.portfolio.skus, demand)
    factors = uplifts(block, config, uplift, config.periods)
    return demand if factors is None else demand / factors


def _nothing_left(left_out: list[LeftOut], config: RunConfig) -> str:
    example = f" For example {left_out[0].sku}: {left_out[0].reason}." if left_out else ""
    fix = (
        "Check that the right column is read as demand."
        if config.settings.keep_all
        else "The paper's method needs steady, complete histories: use the recommended preset, "
        "or keep every SKU (--keep-all)."
    )
    return f"No SKU is left after screening ({len(left_out):,} left out).{example} {fix}"
