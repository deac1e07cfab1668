"""The stock and shortage that a SKU can expect at a target, from what is known at one moment.

The policy's own levels are replayed on demand drawn from the forecast and its error. So whole
units, lots, minimum orders, reviews, lost sales and the policy's floors all count as they will.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from inventory.arrays import Floats, Ints, Texts
from inventory.policies.base import PolicyInputs
from inventory.policies.dynamic import DYNAMIC
from inventory.policies.ordering import plan_ordering
from inventory.policies.quantiles import prorated
from inventory.policies.rule import Rule
from inventory.policies.static import STATIC
from inventory.simulation.kernels import SimulationInputs
from inventory.simulation.replay import replay, stream_keys

_DRAWN_PERIODS = 1200  # for each SKU: its estimates, from a far shorter history, err much more


class Expected(NamedTuple):
    """Units in the average period."""

    stock: Floats  # SKU x target
    short: Floats
    demand: Floats  # by SKU


def expected_at(targets: Floats, skus: Texts, inputs: PolicyInputs, long_run: bool) -> Expected:
    """`targets` are SKU x target. Only the first decision of `inputs` is looked at.

    A replay is short, and opens with the static re-order point on hand. Unless `long_run`, so do
    the runs here. They last as long as the history, since the replay's length is not yet known.
    """
    inputs = _first_decision(inputs)
    periods = _DRAWN_PERIODS if long_run else min(inputs.history, _DRAWN_PERIODS)
    runs, keys = _DRAWN_PERIODS // periods, stream_keys(skus, 0)
    demand = _drawn_demand(inputs, keys, runs * periods)
    simulation = _simulation(inputs, demand.reshape(-1, periods), keys, runs)
    ordering = plan_ordering(
        inputs.forecast, inputs.params, inputs.settings, inputs.static_quantity
    )
    reviewed = np.repeat(np.arange(periods) % np.rint(ordering.review) == 0, runs, axis=0)

    def each_run(levels: Floats) -> Floats:
        return np.repeat(np.nan_to_num(levels), runs, axis=0)

    stock, short = np.empty_like(targets), np.empty_like(targets)
    for at, target in enumerate(targets.T):
        aimed = replace(inputs, params=replace(inputs.params, csl=target.copy()))
        rule = DYNAMIC.rule(aimed)
        opening = (rule if long_run else STATIC.rule(aimed)).reorder_point[:, 0].clip(0)
        held = Rule(
            np.where(reviewed, each_run(rule.reorder_point), np.nan),
            each_run(rule.quantity),
            None if rule.order_up_to is None else each_run(rule.order_up_to),
        )
        outcome = replay(simulation._replace(opening=each_run(opening)), held, 1)
        stock[:, at], short[:, at] = (
            values.reshape(-1, runs).mean(axis=1) for values in (outcome.on_hand, outcome.short)
        )
    return Expected(stock * _left_behind(inputs)[:, None], short, demand.mean(axis=1))


def _left_behind(inputs: PolicyInputs) -> Floats:
    """By SKU, a factor on stock, for levels that will move though they are held still here.

    After n sales the next moves a slow mover's estimates by about 1 / (n + 1). Its stock follows
    a level up at once, but down only by selling.
    """
    sales = (inputs.demand[:, : inputs.history] > 0).sum(axis=1)
    return 1 + (inputs.forecast.counts & inputs.settings.update_errors) / (sales + 1)


def _first_decision(inputs: PolicyInputs) -> PolicyInputs:
    """As a usual one: with no closure ahead, and reviews at the start of a period."""
    forecast, params = inputs.forecast.later(0, 1), inputs.params
    params = replace(
        params,
        review=np.maximum(np.rint(params.review), 1.0),
        closure=np.zeros((len(params.csl), 1)),
    )
    return replace(
        inputs,
        params=params,
        decisions=1,
        unsold=np.zeros_like(inputs.unsold),
        make_forecast=lambda: forecast,
    )


def _drawn_demand(inputs: PolicyInputs, keys: Ints, periods: int) -> Floats:
    """With the forecast's mean and variance over the protection interval: negative binomial for
    slow movers, and gamma for the rest. A SKU's draws depend on its code alone."""
    forecast, params = inputs.forecast, inputs.params
    interval = (params.lead.mean + params.review)[:, None, None]
    mean, variance = (
        np.nan_to_num(total / interval)[:, 0, 0]
        for total in (forecast.mean_over(interval), prorated(forecast.moments.variance, interval))
    )
    counted = forecast.counts & params.whole
    demand = np.zeros((len(keys), periods))
    for row in np.flatnonzero((mean > 1e-9) & (forecast.first <= 0)):
        random = np.random.default_rng(int(keys[row]) % 2**64)
        scale = variance[row] / mean[row] - counted[row]
        rate = np.full(periods, mean[row])
        if scale > 1e-12 * mean[row]:
            rate = random.gamma(mean[row] / scale, scale, periods)
        if counted[row]:
            rate = random.poisson(rate).astype(float)
        elif params.whole[row]:  # fractions carry over, which keeps the mean
            rate = np.diff(np.rint(np.cumsum(rate)), prepend=0.0)
        demand[row] = rate
    return demand


def _simulation(inputs: PolicyInputs, demand: Floats, keys: Ints, runs: int) -> SimulationInputs:
    params, (rows, periods) = inputs.params, demand.shape
    sku, nothing = np.arange(rows) // runs, np.zeros(rows)
    return SimulationInputs(
        demand=demand,
        first=np.zeros(rows, np.int64),
        stop=np.full(rows, periods, np.int64),
        opening=nothing,
        lead_values=params.lead.values[sku],
        lead_cumulative=params.lead.cumulative[sku],
        keys=keys[sku] ^ (np.arange(rows) % runs),
        moq=params.moq[sku],
        pack=params.pack[sku],
        negligible=nothing,
        holding_cost=nothing,
        backorder_cost=nothing,
        ordering_cost=nothing,
        history=0,
        lost_sales=inputs.settings.shortage == "lost",
    )
