"""What an allocation says of itself: its goal, who loses by it, and what cannot be had."""

import math

from inventory.pipeline.allocation.frontier import Curve
from inventory.pipeline.allocation.result import Allocation
from inventory.pipeline.config import RunConfig
from inventory.pipeline.notes import Remarks
from inventory.settings import Settings

_EXAMPLES = 5
_TEXTS = {
    "lower": "One target for all would have to be {target}, and would hold {uniform}. Service by "
    "SKU gives {count} a lower target than that, down to {lowest}, so they will run out more "
    "often: {some}. To protect them, set a lowest service level (--min-csl), or mark critical "
    "items in the item table.",
    "at floor": "A floor sets the target of {count}: {some}.",
    "unpriced": "Without a unit cost their stock cannot be weighed, so for {count} the target is "
    "not allocated. It stays at {csl}, or the item's own: {some}.",
    "unweighted": "Without a selling price there is no margin, so the fill rate leaves out "
    "{count}. The target stays at {csl}, or the item's own: {some}.",
}


def goal_words(settings: Settings, by_value: bool = True) -> str:
    """For example "a fill rate of 95% by margin"."""
    if settings.stock_budget is not None:
        return f"a stock budget of {amount(settings.stock_budget, settings, by_value)}"
    return f"a fill rate of {_target(settings.fill_rate)}{weighting(settings)}"


def weighting(settings: Settings) -> str:
    return "" if settings.weight_by == "units" else f" by {settings.weight_by}"


def amount(stock: float, settings: Settings, by_value: bool) -> str:
    digits, currency = f"{stock:,.{0 if stock >= 100 else 2}f}", settings.currency
    return f"{currency}{' ' * currency[-1:].isalpha()}{digits}" if by_value else f"{digits} units"


def allocation_notes(
    allocation: Allocation, found: Remarks, curve: Curve, config: RunConfig
) -> tuple[str, ...]:
    settings, by_value = config.settings, allocation.by_value
    goal, target = goal_words(settings, by_value), _target(allocation.uniform_target)
    expected = (
        f"a fill rate of {allocation.expected_fill_rate:.1%}{weighting(settings)} from "
        f"{amount(allocation.expected_stock, settings, by_value)} of stock"
    )
    if allocation.is_uniform:
        who = "SKUs with no floor or target of their own" if "other" in found else "all SKUs"
        notes = [
            f"For {goal}, service by SKU would save too little stock to count on. So {who} get "
            f"one target, {target}, which is expected to give {expected}."
        ]
    else:
        notes = [
            f"Each SKU has its own target, set for {goal} from {_known(config)}. That is expected "
            f"to give {expected}."
        ]
    figures = {
        "target": target,
        "uniform": amount(allocation.uniform_stock, settings, by_value),
        "lowest": _target(allocation.lowest_target),
        "csl": _target(settings.csl),
    }
    for kind, text in _TEXTS.items():
        if named := found.get(kind):
            count, some = f"{named.count:,} SKU{'s' * (named.count != 1)}", named.listed(_EXAMPLES)
            notes.append(text.format(count=count, some=some, **figures))
    if (allocation.fill_rate_goal or 1) < curve.fill_rate[0]:
        notes.append("The goal is no limit: even the lowest targets allowed give more.")
    if (allocation.stock_budget or 0) > curve.stock[-1]:
        notes.append("The budget is no limit: even the highest targets that help need less.")
    if not by_value:
        notes.append(
            "No SKU has a unit cost, so service by SKU counts stock in units. It saves most where "
            "prices differ: add unit costs to the item table."
        )
    return tuple(notes)


def fill_rate_out_of_reach(curve: Curve, config: RunConfig) -> str:
    nearest = math.floor(curve.fill_rate[-1] * 1e4 + 1e-8) / 1e4
    return (
        f"Service by SKU cannot reach {goal_words(config.settings)}, judging from "
        f"{_known(config)}. The nearest possible goal is {_target(nearest)} (--fill-rate "
        f"{nearest:g}), with every SKU that it may move at the highest target that helps."
    )


def budget_out_of_reach(curve: Curve, config: RunConfig, by_value: bool) -> str:
    settings, nearest = config.settings, math.ceil(curve.stock[0])
    return (
        f"Service by SKU cannot keep to {goal_words(settings, by_value)}, judging from "
        f"{_known(config)}. The nearest possible budget is {amount(nearest, settings, by_value)} "
        f"(--stock-budget {nearest}), with every SKU at its lowest target. To hold less, lower the "
        "floors, order smaller lots or shorten lead times."
    )


def nothing_to_weigh(settings: Settings) -> str:
    needs = {"value": "a unit cost", "margin": "a selling price above its unit cost"}
    if settings.weight_by == "units":
        return "No SKU has any demand forecast, so there is no fill rate to allocate service for."
    return (
        f"The fill rate is to be weighted by {settings.weight_by}, but no SKU with demand has "
        f"{needs[settings.weight_by]}. Add that to the item table, or weight by units "
        "(--weight-by units)."
    )


def _known(config: RunConfig) -> str:
    return "the whole history" if config.is_plan else "the history before the replay"


def _target(share: float) -> str:
    return f"{100 * share:.10g}%"
