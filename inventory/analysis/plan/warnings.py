"""What a buyer should know about each SKU's order, in sentences."""

from collections.abc import Mapping

import numpy as np

from inventory import tuning
from inventory.analysis.plan.dates import as_dates
from inventory.analysis.plan.exceptions import LIKELY
from inventory.analysis.plan.stock import Stock
from inventory.arrays import Flags, Floats, Texts
from inventory.pipeline.config import RunConfig
from inventory.policies.base import PolicyInputs
from inventory.policies.dynamic import has_few_sales
from inventory.settings import LONGEST_COVER_MONTHS

FEW_SALES_WARNING = "It has sold only once or twice. Check that it will again before you order."


def rests_on_few_sales(given: PolicyInputs, stock: Stock) -> Flags:
    """An order of a handful of units is not worth the warning."""
    return np.asarray(has_few_sales(given)[:, 0] & (stock.suggested > tuning.OUTLIER_SPARE_UNITS))


def broken_rules(stock: Stock) -> Texts:
    """What an edited quantity breaks. It is the planner's decision, so it stands."""
    edited, params = stock.edited, stock.params
    packs = edited / np.where(params.pack > 0, params.pack, np.nan)
    small = (edited > 0) & (edited < params.moq * (1 - 1e-9))
    broken = np.abs(packs - np.rint(packs)) > 1e-6
    words = ["below the MOQ, not whole packs", "below the MOQ", "not whole packs"]
    return np.select([small & broken, small, broken], words, "").astype(object)


def order_warnings(
    skus: Texts,
    stock: Stock,
    config: RunConfig,
    of_records: Mapping[str, list[str]],
    stockout_chance: Floats,
) -> Texts:
    pipeline, order, timing = stock.pipeline, stock.order, stock.timing
    late = pipeline.quantity * ~stock.in_time
    first_late = np.where(late > 0, pipeline.moment, np.inf).min(axis=1, initial=np.inf)
    ordered = stock.suggested > 0
    spared = ordered & late.any(axis=1)
    spared &= stock.position + late.sum(axis=1) >= stock.rule.reorder_point[:, 0]
    by_cost = config.settings.accepts_stockouts & ~stock.params.own_target & stock.bought
    accepted = by_cost & (stock.quantity == 0) & ~(order.need > 0) & (stockout_chance >= LIKELY)
    # Each sentence, the SKUs it is for, and the figures that fill it in.
    cases: dict[str, tuple[Flags, *tuple[np.ndarray, ...]]] = {
        "It is not active, so it should not be bought.": (~stock.bought & (stock.quantity > 0),),
        "It is no longer bought, but {} are on order. Check whether to cancel them.": (
            ~stock.bought & (pipeline.on_order > 0), pipeline.on_order,
        ),
        "{} on order since {} are long overdue, and not counted.": (
            pipeline.long_overdue > 0, pipeline.long_overdue, pipeline.overdue_since,
        ),
        "{} on draft or held orders are not counted.": (
            pipeline.unconfirmed > 0, pipeline.unconfirmed,
        ),
        "{} on order come too late, from {}. If they can be brought forward, drop this order.": (
            spared, late.sum(axis=1), as_dates(first_late, config),
        ),
        "{} in stock have expired, or will before they sell.": (
            stock.free.expired > 0, stock.free.expired,
        ),
        "A stock-out is likely, but at your costs an order now would cost more than the sales that "
        "it saves.": (accepted,),
        "The order is cut to what sells within its shelf life.": (ordered & order.by_shelf_life,),
        f"The order is cut to {LONGEST_COVER_MONTHS} months' demand while costs are not set, "
        "which leaves it {} below the re-order point.": (
            ordered & (order.left_short > 1e-9), order.left_short,
        ),
        "Even the smallest order outlasts its shelf life.": (ordered & order.spoils,),
        "The supplier is closed, and takes this order on {}.": (
            ordered & (timing.closed > 0), as_dates(timing.closed, config),
        ),
        "The order bridges a closure: the next can be placed on {}.": (
            ordered & (timing.closed == 0) & (stock.params.closure[:, 0] > 0),
            as_dates(timing.wait, config),
        ),
    }  # fmt: skip
    said = [list(of_records.get(sku, ())) for sku in skus]
    for text, (rows, *figures) in cases.items():
        for row in np.flatnonzero(rows):
            said[row].append(text.format(*(_written(values[row]) for values in figures)))
    return np.array(
        [
            "; ".join(part for part in (rule, " ".join(sentences)) if part)
            for rule, sentences in zip(broken_rules(stock), said, strict=True)
        ],
        dtype=object,
    )


def _written(value: np.generic) -> str:
    if isinstance(value, np.datetime64):
        return str(value.astype("datetime64[D]"))
    return f"{round(float(value.item()), 2):,.12g}"
