"""The dynamic policy: a re-order point for every period, from the forecast and its errors."""

from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from inventory import formulas, tuning
from inventory.arrays import Flags, Floats, Ints
from inventory.policies import counts
from inventory.policies.base import Policy, PolicyInputs
from inventory.policies.crossover import effective_lead_times
from inventory.policies.demand_forecast import DemandForecast
from inventory.policies.ordering import Ordering, plan_ordering
from inventory.policies.parameters import ItemParameters
from inventory.policies.projected import on_projected_stock
from inventory.policies.quantiles import (
    LeadTimeDemand,
    covering_levels,
    least_chances,
    prorated,
    weighted_sums,
)
from inventory.policies.refreshed import REFRESHED
from inventory.policies.rule import Rule, round_up
from inventory.settings import Settings

_THIRDS = np.array([-1.0, 0.0, 1.0]) / np.sqrt(8)  # three points with a unit uniform's variance
_THROUGH = (np.arange(6) + 0.5) / 6  # moments spread evenly over a review interval
_FEW_SALES = 2  # too few to tell a bulk order from the usual


class DynamicPolicy(Policy):
    """Proposition 1, solved anew at each decision."""

    name = "dynamic"
    label = "Dynamic"
    description = "A re-order point for every period, from the forecast and its errors."
    curve_targets = (0.7, 0.8, 0.9, 0.95, 0.98, 0.995)

    def rule(self, inputs: PolicyInputs, shift: float = 0.0) -> Rule:
        params = inputs.params
        if shift:
            params = replace(params, csl=_shifted(params.csl, shift))
        rule = _dynamic_rule(inputs, params)
        return _simple_until_forecast(on_projected_stock(rule, inputs), inputs, shift)


DYNAMIC = DynamicPolicy()


@dataclass(frozen=True, eq=False)
class Goal:
    kind: Ints  # by SKU, a measure of `counts`
    level: Floats  # SKU x decision


def _simple_until_forecast(rule: Rule, inputs: PolicyInputs, shift: float) -> Rule:
    """A SKU that has not sold yet follows the refreshed rule until it has a forecast."""
    if not inputs.unsold.any():
        return rule
    waiting = inputs.unsold[:, None] & (
        np.arange(inputs.decisions) < inputs.forecast.first[:, None]
    )
    simple, projected = REFRESHED.rule(inputs, shift), rule.projected
    top = simple.reorder_point + simple.quantity * (simple.reorder_point > 0)
    return replace(
        rule,
        reorder_point=np.where(waiting, simple.reorder_point, rule.reorder_point),
        quantity=np.where(waiting, simple.quantity, rule.quantity),
        order_up_to=None if rule.order_up_to is None else np.where(waiting, top, rule.order_up_to),
        projected=projected and projected._replace(used=projected.used & ~inputs.unsold),
    )


def _shifted(csl: Floats, shift: float) -> Floats:
    distinct, which = np.unique(
        (formulas.safety_factor(csl) + shift).round(12), return_inverse=True
    )
    return np.array([min(NormalDist().cdf(z), 1 - 1e-9) for z in distinct])[which]


def has_few_sales(inputs: PolicyInputs) -> Flags:
    """SKU x decision: a slow mover has sold once or twice, which may have been bulk orders."""
    sales, slow = _so_far(inputs.demand > 0, inputs), inputs.forecast.counts[:, None]
    return (sales > 0) & (sales <= _FEW_SALES) & slow & (inputs.settings.outliers != "keep")


def _so_far(values: np.ndarray, inputs: PolicyInputs) -> Floats:
    known = np.minimum(inputs.history + np.arange(inputs.decisions), values.shape[1])
    return np.asarray(values.cumsum(axis=1)[:, known - 1])


def _highest_level(inputs: PolicyInputs, ordering: Ordering) -> Floats:
    """One or two sales say nothing of how large the next may be, so no tail is drawn past them."""
    if not (few := has_few_sales(inputs)).any():
        return np.full(few.shape, np.inf)
    sold = _so_far(np.fmax(inputs.demand, 0.0), inputs)
    interval = inputs.params.lead.values[:, -1:] + ordering.wait
    forecast = inputs.forecast.mean_over(interval[:, :, None])[:, :, 0]
    return np.where(few, np.fmax(sold, 2 * forecast) + tuning.OUTLIER_SPARE_UNITS, np.inf)


def _dynamic_rule(inputs: PolicyInputs, params: ItemParameters) -> Rule:
    demand_forecast, settings = inputs.forecast, inputs.settings
    ordering = plan_ordering(demand_forecast, params, settings, inputs.static_quantity)
    goal = _goal(params, settings, ordering)
    leads, weight = stated = stated_lead_times(params, ordering)
    if settings.correct_overshoot:
        leads, weight = effective_lead_times(
            params.lead.values, params.lead.probabilities, ordering.interval
        )
    level, expected = solve(demand_forecast, params, ordering, goal, leads, weight)
    level = np.minimum(level, _highest_level(inputs, ordering))
    # Always rounding up would overshoot the target, unless demand is certain.
    leeway = np.minimum(ordering.deviation, 0.5) * settings.correct_overshoot

    # The correction spends the allowed misses on purpose, but not on one that can be foreseen.
    floor = np.zeros(level.shape)
    if settings.correct_overshoot and not settings.accepts_stockouts:
        even = Goal(np.full(len(level), counts.COVER), np.minimum(goal.level, 0.5))
        lowest = np.minimum(level, round_up(level - leeway))
        floor = np.nan_to_num(solve(demand_forecast, params, ordering, even, *stated, lowest)[0])
        level = np.maximum(level, floor)
    if settings.correct_overshoot or settings.whole_units:
        level = np.maximum(level, 0.0)
    if settings.shortage == "lost":  # the position never goes below 0, so 0 would never order
        level = np.where(ordering.rate > 1e-9, np.maximum(level, 1e-3 * ordering.rate), level)
    whole = params.whole[:, None]
    point = np.where(
        whole,
        np.maximum(round_up(np.maximum(level - leeway, floor)), np.minimum(round_up(level), 1.0)),
        level,
    )
    if ordering.ordering_rule == "quantity":
        return Rule(point, ordering.lot, safety_stock=point - expected)
    if ordering.ordering_rule == "periodic":
        since_first = np.arange(point.shape[1]) - demand_forecast.first[:, None]
        point = np.where(since_first % ordering.interval == 0, point, np.nan)
    top = np.maximum(np.where(whole, np.rint(level + ordering.gap), level + ordering.gap), point)
    return Rule(point, ordering.lot, top, point - expected)


def stated_lead_times(params: ItemParameters, ordering: Ordering) -> tuple[Floats, Floats]:
    """Values and probabilities, SKU x decision x value, as if orders never crossed."""
    decisions = ordering.lot.shape[1]
    values, shares = params.lead.values[:, None], params.lead.probabilities[:, None]
    return np.repeat(values, decisions, axis=1), np.repeat(shares, decisions, axis=1)


def protection_intervals(leads: Floats, ordering: Ordering) -> Floats:
    """The lead time, and the wait for the next review."""
    return leads + ordering.wait[:, :, None]


def solve(
    demand_forecast: DemandForecast,
    params: ItemParameters,
    ordering: Ordering,
    goal: Goal,
    leads: Floats,
    weight: Floats,
    above: Floats | None = None,
) -> tuple[Floats, Floats]:
    """Proposition 1's level for the goal, and the mean lead-time demand that it covers.

    Slow movers are counted out unit by unit. For the rest, the undershoot enters as stock that is
    spread evenly above the level. With `above`, a median is left NaN where it is surely lower.
    """
    intervals = protection_intervals(leads, ordering)
    mean = demand_forecast.mean_over(intervals)
    variance = prorated(demand_forecast.moments.variance, intervals)
    wanted = np.arange(weight.shape[1]) >= demand_forecast.first[:, None]
    wanted &= ~np.isnan(demand_forecast.moments.mean[:, :, 1])

    if above is not None:
        shape = demand_forecast.empirical.moments(wanted.shape[1])
        wanted &= least_chances(weight, mean, variance, demand_forecast.counts, shape, above) < 0.5

    counted = np.full(wanted.shape, np.nan)
    if demand_forecast.counts.any():
        periodic = ordering.ordering_rule == "periodic"
        step = ordering.rate * ordering.review / params.review[:, None]
        band = (
            ordering.lot
            if ordering.ordering_rule == "quantity"
            else ordering.gap + params.whole[:, None]
        )
        demand = weight, mean, variance
        if periodic and (goal.kind == counts.READY).any():
            demand = _through_the_review(demand_forecast, ordering, goal.kind, intervals, weight)
        counted = counts.count_levels(
            *demand, step, band, goal.kind, goal.level, params.whole,
            wanted & demand_forecast.counts[:, None],
        )  # fmt: skip

    spread = np.zeros(wanted.shape)
    corrected = (goal.kind != counts.COVER)[:, None]
    if corrected.any():
        spare = ordering.undershoot
        spread = corrected * spare.width
        mean += (corrected * (spare.lumpiness - spare.mean))[:, :, None]
        variance = np.maximum(variance - (corrected * spare.unspent)[:, :, None], variance / 3)
    expected = weighted_sums(weight, mean)
    lead_time_demand = LeadTimeDemand(weight, mean, np.sqrt(variance, out=variance))
    if (goal.kind >= counts.FILL).any():
        lead_time_demand, spread = _over_the_cycle(lead_time_demand, spread, ordering, goal.kind)
    wanted &= np.isnan(counted)
    level = covering_levels(lead_time_demand, spread, goal.level, demand_forecast.empirical, wanted)
    return np.where(wanted, level, counted), expected


def _through_the_review(
    demand_forecast: DemandForecast,
    ordering: Ordering,
    kind: Ints,
    intervals: Floats,
    weight: Floats,
) -> tuple[Floats, Floats, Floats]:
    """Weight, mean and variance. Cost is charged in every period until the next review."""
    review = np.where((kind == counts.READY)[:, None], ordering.review, 1)
    earlier = np.floor(review[:, :, None] * _THROUGH)
    intervals = np.repeat(intervals, len(_THROUGH), axis=2) - np.tile(earlier, weight.shape[2])
    return (
        np.repeat(weight, len(_THROUGH), axis=2) / len(_THROUGH),
        demand_forecast.mean_over(intervals),
        prorated(demand_forecast.moments.variance, intervals),
    )


def _over_the_cycle(
    lead_time_demand: LeadTimeDemand, spread: Floats, ordering: Ordering, kind: Ints
) -> tuple[LeadTimeDemand, Floats]:
    """Fill rate and cost look at the whole cycle, in which stock runs down by one lot."""
    lot, rate = np.maximum(ordering.lot, ordering.rate), ordering.rate
    cases = [(kind == counts.FILL)[:, None], (kind == counts.READY)[:, None]]
    width = np.select(cases, [lot, np.sqrt(np.maximum(lot**2 - rate**2, 0.0))], spread)
    centre = np.select(cases, [lot / 2, np.maximum(lot - rate, 0.0) / 2], 0.0)
    points = np.where(kind[:, None] >= counts.FILL, spread, 0.0)[:, :, None] * _THIRDS
    shifts = np.tile(points - centre[:, :, None], lead_time_demand.mean.shape[2])
    weight, mean, deviation = (np.repeat(values, 3, axis=2) for values in lead_time_demand)
    return LeadTimeDemand(weight / 3, mean + shifts, deviation), width


def _goal(params: ItemParameters, settings: Settings, ordering: Ordering) -> Goal:
    """What each SKU aims at. For least cost that is the newsvendor's ratio, b / (b + h)."""
    by_cycle = counts.CYCLE if settings.correct_overshoot else counts.COVER
    kind, level = by_cycle, params.csl[:, None]
    shortage, holding = params.backorder_cost[:, None], params.holding_cost[:, None]
    if settings.target == "fill-rate":
        kind, level = counts.FILL, np.full_like(level, settings.fill_rate)
    elif settings.target == "cost":
        # One more unit pays until the chance of needing it falls to the ratio of the two costs.
        lost = settings.shortage == "lost"
        kind = counts.CYCLE if lost else counts.READY
        ratio = shortage / (shortage + holding * (ordering.interval if lost else 1))
        level = np.clip(ratio, 0.01, 0.9999)
    level = np.where(params.own_target[:, None], params.csl[:, None], level)
    return Goal(np.where(params.own_target, by_cycle, kind), level * np.ones_like(ordering.lot))
