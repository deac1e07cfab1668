"""Notes on a result: everything that was assumed or replaced, and for which SKUs."""

from dataclasses import dataclass

import numpy as np

from inventory.arrays import Flags, Texts
from inventory.forecasting.cycles import CYCLES
from inventory.forecasting.promotions import drivers, is_offer
from inventory.forecasting.supplied import known_at
from inventory.lead_time import parse_lead_time
from inventory.pipeline.config import RunConfig
from inventory.pipeline.fitting import Fit
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.screening import Screened
from inventory.policies.demand_forecast import DemandForecast
from inventory.policies.parameters import ItemParameters
from inventory.settings import USUAL_HOLDING_RATE
from inventory.uncertainty.choice import NEAR_ZERO

_MOST_NAMED = 5000
_EXAMPLES = 5

# {count} is "3 SKUs", {some} names a few of them and {all} names every one.
_TEXTS = {
    "undated": "Each period has one forecast, which counts as known from the start. If the column "
    "really holds forecasts made just before each period, the replay flatters the dynamic policy.",
    "built in": "The file has no forecasts, so they were made afresh each period from past demand.",
    "partly built in": "For {count} the file has no forecast in some periods, and one made from "
    "past demand stands in: {some}.",
    "repeated": "For {count} the forecasts end before the lead time does, so the last forecast is "
    "repeated.",
    "set aside": "For {count} the file's forecasts did clearly worse in the history than the mean "
    "of the last year, which the refreshed rule uses. The built-in forecast, which includes that "
    "mean, is used instead: {some}. To use yours all the same, turn off 'Fall back on the simple "
    "rule' (--no-fall-back).",
    "plain": "For {count} history favours a simple average of past demand, as in the refreshed "
    "rule, so that carries most of the forecast: {some}.",
    "simple rule": "For {count} the refreshed rule did clearly better in the history than the "
    "forecast, so their levels rest on its mean and deviation of the last year, with the safety "
    "factor that would have met the target: {some}. To use the forecast all the same, turn off "
    "'Fall back on the simple rule' (--no-fall-back).",
    **{
        f"cycle {cycle}": f"The periods have no dates, but demand repeats every {cycle} of them, "
        "so the forecast has a season of that length."
        for cycle in CYCLES
    },
    "promotions": "The effect of promotions and prices is learned from the history and kept out of "
    "the base forecast, for {count}. Those of later periods count as known ahead.",
    "unlearned promotions": "Promotions are planned for {count}, but the history has none to learn "
    "their effect from, so the forecast does not rise for them: {some}. Mark past promotions too.",
    "own promotions": "Promotions or price cuts are planned for {count} with your own forecast, "
    "which is taken to include them and is not raised: {some}. Check that it does.",
    "negative demand": "Negative demand counts as 0, for {count}: {some}.",
    "returns": "For {count} returns exceed sales in a period. It is left out of the forecast, and "
    "replayed as no demand: {some}.",
    "launch": "For {count} the zeros before the first sale are taken for the time before its "
    "launch, and are left out of the forecast: {some}.",
    "dead": "For {count} sales have stopped for longer than chance or season explains, so no "
    "demand is forecast until it sells again: {some}.",
    "stale forecast": "For {count} sales have stopped for longer than chance or season explains, "
    "but your forecast goes on, and the levels follow it: {some}. Check whether it still holds.",
    "seen once": "For {count} sales fall in one part of the year, so no demand is forecast in the "
    "rest of it: {some}. That rests on under two years, so check that it is a season.",
    "shut": "For {count} nearly everything at the same location stopped selling at once, for two "
    "months or more: {some}. That is taken for a shutdown of up to half a year, and left out of "
    "the forecast. If it is final, mark them as discontinued.",
    "forecast only": "For {count} with a forecast but no demand yet, the forecast error is "
    "borrowed from SKUs that sell about as much: {some}.",
    "outlier": "For {count} the demand of one period, or two in a row, is far above all its "
    "others, like a bulk order: {some}. Check that it is real. The forecast learns from a capped "
    "value, and the replay meets it in full.",
    "negative forecast": "Negative forecasts count as 0, for {count}: {some}.",
    "absolute instead": "The absolute model replaces the relative one for {count}, whose forecasts "
    "are too often zero or near zero: {all}.",
    "static quantity": "For {count} the forecasts are all 0, so the static policy's order quantity "
    "is used: {some}.",
    "late": "For {count} with under 3 periods of history at the split, the replay starts once "
    "there are 3: {some}.",
    "ended": "For {count} the demand figures stop early, and the replay stops with them: {some}.",
    "gaps": "For {count} a replayed period is blank or out of stock. It is left out of estimation, "
    "and the mean of the last 3 known periods is replayed in its place: {some}.",
    "never sold": "{count} had no demand before the split and some after it: {some}. The static "
    "formula gives them no stock and no lot size, so it orders every shortage singly, which "
    "flatters the saving.",
    "not stocked": "Nothing is ordered for {count}, since ordering and holding would cost more "
    "than the lost sales: {some}. Check the costs, or give them a service level in the item table.",
    "own target": "The item table sets the service level of {count}.",
    "usual lead time": "For {count} the lead time is the default, {lead_time}. It decides every "
    "level and order, so give your own under 'Lead time' (--lead-time, such as 14d).",
    "own lead time": "The item table or the receipts set the lead time of {count}.",
    "long lead time": "For {count} the history is too short to measure forecast errors over the "
    "whole lead time, so those of shorter intervals are scaled up: {some}.",
    "errors unused": "The forecast error that you gave is not used for {count}: it counts only "
    "with the model 'given'.",
    "review rounded": "The replay can order only at the start of a period, so for {count} every "
    "policy orders at the nearest whole number of periods, and at most once in each. The plan uses "
    "the exact time between orders.",
    "usual rate": f"No holding cost is set, so stock is held at {USUAL_HOLDING_RATE:.0%} of its "
    "unit cost a year, for {count}. Set a yearly holding rate to use your own.",
    "no holding rate": "{count} with a unit cost but no holding rate or cost use the portfolio's "
    "holding cost per unit. Set a yearly holding rate to tie it to their value.",
    "no unit cost": "Stock value leaves out {count} without a unit cost: {some}.",
    "no rate": "Totals leave out {count} priced in another currency: {some}. To add them in, give "
    "an exchange rate in the item table.",
    "no current": "For {count} without a current re-order point, the static policy stands in under "
    "'current': {some}.",
}


@dataclass(frozen=True)
class Named:
    """A count of SKUs, and the first of them by name."""

    count: int
    names: tuple[str, ...]

    def __add__(self, other: "Named") -> "Named":
        return Named(self.count + other.count, (self.names + other.names)[:_MOST_NAMED])

    def listed(self, most: int) -> str:
        rest = self.count - len(self.names[:most])
        return ", ".join(self.names[:most]) + (f" and {rest:,} more" if rest else "")


Remarks = dict[str, Named]  # by kind of note


def remarks(skus: Texts, cases: dict[str, Flags]) -> Remarks:
    return {
        kind: Named(int(rows.sum()), tuple(skus[rows][:_MOST_NAMED]))
        for kind, rows in cases.items()
        if rows.any()
    }


def fitting_remarks(block: Screened, config: RunConfig, pooled: Pooled, fitted: Fit) -> Remarks:
    data, made = block.portfolio, fitted.forecasts
    supplied = data.forecast if data.dated_forecast is None else data.dated_forecast
    everyone, decided = np.ones(len(data), bool), config.decided
    built_in = ~made.from_user[np.arange(len(data)), block.first]
    simple, dead = pooled.follows_simple_rule(block), block.dead[np.arange(len(data)), block.first]
    cases = {
        "returns" if config.settings.clean_history else "negative demand": (data.demand < 0).any(
            axis=1
        ),
        "launch": ((data.demand == 0) & np.isnan(block.learned) & ~block.shut).any(axis=1)
        & ~block.seen_once,
        "dead": dead & built_in,
        "stale forecast": dead & ~built_in & (known_at(data, block.first, 1)[:, 0] > 0),
        "seen once": block.seen_once & built_in & ~dead,
        "shut": (block.shut & (data.demand == 0)).any(axis=1) | block.shut[:, -1],
        "forecast only": np.isnan(block.usual_demand),
        "set aside": made.set_aside,
        "plain": made.plain & built_in & ~simple,
        "simple rule": simple & built_in,
        f"cycle {pooled.calendar.season}": built_in & (pooled.calendar != config.calendar),
        "outlier": block.outliers.any(axis=1),
        "absolute instead": fitted.choice.reason == NEAR_ZERO,
        "built in": everyone & (supplied is None),
    }
    if pooled.uplift and data.has_promotions:
        values = drivers(data, config.history + config.decisions)
        cases["promotions"] = values.any(axis=(1, 2)) & built_in & pooled.uplift.products.any()
        planned = values[:, config.history :, 0].any(axis=1) & built_in
        cases["unlearned promotions"] = planned & (pooled.uplift.products[0, 0] == 0)
        cases["own promotions"] = is_offer(values[:, config.history :]).any(axis=1) & ~built_in
    if supplied is not None:
        reach = fitted.horizons.protected + config.is_plan * (config.decisions - 1)
        cases |= {
            "undated": everyone & (data.dated_forecast is None) & (not config.is_plan),
            "negative forecast": (supplied < 0).any(axis=tuple(range(1, supplied.ndim))),
            "partly built in": ~made.from_user[:, : decided.stop].all(axis=1)
            & ~made.set_aside
            & ~np.isnan(block.usual_demand),
            "repeated": ~made.given[:, : config.decisions, :reach].all(axis=(1, 2)),
        }
    return remarks(data.skus, cases)


def policy_remarks(
    skus: Texts, config: RunConfig, params: ItemParameters, demand_forecast: DemandForecast
) -> Remarks:
    settings, priced = config.settings, ~np.isnan(params.unit_cost)
    set_once = settings.lot_size == "wilson" and settings.order_quantity is None
    measured = settings.model != "given"
    # A deviation in the settings selects 'given', so there another model was chosen on purpose.
    stated = (~np.isnan(params.error_sd) | (params.error_mean != 0)) & (settings.error_sd is None)
    cases = {
        "long lead time": measured & (np.ceil(params.lead.values[:, -1]) + 2 > config.history),
        "errors unused": measured & stated,
        "static quantity": (demand_forecast.mean_forecast <= 0) & set_once,
        "own target": params.own_target,
        "usual lead time": (params.lead_source == "settings")
        & (settings.assumes_lead_time and settings.show_evidence),
        "own lead time": params.lead_source != "settings",
        "review rounded": np.abs(params.order_every - params.review) > 0.05,
        "usual rate": params.holding_source == "usual rate",
        "no holding rate": priced & (params.holding_cost == settings.holding_cost),
        "no unit cost": ~priced & config.items.has_unit_costs & ~params.unconverted,
        "no rate": params.unconverted,
    }
    return remarks(skus, cases)


def write_notes(found: Remarks, config: RunConfig) -> tuple[str, ...]:
    notes = list(config.items.notes)
    lead_time = parse_lead_time(config.settings.lead_time).describe(config.calendar.unit)
    for kind, text in _TEXTS.items():
        if named := found.get(kind):
            count = f"{named.count:,} SKU{'' if named.count == 1 else 's'}"
            some, everyone = named.listed(_EXAMPLES), named.listed(_MOST_NAMED)
            notes.append(text.format(count=count, some=some, all=everyone, lead_time=lead_time))
    if config.items.has_supplier_terms and not config.is_plan:
        notes.append(
            "The replay orders each SKU by itself, so it leaves out the suppliers' minimum order "
            "values, fixed costs and containers. The plan applies them, and filling orders holds "
            "more stock than is shown here."
        )
    if not config.settings.allocate and (
        config.settings.min_csl or config.items.has_floors or config.settings.weight_by != "units"
    ):
        notes.append(
            "Lowest service levels and the weighting of the fill rate have no effect here. They "
            "apply only to service by SKU (--allocate)."
        )
    if config.settings.order_quantity is not None and config.settings.policy != "quantity":
        notes.append("The order quantity is fixed, so both policies order multiples of it.")
    return tuple(notes)
