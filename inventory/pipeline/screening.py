"""Which SKUs take part, over which periods, and what their history looks like."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from inventory import tuning
from inventory.arrays import Flags, Floats, Ints
from inventory.blocks import Blocks
from inventory.forecasting.outliers import winsorised
from inventory.forecasting.promotions import on_offer
from inventory.forecasting.shutdowns import Shutdowns, find_shutdowns, selling_counts, shut_periods
from inventory.forecasting.silences import (
    dead_origins,
    from_launch,
    in_any_year,
    long_silence,
    off_seasons,
    off_seasons_seen_once,
    year_positions,
)
from inventory.forecasting.supplied import known_at, supplied_forecasts
from inventory.model.portfolio import LeftOut, Portfolio
from inventory.pipeline.classes import Spread, demand_classes
from inventory.pipeline.config import RunConfig
from inventory.settings import Settings

_FORECAST_REACH = 60  # periods ahead in which a forecast shows that an item is coming


@dataclass(frozen=True, eq=False)
class Screened:
    """A block's SKUs that take part. Periods count from the start of the data."""

    portfolio: Portfolio
    left_out: list[LeftOut]
    demand: Floats  # negatives as 0
    learned: Floats  # what forecasts and errors are estimated from
    outliers: Flags  # SKU x period
    dead: Flags  # SKU x origin: it has stopped selling
    off_season: Flags  # SKU x position in the year
    seen_once: Flags  # by SKU: its off-season rests on under two years
    shut: Flags  # SKU x period: its location was shut
    start: Ints  # of its replay: the split, or later for a SKU whose figures begin too late for it
    first: Ints  # its first forecast: `start`, or soon after its first sale if it had none by then
    history: Spread  # of demand before `start`
    usual_demand: Floats  # the mean of what is learned from before `first`; NaN if nothing
    whole: Flags
    demand_class: Ints
    split: int

    @property
    def informs_others(self) -> Flags:
        """A late SKU is classed and fitted on demand after the split, so it must not."""
        return np.asarray(self.first == self.split)

    @property
    def intermittent(self) -> Flags:
        """Its class is intermittent or lumpy."""
        return self.demand_class >= 2

    @property
    def has_off_season(self) -> Flags:
        return np.asarray(self.off_season.any(axis=1))

    def take(self, rows: Ints) -> "Screened":
        arrays: dict[str, Any] = {
            n: v[rows] for n, v in vars(self).items() if isinstance(v, np.ndarray)
        }
        history = Spread._make(values[rows] for values in self.history)
        return replace(self, portfolio=self.portfolio.take(rows), history=history, **arrays)


def shutdowns_in(blocks: Blocks[Portfolio], config: RunConfig) -> Shutdowns:
    if not config.settings.clean_history:
        return {}
    return find_shutdowns(blocks.total(selling_counts) or {}, config.calendar, config.history)


def screen(block: Portfolio, config: RunConfig, shutdowns: Shutdowns) -> Screened:
    # A late launch's first periods are its history, which must still read as whole.
    nudged = config.adjustment.whole_once_changed(block.skus, block.demand, tuning.SHORTEST_HISTORY)
    block = replace(block, demand=nudged)
    reasons = _reasons(block, config.settings.keep_all, config.is_plan)
    kept = block.take(np.setdiff1d(np.arange(len(block)), list(reasons))) if reasons else block
    demand = np.ascontiguousarray(np.maximum(kept.demand, 0.0))
    known = np.cumsum(~np.isnan(demand), axis=1)
    start = np.full(len(kept), config.history)
    if not config.is_plan:
        ready = (known < min(tuning.SHORTEST_HISTORY, config.history)).sum(axis=1) + 1
        start = np.clip(ready, config.history, config.periods)
    history = np.where(np.arange(config.periods) < start[:, None], demand, np.nan)
    fractional = (np.abs(history - np.rint(history)) > 1e-9).any(axis=1)
    first, awaited = _first_forecasts(kept, start, config)
    learned, outliers = _learned(kept, first, config.settings)
    learned = np.where(awaited[:, None] & ~np.isnan(history), np.nan, learned)
    before = np.arange(config.periods) < first[:, None]
    off_season, seen_once = _off_seasons(learned, (demand == 0) & ~awaited[:, None], before, config)
    positions, shut = year_positions(config.calendar, config.periods), shut_periods(kept, shutdowns)
    learned[shut] = np.nan
    if seen_once.any():  # one season cannot show its shape, so only the level in it is learned
        idle = ~in_any_year(before & (demand > 0), config.calendar)[:, positions]
        learned[idle & seen_once[:, None] & (demand == 0)] = np.nan
    past, off = np.where(before, learned, np.nan), off_season[:, positions]
    usual = Spread.of(past)
    return Screened(
        portfolio=kept,
        left_out=[LeftOut(block.skus[row], reason) for row, reason in sorted(reasons.items())],
        demand=demand,
        learned=learned,
        outliers=outliers,
        dead=_dead(kept, learned, shut, config),
        off_season=off_season,
        seen_once=seen_once,
        shut=shut,
        start=start,
        first=first,
        history=Spread.of(history),
        usual_demand=np.where(usual.known > 0, usual.mean, np.nan),
        whole=~fractional & config.settings.whole_units,
        demand_class=demand_classes(np.where(off, np.nan, past)),
        split=config.history,
    )


def _first_forecasts(block: Portfolio, start: Ints, config: RunConfig) -> tuple[Ints, Flags]:
    """`Screened.first`, and the SKUs that have sold nothing yet but have the user's forecast."""
    periods, sold = np.arange(config.periods), block.demand > 0
    unsold = ~(sold & (periods < start[:, None])).any(axis=1) & config.settings.clean_history
    awaited = unsold & (known_at(block, start, _FORECAST_REACH) > 0).any(axis=1)
    # What kind of SKU it is shows only once it has sold for a while.
    wait = max(tuning.SHORTEST_HISTORY, config.calendar.year // 26)
    launch = np.where(sold.any(axis=1), sold.argmax(axis=1), config.periods)
    return np.where(
        unsold & ~awaited, np.minimum(launch + wait, config.periods), start
    ), np.asarray(awaited)


def _learned(block: Portfolio, first: Ints, settings: Settings) -> tuple[Floats, Flags]:
    """The demand to learn from, and by SKU whether it had an outlier."""
    demand, calendar = np.ascontiguousarray(np.maximum(block.demand, 0.0)), block.calendar
    if settings.clean_history:
        # A period netted negative by returns says nothing about what was asked for.
        demand = np.where(block.demand < 0, np.nan, demand)
        look_back = long_silence(calendar) if calendar.unit in ("day", "week") else 0
        demand = from_launch(demand, first, look_back)
    if settings.outliers == "keep":
        return demand, np.zeros(demand.shape, dtype=bool)
    promoted = on_offer(block) if block.has_promotions else np.zeros(demand.shape, bool)
    capped = winsorised(demand, promoted, first, calendar.year)
    if block.has_forecasts:  # what the user's forecast foresaw, even roughly, is no outlier
        foreseen = supplied_forecasts(block, 1, outlive=False).forecasts[:, :-1, 0]
        capped = np.where(
            demand <= 2 * foreseen, demand, np.fmax(capped, np.minimum(foreseen, demand))
        )
    return capped, capped < demand


def _off_seasons(
    learned: Floats, zero: Flags, before: Flags, config: RunConfig
) -> tuple[Flags, Flags]:
    """`Screened.off_season` and `seen_once`. Zeros before a launch may be the off-season's."""
    calendar, cleaned = config.calendar, config.settings.clean_history
    off = off_seasons(np.where(before, learned, np.nan), calendar) & cleaned
    once = off_seasons_seen_once(np.where(before, np.where(zero, 0.0, learned), np.nan), calendar)
    seen_once = np.asarray(once.any(axis=1) & ~off.any(axis=1) & cleaned)
    return np.where(seen_once[:, None], once, off), seen_once


def _dead(block: Portfolio, learned: Floats, shut: Flags, config: RunConfig) -> Flags:
    if not config.settings.clean_history:
        return np.zeros((len(block), config.periods + 1), dtype=bool)
    learned = np.where(block.demand == 0, 0.0, learned)  # before a launch, they may be a season
    if config.is_plan:  # figures that have stopped are a silence too, unless it was out of stock
        stopped = np.flip(np.cumsum(np.flip(~np.isnan(block.demand), 1), axis=1) == 0, 1)
        if block.out_of_stock is not None:
            stopped &= ~block.out_of_stock
        learned = np.where(stopped, 0.0, learned)
    learned = np.where(shut, np.nan, learned)
    return dead_origins(learned, config.calendar.year, long_silence(config.calendar))


def _reasons(block: Portfolio, keep_all: bool, is_plan: bool) -> dict[int, str]:
    """Section 5.1's rules; with `keep_all`, only a SKU without any demand figure is left out."""
    missing, label = np.isnan(block.demand), block.calendar.label
    reasons = {}
    if not keep_all:
        zero = block.demand <= 0
        streak = zero[:, 1:] & zero[:, :-1]
        for row in np.flatnonzero(streak.any(axis=1)):
            start = label(int(streak[row].argmax()))
            reasons[int(row)] = f"two or more periods in a row with zero demand, from {start}"
        for row in np.flatnonzero(missing.any(axis=1)):
            start = label(int(missing[row].argmax()))
            reasons[int(row)] = f"demand is missing or not a number, first in {start}"
    unknown = missing.all(axis=1)
    if is_plan and block.has_forecasts:  # a new item is planned on its forecast alone
        unknown &= np.isnan(
            known_at(block, np.full(len(block), block.periods), _FORECAST_REACH)
        ).all(axis=1)
    for row in np.flatnonzero(unknown):
        reasons[int(row)] = "demand is missing in every period"
    return reasons
