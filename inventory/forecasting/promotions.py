"""The uplift of promotions and prices: a regression of log demand, pooled over the SKUs.

Each SKU is measured against its own mean, and its coefficients are shrunk toward the pooled ones.
Only the periods before the split are used. Promotions and prices count as known ahead.
"""

from dataclasses import dataclass

import numpy as np

from inventory import tuning
from inventory.arrays import Flags, Floats
from inventory.blocks import Additive, on_grid
from inventory.model.portfolio import Portfolio

_RIDGE = np.diag([0.01, 0.01])  # a driver that never moves has no effect


@dataclass(frozen=True, eq=False)
class UpliftSums(Additive):
    """The normal equations, for the promotion and the log price, and the periods behind them."""

    products: Floats
    effects: Floats
    periods: int

    @property
    def coefficients(self) -> Floats:
        return _plausible(np.linalg.solve(self.products + _RIDGE, self.effects))


def drivers(portfolio: Portfolio, periods: int) -> Floats:
    """SKU x period x (promotion, log of the price over the regular one). Unknown is no change."""
    values = np.zeros((len(portfolio), periods, 2))
    if portfolio.promotion is not None:
        given = np.nan_to_num(portfolio.promotion[:, :periods])
        values[:, : given.shape[1], 0] = given
    if portfolio.price is not None:
        prices = np.full((len(portfolio), periods), np.nan)
        given = portfolio.price[:, :periods]
        prices[:, : given.shape[1]] = np.log(np.where(given > 0, given, np.nan))
        values[:, :, 1] = _against_regular(prices, values[:, :, 0] > 0)
    return values


def on_offer(portfolio: Portfolio) -> Flags:
    """SKU x period: promoted, or clearly below the regular price."""
    return is_offer(drivers(portfolio, portfolio.periods))


def is_offer(values: Floats) -> Flags:
    """`values` are `drivers`."""
    return (values[:, :, 0] > 0) | (values[:, :, 1] < np.log(1 - tuning.CLEAR_PRICE_CUT))


def _against_regular(prices: Floats, promoted: Flags) -> Floats:
    """The regular price follows the unpromoted ones slowly, so that inflation is no price rise."""
    gaps, regular, seen = np.zeros(prices.shape), np.zeros(len(prices)), np.zeros(len(prices))
    latest = np.zeros((len(prices), tuning.LATEST_PRICES))
    for period, price in enumerate(prices.T):
        known = ~np.isnan(price)
        # A price that has held for a few periods goes on, but a short offer does not.
        price = price if known.all() else np.where(known, price, np.median(latest, axis=1))
        gaps[:, period] = np.where(seen > 0, price - regular, 0.0)
        usual = known & ~promoted[:, period]
        latest[usual & (seen == 0)] = price[usual & (seen == 0), None]
        latest[usual, seen[usual].astype(np.int64) % tuning.LATEST_PRICES] = price[usual]
        seen += usual
        gain = np.maximum(1 / np.maximum(seen, 1), tuning.REGULAR_PRICE_GAIN)
        regular = np.where(usual, regular + gain * (price - regular), regular)
    return np.clip(gaps, -1.0, 1.0)


def uplift_sums(portfolio: Portfolio, demand: Floats, history: int) -> UpliftSums:
    """Without SKUs that are unsold or new at the split: later demand decides how theirs is read."""
    past, given = demand[:, :history], portfolio.demand[:, :history]
    begun = (given > 0).any(axis=1) & ((~np.isnan(given)).sum(axis=1) >= tuning.SHORTEST_HISTORY)
    products, effects, periods, _ = _own_sums(drivers(portfolio, history)[begun], past[begun])
    return UpliftSums(
        on_grid(products).sum(axis=0), on_grid(effects).sum(axis=0), int(periods.sum())
    )


def uplift_factors(
    portfolio: Portfolio, demand: Floats, history: int, pooled: UpliftSums, periods: int
) -> Floats:
    """SKU x period: expected demand, as a multiple of that unpromoted at the regular price."""
    values = drivers(portfolio, periods)
    products, effects, known, squares = _own_sums(values[:, :history], demand[:, :history])
    alone = np.linalg.solve(products + _RIDGE, effects[:, :, None])[:, :, 0]
    # The noisier a SKU's demand, the less its own promotions say.
    noise = (np.maximum(squares - (alone * effects).sum(axis=1), 0.0) + 0.25) / np.maximum(known, 1)
    borrowed = tuning.UPLIFT_PRIOR_PERIODS * noise[:, None, None]
    prior = borrowed * pooled.products / max(pooled.periods, 1) + _RIDGE
    own = np.linalg.solve(products + prior, (effects + prior @ pooled.coefficients)[:, :, None])
    logs = np.einsum("sti,si->st", values, _plausible(own[:, :, 0]))
    return np.exp(np.clip(logs, -2.0, np.log(tuning.LARGEST_UPLIFT)))


def _own_sums(values: Floats, demand: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """By SKU: the normal equations, the periods, and the squares of log demand about its mean."""
    known = ~np.isnan(demand)
    count = np.maximum(known.sum(axis=1, keepdims=True), 1)
    mean = np.nansum(demand, axis=1, keepdims=True) / count
    # A little is added, so that a period without sales has a logarithm.
    idle = (demand == 0).sum(axis=1, keepdims=True) / count
    logs = np.log(np.where(known, demand, 0.0) + np.maximum(mean * idle, 1e-9))
    centred = values - (values * known[:, :, None]).sum(axis=1, keepdims=True) / count[:, :, None]
    centred *= (known & (mean > 0))[:, :, None]
    logs = (logs - (logs * known).sum(axis=1, keepdims=True) / count) * known
    squares = (logs**2).sum(axis=1)
    products = np.einsum("sti,stj->sij", centred, centred)
    return products, np.einsum("sti,st->si", centred, logs), known.sum(axis=1), squares


def _plausible(coefficients: np.ndarray) -> Floats:
    """Prices are often raised when demand is high, but a higher price sells no more."""
    return np.stack([coefficients[..., 0], np.minimum(coefficients[..., 1], 0.0)], axis=-1)
