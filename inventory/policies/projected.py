"""Least cost under lost sales: ordering on the stock projected to an order's arrival.

The orders depend on what is open, and come from `simulation.kernels.projected_order`, which is
Morton's (1971) myopic rule. This file works out how often a unit must sell to be worth ordering,
from the profit of a typical order cycle, as Hadley and Whitin (1963) do.
"""

from dataclasses import dataclass, replace

import numpy as np

from inventory.arrays import Flags, Floats
from inventory.policies.base import PolicyInputs
from inventory.policies.crossover import effective_lead_times
from inventory.policies.ordering import Ordering, plan_ordering
from inventory.policies.parameters import ItemParameters
from inventory.policies.quantiles import prorated
from inventory.policies.rule import ProjectedStock, Rule

_TINY = 1e-12
_HALVINGS = 12


def on_projected_stock(rule: Rule, inputs: PolicyInputs) -> Rule:
    """`rule` itself, unless the settings ask for projected stock. Own targets keep their levels."""
    settings, params = inputs.settings, inputs.params
    if not (settings.project_stock and settings.accepts_stockouts):
        return rule
    ordering = plan_ordering(inputs.forecast, params, settings, inputs.static_quantity)
    kind, ones = ordering.ordering_rule, np.ones_like(ordering.lot)
    review = ordering.wait
    lead, pack = ones * params.lead.mean[:, None], ones * params.pack[:, None]
    demand, dispersion = _coming_demand(inputs, lead + review)
    before, after = np.moveaxis(prorated(demand, np.dstack([lead, lead + review])), 2, 0)
    covered = np.maximum(after - before, _TINY)
    lead_variance = _lead_variance(inputs, ordering)

    ratio = np.maximum(dispersion, 1 + 1e-6)
    sells = np.where(params.whole[:, None], -np.expm1(-covered * np.log(ratio) / (ratio - 1)), 1.0)
    cycle = _Cycle(
        before=before,
        covered=covered,
        dispersion=dispersion,
        lead_variance=lead_variance,
        lead=lead / review,
        lot=np.maximum(ordering.lot, covered / sells),  # it cannot go in less than one sale
        lump=np.minimum(covered / sells, dispersion),
    )
    chance, left, lost = _best_cycle(cycle, params, review, pays_for_orders=kind != "periodic")
    stocked = chance < sells
    in_lots = (kind == "up-to") & (ordering.lot > np.maximum(1.5 * covered, pack))
    delivered = ordering.lot + left - lost * cycle.foreseeable
    projected = ProjectedStock(
        used=~params.own_target,
        whole=params.whole,
        lead=params.lead.mean,
        demand=demand,
        review=review,
        dispersion=dispersion,
        lead_variance=lead_variance,
        chance=np.where(stocked, chance, 1.0),
        lot=ordering.lot,
        delivered_level=delivered * in_lots,
        least=np.maximum(params.moq[:, None], ordering.lot * (in_lots & ~cycle.foreseeable)),
        multiple=ordering.lot if kind == "quantity" else pack,
    )

    # The inventory positions at which such cycles start, for systems that order by levels.
    sold = before - lost * cycle.overlapping
    undershoot = covered + (cycle.lump - covered / 2) * (1 - 1 / cycle.reviews)
    point = np.maximum(sold + left + undershoot, 1e-3 * covered)
    top = np.where(in_lots, np.maximum(sold + delivered, point), point)
    point, top = (np.where(params.whole[:, None], np.rint(v).clip(1), v) for v in (point, top))
    kept = params.own_target[:, None] | np.isnan(rule.reorder_point)

    def shown(new: Floats, old: Floats | None) -> Floats:
        return np.where(kept, np.nan if old is None else old, new * stocked)

    return replace(
        rule,
        reorder_point=shown(point, rule.reorder_point),
        order_up_to=None if rule.order_up_to is None else shown(top, rule.order_up_to),
        safety_stock=shown(left, rule.safety_stock),
        projected=projected,
    )


def not_worth_stocking(rule: Rule) -> Flags:
    """By SKU: it expects demand, yet at every decision losing that costs less than meeting it."""
    if (projected := rule.projected) is None:
        return np.zeros(len(rule.reorder_point), bool)
    expects_demand = (projected.demand[:, :, -1] > 1e-9).any(axis=1)
    return np.asarray(projected.used & expects_demand & (projected.chance >= 1).all(axis=1))


@dataclass(frozen=True, eq=False)
class _Cycle:
    """From one delivery to the next, at the demand now expected. SKU x decision."""

    before: Floats  # demand in the lead time
    covered: Floats  # demand from the arrival until the next review's order could arrive
    dispersion: Floats
    lead_variance: Floats
    lead: Floats  # in reviews
    lot: Floats
    lump: Floats  # the size of the sale that ends a lot

    @property
    def reviews(self) -> Floats:
        return self.lot / self.covered

    @property
    def overlapping(self) -> Floats:
        """How many cycles end while an order is on its way, its own included."""
        return np.maximum((self.lead + 1) / self.reviews, 1.0)

    @property
    def foreseeable(self) -> Flags:
        """Demand is steady enough that the next order falls on the review planned for it."""
        return self.reviews * self.covered * self.dispersion <= self._undershoot_variance

    @property
    def variance(self) -> Floats:
        """Of the demand that safety stock must cover."""
        own = np.minimum(self.lot * self.dispersion, self._undershoot_variance)
        return self.before * self.dispersion + own + self.lead_variance

    @property
    def _undershoot_variance(self) -> Floats:
        return self.covered * (self.dispersion + (1 - 1 / self.reviews) * self.covered / 12)


def _best_cycle(
    cycle: _Cycle, params: ItemParameters, review: Floats, pays_for_orders: bool
) -> tuple[Floats, Floats, Floats]:
    """The stock-out chance of a review, and the units left and lost at the end of a cycle.

    They are those of the safety factor that earns most on each unit demanded, where a sale earns
    the cost of losing it.
    """
    holding, shortage = params.holding_cost[:, None] * review, params.backorder_cost[:, None]
    reviews, overlapping, variance = cycle.reviews, cycle.overlapping, cycle.variance
    margin = shortage * cycle.lot - params.ordering_cost[:, None] * pays_for_orders
    margin -= holding * (reviews - 1) * (cycle.lot + cycle.lump) / 2
    # A lost sale delays the end of a lot, but in a cycle of fixed length it is one sale less.
    on_schedule = np.where(cycle.foreseeable, 1.0, 1 / reviews)

    def left_and_lost(z: Floats) -> tuple[Floats, Floats]:
        below, density = _normal_below(z), np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
        left = z * below + density
        # A stock-out wipes out the errors before it, so each cycle hands on only this share.
        kept = np.clip((z * z + 1) * below + z * density - left**2, 0.0, 1 - 1e-9)
        share = (1 - kept**overlapping) / (1 - kept) / overlapping
        deviation = np.sqrt(variance * share)
        return deviation * left, deviation * (left - z)

    def profit(z: Floats) -> Floats:
        left, lost = left_and_lost(z)
        earned = margin - holding * reviews * left - shortage * lost * on_schedule
        return earned / (cycle.lot + lost * (1 - on_schedule))

    z = np.ones_like(margin)
    for width in 2 / 2.0 ** np.arange(_HALVINGS):
        z += np.where(profit(z + 1e-3) >= profit(z - 1e-3), width, -width)
    chance = np.maximum(_normal_below(-z) / reviews, holding / (holding + shortage))
    return np.where(margin > 0, chance, 1.0), *left_and_lost(z)


def _lead_variance(inputs: PolicyInputs, ordering: Ordering) -> Floats:
    """What a random lead time adds to the variance of demand.

    Stock is held against late deliveries, so it goes by the demand that a delay would add.
    """
    lead, forecast = inputs.params.lead, inputs.forecast
    leads, weight = effective_lead_times(lead.values, lead.probabilities, ordering.interval)
    usual = lead.mean[:, None, None]
    delay, covered = (leads - usual).clip(0), usual + ordering.wait[:, :, None]
    added = np.nan_to_num(forecast.mean_over(covered + delay) - forecast.mean_over(covered))
    rate = (weight * added).sum(axis=2).clip(0) / np.maximum((weight * delay).sum(axis=2), _TINY)
    return (weight * (leads - usual) ** 2).sum(axis=2) * rate**2


def _coming_demand(inputs: PolicyInputs, interval: Floats) -> tuple[Floats, Floats]:
    """Expected demand, summed from each decision on, and its variance over its mean.

    Bias and variance are measured over the whole `interval` and shared out among its periods,
    since the difference between two lengths' estimates is mostly noise.
    """
    moments, lengths = inputs.forecast.moments, interval[:, :, None]
    forecast, mean, variance = (np.nan_to_num(prorated(values, lengths)) for values in moments)
    steps = np.diff(moments.forecast[:, :, : int(np.ceil(interval.max(initial=1))) + 1], axis=2)
    expected = np.nan_to_num(steps + (mean - forecast) / lengths).clip(0)
    demand = np.pad(expected.cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))
    return demand, (variance / np.maximum(prorated(demand, lengths), _TINY))[:, :, 0]


def _normal_below(z: Floats) -> Floats:
    from scipy.special import ndtr  # late, or every run would wait for SciPy to load

    return np.asarray(ndtr(z))
