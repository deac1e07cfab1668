"""What each SKU can do for its supplier's order: how much more it can take, and if it can wait."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

import numpy as np

from inventory.analysis.plan.exceptions import DEAD
from inventory.analysis.plan.limits import most_to_order
from inventory.analysis.plan.stock import Stock
from inventory.analysis.plan.suppliers.terms import Terms, counted, terms_by_sku
from inventory.arrays import Flags, Floats, Ints, Texts
from inventory.pipeline.config import RunConfig
from inventory.pipeline.item_layers import Columns
from inventory.policies.demand_forecast import DemandForecast
from inventory.policies.ordering import demand_in_cover
from inventory.policies.rule import orderable, whole_packs_within

# An order is due only once waiting is riskier than the target, so holding needs some allowance.
RISK_FACTOR, MOST_RISK = 2, 0.2
_SMALLEST_STEP = 0.01  # of a SKU that has neither packs nor whole units
# Shares of a year at which coming demand is sampled: closely at first, where most fills end.
_AHEAD = np.linspace(0, 1, 13) ** 2


@dataclass(frozen=True, eq=False)
class Lines:
    """Arrays by SKU, small enough to gather from a cluster. Times are in periods."""

    sku: Texts
    supplier: Texts
    due: Floats  # the SKU's own order
    first: Floats  # the least that can be added: a pack, or for a new line its usual order
    pack: Floats
    room: Floats  # the most that can be added
    surplus: Floats  # what its order can lose, and still reach the re-order point and the MOQ
    counts: Floats  # then by value, weight and volume: of one unit
    spare: Floats  # how far the position is above the re-order point, after its own order
    ahead: Floats  # then by sample: a time, up to a year
    sold: Floats  # like `ahead`: how much of `spare` has gone by then
    review: Floats
    holding_cost: Floats
    costed: Flags  # the holding cost is no mere default
    triggers: Flags  # it orders when it falls below its re-order point
    can_wait: Flags  # its own order, until the next review
    more_risk: Floats  # the rise in its chance of running out, if it waits
    more_short: Floats  # and in its expected shortage, at unit cost

    def __len__(self) -> int:
        return len(self.sku)

    def take(self, rows: Ints) -> "Lines":
        return Lines(*(getattr(self, field.name)[rows] for field in fields(self)))

    @classmethod
    def joined(cls, parts: list["Lines"]) -> "Lines":
        names = (field.name for field in fields(cls))
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))


def candidate_lines(
    skus: Texts,
    stock: Stock,
    item: Columns,
    evidence: Texts,
    forecast: DemandForecast,
    terms: Mapping[str, Terms],
    config: RunConfig,
) -> Lines:
    """The SKUs that have stock figures and a supplier with terms. Edits play no part."""
    params, rule, pipeline = stock.params, stock.rule, stock.pipeline
    point, due = rule.reorder_point[:, 0], stock.order.quantity
    placed, waiting = (replace(stock, edited=quantity) for quantity in (due, np.zeros(len(due))))
    listed = np.array([name in terms for name in params.supplier], bool) & ~np.isnan(stock.position)
    rows = np.flatnonzero(listed & (due > 0))  # only a line that is due can be held back
    risk = np.zeros((2, 2, len(due)))
    risk[:, :, rows] = [case.risk(rows, np.full(len(rows), np.inf)) for case in (placed, waiting)]
    runs_out = waiting.first_shortage()[0]
    allowed = np.minimum(RISK_FACTOR * _accepted_risk(stock), MOST_RISK)
    marks = [layer["critical"] for layer in config.items.layers(skus, params.abc)]
    critical = np.select([mark != "" for mark in marks], [mark == "yes" for mark in marks], False)
    lasts = np.isinf(runs_out) & (stock.free.units > 0)

    ahead = config.calendar.year * _AHEAD * np.ones((len(due), 1))
    now = forecast.later(0, 1)
    sold = np.column_stack(
        [demand_in_cover(now, params, config.settings, params.review + t)[:, 0] for t in ahead.T]
    )
    sold = np.maximum.accumulate(sold - sold[:, :1], axis=1)
    spare = stock.position + due - point
    pack = np.where(params.pack > 0, params.pack, _SMALLEST_STEP)
    least = orderable(np.zeros(len(due)), params.moq, pack)
    most = whole_packs_within(most_to_order(stock, stock.limits) - due, pack)
    usual = rule.quantity[:, 0] if rule.order_up_to is None else rule.step[:, 0] - spare
    usual = np.maximum(np.minimum(-whole_packs_within(-usual, pack), most), least)
    first = np.where(due > 0, pack, usual)
    in_a_year = -whole_packs_within(spare - sold[:, -1], pack)
    room = np.minimum(np.maximum(in_a_year, first), most)

    triggers = stock.bought & (point > 0) & (evidence != DEAD)
    # More of what is already coming, late or unconfirmed, could be bought twice.
    unsettled = pipeline.on_order - stock.supply_in_time + pipeline.unconfirmed
    settled = unsettled + pipeline.long_overdue < 1e-9
    open_to_more = triggers & settled & (in_a_year > 0) & (room >= first - 1e-9)
    return Lines(
        sku=skus,
        supplier=params.supplier,
        due=due,
        first=first,
        pack=pack,
        room=np.where(open_to_more, room, 0.0),
        surplus=whole_packs_within(np.minimum(spare, due - least), pack).clip(0),
        counts=counted(terms_by_sku(terms, params.supplier), item, params.unit_cost),
        spare=spare,
        ahead=ahead + params.closure[:, :1],
        sold=sold,
        review=stock.timing.wait - params.closure[:, 0],
        holding_cost=params.holding_cost,
        costed=params.holding_source != "default",
        triggers=triggers & settled,
        can_wait=(risk[1, 0] <= allowed + 1e-9) & lasts & ~critical,
        more_risk=(risk[1, 0] - risk[0, 0]).clip(0),
        more_short=(risk[1, 1] - risk[0, 1]).clip(0) * params.unit_cost,
    ).take(np.flatnonzero(listed))


def _accepted_risk(stock: Stock) -> Floats:
    """The chance of running out with a position just at the re-order point, whatever the target."""
    lead = stock.params.lead
    sku, value = np.nonzero(lead.probabilities > 0)
    until = lead.values[sku, value] + stock.timing.wait[sku]
    chance = stock.demand.chance_above(sku, until, np.nan_to_num(stock.rule.reorder_point[sku, 0]))
    return np.bincount(sku, lead.probabilities[sku, value] * chance, len(stock.arrival)).astype(
        float
    )
