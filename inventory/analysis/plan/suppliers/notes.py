"""Where an order does not meet its supplier's terms, or cannot be checked against them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from inventory.analysis.plan.suppliers.consolidate import FULL
from inventory.analysis.plan.suppliers.terms import Terms, counted, terms_by_sku
from inventory.arrays import Flags
from inventory.pipeline.item_layers import Columns
from inventory.policies.parameters import ItemParameters

_MOST_SUPPLIERS = 20
# By kind of remark. {count} is "3 SKUs", and {some} names a few of them.
MISSING = {
    "no price for terms": "A price or an exchange rate is missing for {count} whose supplier has "
    "a minimum order value: {some}. They are never added to reach it, and an order that has one "
    "is neither filled nor held for it.",
    "no size for terms": "A unit weight or volume is missing for {count} whose supplier has a "
    "container: {some}. They are never added to fill it, and an order that has one is not fitted "
    "to it.",
    "no cost for terms": "The supplier's fixed cost cannot be set against the cost of holding "
    "{count}, so they are not brought forward for it: {some}. Give their unit or holding cost, "
    "and a rate for another currency.",
}


def missing_figures(
    params: ItemParameters, item: Columns, planned: Flags, terms: Mapping[str, Terms]
) -> dict[str, Flags]:
    """The SKUs that each of MISSING is about."""
    if not terms:
        return {}
    own = terms_by_sku(terms, params.supplier)
    asked = own[["min_order_value", "container_weight", "container_volume"]].notna().to_numpy()
    lacks = asked & np.isnan(counted(own, item, params.unit_cost))
    uncosted = (params.holding_source == "default") | own["rate"].isna().to_numpy()
    cases = lacks[:, 0], lacks[:, 1:].any(axis=1), own["supplier_order_cost"].notna() & uncosted
    return {kind: planned & np.asarray(rows) for kind, rows in zip(MISSING, cases, strict=True)}


def unmet_terms(
    by_supplier: pd.DataFrame, terms: Mapping[str, Terms], consolidated: bool
) -> tuple[str, ...]:
    found = [
        f"The order from {row['supplier']} {sentence}"
        for row in by_supplier[by_supplier["supplier"].isin(list(terms))].to_dict("records")
        for sentence in _unmet(row, terms[row["supplier"]], consolidated and not row["edited"])
    ]
    if (more := len(found) - _MOST_SUPPLIERS) > 0:
        found[_MOST_SUPPLIERS:] = [f"For {more:,} more such cases, see the table of suppliers."]
    return tuple(found)


def _unmet(row: Mapping[Any, Any], terms: Terms, tried: bool) -> list[str]:
    found, edited = [], " after your edits" * row["edited"]
    minimum = f"its minimum order value of {terms.currency} {terms.min_order_value:,.2f}"
    minimum = " ".join(minimum.split())
    if row["below_minimum"] > 0:
        advice = (
            "Too little else can be added within a year's demand, shelf lives and the cap on "
            "orders, and waiting is too risky. Ask the supplier, or add to it yourself."
            if tried
            else "Add to it, or wait."
        )
        found.append(f"is {row['below_minimum']:,.2f} below {minimum}{edited}. {advice}")
    if row["minimum_unknown"]:
        found.append(f"cannot be checked against {minimum}: a price or exchange rate is missing.")
    if row["last_container"] < FULL - 1e-6:
        which = "its container"
        if row["containers"] > 1:
            which = f"the last of its {row['containers']:,.0f} containers"
        why = " No way was found to fill it with what may be added." * tried
        share = min(row["last_container"], FULL - 0.01)  # never rounded up to what counts as full
        found.append(f"fills {share:.0%} of {which}{edited}.{why}")
    if np.isnan(row["containers"]) and (terms.container_weight > 0 or terms.container_volume > 0):
        found.append("cannot be fitted to its container: a unit weight or volume is missing.")
    return found
