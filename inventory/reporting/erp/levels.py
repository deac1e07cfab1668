"""A plan's first levels in the forms that ERPs take, a row for each product and location."""

import numpy as np
import pandas as pd

from inventory.analysis.plan.plan import Plan
from inventory.model.supply import with_every_item_column

_DECIMALS = 4
_LEVELS = ["below", "at_or_below", "maximum", "quantity", "safety_stock"]


def erp_levels(plan: Plan) -> pd.DataFrame:
    """No system takes a level below 0. A SKU whose re-order point is not above 0 keeps no stock.

    below, at_or_below: the level for a system that orders below it, or at it too.
    bought: False for an item that is discontinued, blocked, running out or replaced.
    moq, pack_size: NaN unless the planner gave one.
    late: on order, but not in the `position`, since it comes too late.
    planned: the plan's order, with edits. Like `position`, it is NaN without stock on hand.
    """
    items = plan.supply.items
    items = with_every_item_column(pd.DataFrame(index=[]) if items is None else items)
    items = items[items["sku"] != ""].drop_duplicates("sku").set_index("sku")
    stopped = items.index[~items["status"].isin(["", "active"]) | (items["successor"] != "")]
    skus = plan.by_sku.set_index("sku")
    skus = skus[skus["reorder_point"].notna()]
    # An item that is no longer bought needs its old rule switched off, planned or not.
    skus = skus.reindex(skus.index.append(stopped.difference(skus.index)))
    item, bought = items.reindex(skus.index), ~skus.index.isin(stopped)

    point, whole = skus["reorder_point"].clip(lower=0), skus["whole_units"].eq(True)
    safety = skus["safety_stock"].mask(whole, skus["safety_stock"].round())
    # Whole units are planned as packs of 1, which nobody supplied.
    own_pack = (skus["pack_size"] != 1) | (item["pack_size"] == 1)
    levels = pd.DataFrame(
        {
            "product": _first_text(item["product_code"], skus["product"], skus.index.to_series()),
            "location": _first_text(item["location_code"], skus["location"]),
            "bought": bought,
            "below": point,
            "at_or_below": (point - whole).clip(lower=0),
            "maximum": skus["order_up_to"].fillna(point + skus["order_quantity"]),
            "quantity": skus["order_quantity"],
            "safety_stock": safety.clip(0, point),
            "up_to": skus["order_up_to"].notna(),
            "moq": skus["moq"],
            "pack_size": skus["pack_size"].where(own_pack),
            "position": skus["position"],
            "late": skus["on_order"] - skus["supply_in_time"],
            **skus[["overdue", "long_overdue", "held_back", "consolidation"]],
            "suggested": skus["suggested"],
            "planned": skus["quantity"],
            "edited": skus["edited"].eq(True),
        }
    )
    levels.loc[~(bought & (point > 0)), _LEVELS] = 0.0
    return levels.round(_DECIMALS).rename_axis("sku").reset_index()


def locations_of(levels: pd.DataFrame) -> list[str]:
    return [location for location in levels["location"].unique() if location]


def _first_text(*choices: pd.Series) -> np.ndarray:
    texts = [choice.to_numpy(dtype=object, na_value="") for choice in choices]
    return np.select([text != "" for text in texts], texts, "")
