"""How much the dynamic policy orders, and where that leaves stock when the next order is due."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from inventory import tuning
from inventory.arrays import Floats, Ints
from inventory.formulas import wilson_quantity
from inventory.policies.demand_forecast import DemandForecast
from inventory.policies.lots import METHODS, rolling_lots
from inventory.policies.parameters import ItemParameters
from inventory.policies.rule import orderable, whole_packs_within
from inventory.settings import Settings


@dataclass(frozen=True, eq=False)
class Undershoot:
    """How far the position is from the re-order point since stock is seen only at reviews.

    It lies above the point at the last review before an order, and undershoots it at the next.
    Arrays are SKU x decision.
    """

    mean: Floats
    width: Floats
    lumpiness: Floats  # how much larger than usual the demand that triggers an order is
    unspent: Floats  # the part of one period's variance that this stock absorbs


@dataclass(frozen=True, eq=False)
class Ordering:
    """SKU x decision."""

    ordering_rule: str  # quantity, up-to or periodic
    lot: Floats
    gap: Floats  # from the re-order point to the order-up-to level
    rate: Floats  # demand between two reviews, which the re-order point newly has to cover
    deviation: Floats  # of that demand
    interval: Ints  # periods between orders
    undershoot: Undershoot
    review: Floats  # periods until the next review
    wait: Floats  # until the next order can be placed, which a closure may put off


def plan_ordering(
    demand_forecast: DemandForecast,
    params: ItemParameters,
    settings: Settings,
    static_quantity: Floats,
) -> Ordering:
    """The lot, the interval between orders and the undershoot, under the chosen ordering rule."""
    ordering_rule = "quantity" if settings.order_quantity is not None else settings.policy
    rows = np.arange(len(params.csl))
    lead, bias, expected = _after_the_lead_time(demand_forecast, params)
    variance, periods = demand_forecast.moments.variance[rows, :, lead + 1], (lead + 1)[:, None]
    a_period, noise = expected[:, :, 0], np.sqrt(np.nan_to_num(variance) / periods)
    # Errors that persist add to a long window's variance, but not to one period's lumpiness.
    single = np.minimum(noise, np.sqrt(np.nan_to_num(demand_forecast.moments.variance[:, :, 1])))
    moq, pack = params.moq[:, None], params.pack[:, None]
    review = params.review[:, None] * np.ones_like(a_period)
    rate, noise, single = a_period * review, noise * np.sqrt(review), single * np.sqrt(review)
    worth_ordering = wilson_quantity(
        a_period, params.ordering_cost[:, None], params.holding_cost[:, None]
    )

    wanted = _lots(expected, demand_forecast, params, settings, static_quantity)
    in_periods = settings.lot_size in METHODS[1:] and settings.order_quantity is None
    if in_periods:  # these methods cannot cover less than a period
        shorter = (review < 1) & (wanted <= a_period)
        wanted = np.where(shorter, np.minimum(wanted, worth_ordering), wanted)
    if np.isfinite(params.longest_cover).any() and settings.order_quantity is None:
        most = demand_in_cover(demand_forecast, params, settings, params.longest_cover)
        wanted = np.minimum(wanted, whole_packs_within(most, pack))
    lot = orderable(wanted if ordering_rule == "quantity" else np.maximum(wanted, rate), moq, pack)
    divisor, none = np.maximum(rate, 1e-12), np.zeros_like(rate)
    interval = np.clip(np.rint(lot / divisor * review), 1, 10_000).astype(np.int64)
    excess = np.minimum(single**2 / divisor, 1.5 * single)
    # A uniform share of a demand keeps a third of its variance, but the demands that trigger
    # orders vary more than others, the more so the more erratic they are (here, as if log-normal).
    absorbed = noise**2 * (
        1 - (1 + np.minimum(single / divisor, tuning.MOST_ERRATIC) ** 2) ** 2 / 3
    )
    packing = np.where(pack > 1, pack, 0.0) + none

    if ordering_rule == "quantity":
        sometimes = np.clip(lot / divisor - 1, 0.0, 1.0)
        lumpiness = excess * sometimes
        width = np.minimum(lot, rate) + lumpiness
        return Ordering(
            ordering_rule,
            lot,
            none,
            rate,
            noise,
            interval,
            Undershoot(width / 2, width, lumpiness, sometimes * absorbed),
            review,
            review + params.closure,
        )

    if ordering_rule == "periodic":
        start = np.minimum(demand_forecast.first, rate.shape[1] - 1)
        ahead = expected[rows, start]
        natural = np.rint(lot[rows, start] / np.maximum(ahead.mean(axis=1), 1e-12))
        every = np.where(
            np.isnan(params.order_every), np.clip(natural, 1, demand_forecast.horizon), 0.0
        )
        # A top-up can only fall on a review.
        reviews = np.ceil((settings.review_every or every[:, None]) / review - 1e-9)
        review = review * np.maximum(reviews, 1)
        interval[:] = np.maximum(np.rint(review), 1)
        lot = orderable(a_period * review, moq, pack)
        return Ordering(
            ordering_rule,
            lot,
            none,
            rate,
            noise,
            interval,
            Undershoot(packing / 2, packing, none, none),
            review,
            review + params.closure,
        )

    # Half a period of slack lets the next order fall on the period planned for it. A fast mover
    # gets less: it orders every period anyway, and skipping one risks far more than it saves.
    beyond = np.maximum(lot - rate, 0.0)
    # Before a peak that will not last, the slack is that of the quieter period after it.
    after = expected[:, :, min(1, expected.shape[2] - 1)]
    steady = np.minimum(rate, after * review)
    slack = np.minimum(steady, np.maximum(worth_ordering, 2 * beyond)) / 2
    # From a fixed level the position comes down in foreseeable steps, until noise blurs them.
    in_steps = in_periods & (review == 1) & (np.abs(lot - wanted) <= pack / 2 + 1e-9)
    now, then = (np.fmax(demand_forecast.forecasts[:, :, step] + bias, 0.0) for step in range(2))
    unevenness = np.where(in_steps, 0.0, ((then - now) * review) ** 2)
    scatter = beyond / divisor * (noise**2 + unevenness)
    blurred = np.minimum(np.sqrt(12 * scatter + packing**2) / divisor, 1.0)
    foreseen = (slack + packing / 2 + np.where(in_steps, 0.0, beyond)) % divisor
    lumpiness = excess * blurred**2
    # A demand that is too small to use up the slack orders nothing, and so ends no cycle.
    foreseen = foreseen - rate * _lift(single / divisor, slack / divisor)
    undershoot = Undershoot(
        mean=blurred**2 * (steady + lumpiness) / 2 + (1 - blurred**2) * foreseen,
        width=blurred * (steady + lumpiness),
        lumpiness=lumpiness,
        unspent=blurred**2 * absorbed,
    )
    wait = review + params.closure
    # A lumpy demand takes the position well below the re-order point, and that is part of the lot.
    gap = slack + np.maximum(beyond - excess - demand_forecast.counts[:, None], 0.0)
    return Ordering(ordering_rule, lot, gap, rate, noise, interval, undershoot, review, wait)


def _lift(variation: Floats, threshold: Floats) -> Floats:
    """E[D | D > threshold] - 1, for a gamma D with mean 1 (Wilson and Hilferty's approximation)."""
    shape = 1 / np.clip(variation, 0.01, tuning.MOST_ERRATIC) ** 2

    def above(k: Floats) -> Floats:
        z = (np.cbrt(threshold * shape / k) - 1 + 1 / (9 * k)) * 3 * np.sqrt(k)
        return (1 - np.tanh(0.851 * z)) / 2

    return above(shape + 1) / above(shape) - 1


def demand_in_cover(
    demand_forecast: DemandForecast, params: ItemParameters, settings: Settings, cover: Floats
) -> Floats:
    """SKU x decision: expected demand in the `cover` periods after a delivery, or infinity."""
    if not np.isfinite(cover).any():
        return np.full(demand_forecast.forecasts.shape[:2], np.inf)
    expected = _after_the_lead_time(demand_forecast, params)[2]
    if settings.lot_size == "wilson":  # which assumes steady demand
        rate = demand_forecast.mean_forecast[:, None] * np.ones(expected.shape[:2])
    else:
        steps = np.arange(expected.shape[2])
        seen = np.minimum(cover, demand_forecast.horizon)[:, None]
        weights = np.clip(seen - steps, 0, 1) / seen
        rate = np.einsum("skj,sj->sk", expected, weights)
    limited = np.isfinite(cover)[:, None]
    return np.where(limited, rate * np.where(limited, cover[:, None], 0.0), np.inf)


def _after_the_lead_time(
    demand_forecast: DemandForecast, params: ItemParameters
) -> tuple[Ints, Floats, Floats]:
    """The step at which lots start, a period's bias, and the corrected forecasts from there on."""
    # The re-order point is set by the late deliveries, so lots start where those end.
    rows = np.arange(len(params.csl))
    late = params.lead.values[rows, (params.lead.cumulative < tuning.LATE_DELIVERY).sum(axis=1)]
    lead = np.rint(late).astype(np.int64)
    forecast, mean, _ = (values[rows, :, lead + 1] for values in demand_forecast.moments)
    bias = (mean - forecast) / (lead + 1)[:, None]
    forecasts = demand_forecast.forecasts
    steps = min(demand_forecast.horizon, forecasts.shape[2] - lead.max(initial=0))
    expected = np.ascontiguousarray(sliding_window_view(forecasts, steps, axis=2)[rows, :, lead])
    expected += bias[:, :, None]
    return lead, bias, np.fmax(expected, 0.0, out=expected)


def _lots(
    expected: Floats,
    demand_forecast: DemandForecast,
    params: ItemParameters,
    settings: Settings,
    static_quantity: Floats,
) -> Floats:
    shape, costs = expected.shape[:2], (params.ordering_cost, params.holding_cost)
    if settings.order_quantity is not None:
        return np.full(shape, settings.order_quantity)
    if settings.lot_size == "wilson":
        once = wilson_quantity(demand_forecast.mean_forecast, *costs)
        return np.where(demand_forecast.mean_forecast > 0, once, static_quantity)[
            :, None
        ] * np.ones(shape)
    return rolling_lots(expected, *costs, METHODS.index(settings.lot_size))
